package engine

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/rank"
	"github.com/fpop/fpop/internal/store"
)

// strategy is how a ranker is taking facts.
type strategy uint8

const (
	// bestFirst is on trial: it gives way to rounds if they look as good.
	bestFirst strategy = iota
	// calm is rounds on trial, after best-first found nothing to improve.
	calm
	// committed is best-first, under a directive or after rounds did too much rework.
	committed
	// rounds is for good, after rules improved on their own premises. That makes
	// best-first exponential, while rounds stay within Bellman-Ford's bound.
	rounds
)

// ranker moves facts from frontiers into a priority queue and takes them from there.
type ranker struct {
	*program.Ranking
	st       *stratum
	tables   []*store.Table
	queue    rank.Queue
	strategy strategy
	// taken is what has left the queue and is not yet in a wave.
	taken []rank.Entry
	rows  []uint32
	// raises and facts are the tables' counts when the strategy was last reviewed,
	// and backward says that since then a fact went before one already taken.
	raises, facts int
	backward      bool
	// regress is the count of raises at the first backward step.
	regress int
	// gaveUp says that the last Solve ended in rounds.
	gaveUp bool
}

func newRanker(st *stratum, ranking *program.Ranking) *ranker {
	r := &ranker{Ranking: ranking, st: st, queue: ranking.Order.NewQueue(nil)}
	for i, at := range ranking.Relations {
		table := st.own(at).Table
		r.tables, st.ranked[at] = append(r.tables, table), r
		r.queue.AddSource(table.Values[ranking.Columns[i]])
	}
	r.rest()
	return r
}

func (r *ranker) rest() {
	r.gaveUp = r.strategy == calm || r.strategy == rounds
	if r.strategy, r.backward = bestFirst, false; r.Directed != nil {
		r.strategy = committed
	}
	r.raises, r.facts = r.counts()
	r.taken = r.queue.Drain(r.taken[:0])
}

func (r *ranker) counts() (raises, facts int) {
	for _, table := range r.tables {
		raises, facts = raises+table.Raises, facts+table.Len()
	}
	return raises, facts
}

// ranks reports whether facts are to be taken from the queue, not in rounds.
func (r *ranker) ranks() bool {
	if r.strategy == calm {
		if raises, facts := r.counts(); 8*(raises-r.raises) > facts-r.facts {
			r.strategy = committed
		}
	}
	return r.strategy == bestFirst || r.strategy == committed
}

// review changes strategy if best-first has proved harmful or needless.
func (r *ranker) review(backward bool) {
	// Best-first goes on for this many facts before it can be called needless.
	const trial = 1 << 12
	raises, facts := r.counts()
	if backward && !r.backward {
		r.backward, r.regress = true, raises
	}
	switch {
	case r.backward && raises-r.regress > facts/2:
		r.strategy = rounds
	case r.strategy == bestFirst && raises == r.raises && facts-r.facts > trial && r.st.call.goal == nil:
		r.strategy, r.facts = calm, facts
	default:
		return
	}
	r.giveBack()
}

// giveBack returns all that waits to the frontiers.
func (r *ranker) giveBack() {
	for _, e := range r.queue.Drain(r.taken) {
		r.tables[e.Source].QueueRow(e.Row)
	}
	r.taken = r.taken[:0]
}

// fill moves the frontiers into the queue.
func (r *ranker) fill() {
	backward := false
	for source, table := range r.tables {
		if table.Waiting() > 0 {
			table.CompactLog()
			r.rows = table.Take(r.rows, math.MaxInt)
			backward = r.queue.Push(uint32(source), r.rows) || backward
		}
	}
	if r.Directed == nil {
		r.review(backward)
	}
}

// takeRanked starts a wave of the best facts of one relation.
func (st *stratum) takeRanked() bool {
	for _, r := range st.rankers {
		if len(r.taken) == 0 && r.ranks() {
			if r.fill(); !r.ranks() && st.takeRound() {
				return true
			}
			limit, ahead := r.lookahead()
			r.taken = r.queue.Pop(r.taken, limit, ahead)
		}
		if len(r.taken) == 0 {
			continue
		}
		source, tasks := r.taken[0].Source, st.wave.feed.Items[:0]
		for _, e := range r.taken {
			if e.Source == source {
				tasks = append(tasks, e.Row)
			}
		}
		if len(tasks) == len(r.taken) {
			r.taken = r.taken[:0]
		} else {
			r.taken = slices.DeleteFunc(r.taken, func(e rank.Entry) bool { return e.Source == source })
		}
		st.startWave(r.Relations[source], tasks)
		return true
	}
	return false
}

// lookahead returns how many facts to take, and whether beyond those that tie.
// When each fact is much work, workers gain more from having the best few to
// share than they lose by doing some of it twice.
func (r *ranker) lookahead() (limit int, ahead bool) {
	const heavy, each = 128, 16
	st := r.st
	limit = max(1, min(8*exec.BatchSize, st.allowance()))
	if st.options.Workers == 1 || len(st.Waves[r.Relations[0]]) == 0 || st.call.goal != nil {
		return limit, false
	}
	if in := st.instances[st.Waves[r.Relations[0]][0].Number]; in != nil && in.cost >= heavy && in.pace.shared {
		if few := each * st.sharers(in, limit); few > each && r.queue.Len() > 8*few && len(st.wave.feed.Items) <= few {
			return min(limit, few), true
		}
	}
	return limit, false
}
