package flow

import (
	"slices"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/fpop/fpop/solve/cluster/internal/batch"
)

// Placement is which worker has which shard in memory. It only saves time: any worker can rebuild any shard.
type Placement struct {
	Homes []Home
	// Members are the workers that have been heard from, and not missed since.
	Members []Member
	// Called is when the last roll call began.
	Called  time.Time
	calling int // how many of its activities are pending
}

// Home is where a shard is, and its memory. Queue is empty if it is nowhere.
type Home struct {
	Queue string
	Size  int64
}

// Member is a worker. Full says that it has had no room for a shard of this stratum.
type Member struct {
	Worker
	Full bool
}

func (p *Placement) reset(shards int) {
	p.Homes = make([]Home, shards)
	for i := range p.Members {
		p.Members[i].Full = false
	}
}

func (p *Placement) member(w Worker) *Member {
	i := slices.IndexFunc(p.Members, func(m Member) bool { return m.Queue == w.Queue })
	if i < 0 {
		if i = len(p.Members); i >= 2*MaxShards {
			// Workers that came and went without a shard are never missed.
			p.lose(p.Members[0].Queue)
			i--
		}
		p.Members = append(p.Members, Member{Worker: w})
	}
	return &p.Members[i]
}

// settle notes where a step has left its shard.
func (p *Placement) settle(shard int, reply *Reply) {
	m := p.member(reply.Worker)
	if p.Homes[shard] = (Home{m.Queue, reply.Size}); !reply.Kept {
		p.Homes[shard], m.Full = Home{}, true
	}
}

// lose forgets a worker that has not answered.
func (p *Placement) lose(queue string) {
	p.Members = slices.DeleteFunc(p.Members, func(m Member) bool { return m.Queue == queue })
	for shard, home := range p.Homes {
		if home.Queue == queue {
			p.Homes[shard] = Home{}
		}
	}
}

// holdings returns the shards of each queue.
func (p *Placement) holdings() map[string]batch.Shards {
	held := map[string]batch.Shards{}
	for shard, home := range p.Homes {
		shards := held[home.Queue]
		shards.Add(shard)
		held[home.Queue] = shards
	}
	return held
}

// callRoll looks for added workers now and then, without waiting for the answers. Once every shard has
// a home nothing else goes to the common queue, where those workers wait.
func (p *Placement) callRoll(ctx workflow.Context, every time.Duration) {
	now := workflow.Now(ctx)
	if p.calling > 0 || now.Sub(p.Called) < every {
		return
	}
	const most = 64
	p.Called, p.calling = now, min(most, 2*len(p.Members)+2)
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{ScheduleToCloseTimeout: every, RetryPolicy: &temporal.RetryPolicy{MaximumAttempts: 1}})
	for range p.calling {
		workflow.Go(ctx, func(ctx workflow.Context) {
			var w Worker
			if workflow.ExecuteActivity(ctx, RollCall).Get(ctx, &w) == nil {
				p.member(w)
			}
			p.calling--
		})
	}
}

// worthMoving is the share of the busiest worker's load under which a move must leave the other
// worker. A move costs a rebuild, so small differences are borne.
const worthMoving = 0.8

// balance moves shards from the worker with the most memory in use for each slot to the one with the least.
func (p *Placement) balance() {
	loads, numbers := make([]int64, len(p.Members)), map[string]int{}
	for i, m := range p.Members {
		numbers[m.Queue] = i
	}
	for _, home := range p.Homes {
		if home.Queue != "" {
			loads[numbers[home.Queue]] += home.Size
		}
	}
	load := func(i int, change int64) float64 { return float64(loads[i]+change) / float64(p.Members[i].Slots) }
	// A worker is stuck once it has no shard worth moving, as when one shard is most of its load.
	stuck := make([]bool, len(loads))
	for range len(p.Homes) + len(loads) {
		from, to := -1, -1
		for i, m := range p.Members {
			if !stuck[i] && (from < 0 || load(i, 0) > load(from, 0)) {
				from = i
			}
			if !m.Full && (to < 0 || load(i, 0) < load(to, 0)) {
				to = i
			}
		}
		if from < 0 || to < 0 {
			return
		}
		best, peak := -1, load(from, 0)
		for shard, home := range p.Homes {
			if home.Queue != p.Members[from].Queue || load(to, home.Size) >= worthMoving*load(from, 0) {
				continue
			}
			if after := max(load(from, -home.Size), load(to, home.Size)); after < peak {
				best, peak = shard, after
			}
		}
		if stuck[from] = best < 0; best >= 0 {
			home := &p.Homes[best]
			home.Queue, loads[from], loads[to] = p.Members[to].Queue, loads[from]-home.Size, loads[to]+home.Size
		}
	}
}
