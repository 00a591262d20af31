package shard

import (
	"cmp"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
)

// Team is the shards of one stratum in one solver, with a goroutine for each. They share the
// dictionaries and the tables of earlier strata, and under a pivot the grids of lattice values.
type Team struct {
	main    *fixpoint.Env
	of      *program.Stratum
	split   *program.Split
	waiting []store.Batch
	members []*member
	post    post
	floor   floor
	sharing exec.Sharing
	owners  func(dict int, ids, shards []uint32)
	grids   []*store.CommonGrid
	// budget is each shard's for this call.
	budget fixpoint.Options
	took   time.Duration
}

// NewTeam returns n shards that go on from the facts that a stratum's tables have now. Waiting is
// what a run has drained, or nil if the rules have to run on everything.
func NewTeam(main *fixpoint.Env, of *program.Stratum, plan *program.Split, n int, waiting []store.Batch) *Team {
	t := &Team{main: main, of: of, split: plan, waiting: waiting}
	t.owners, t.sharing, t.post.boxes = interleave(plan, main.Dicts, n), t.floor.sharing(of.Mints()), make([]mailbox, n)
	for at := 0; plan.Plan.Kind == split.Pivot && !of.Mints() && at < of.Own; at++ {
		t.grids = append(t.grids, store.NewCommonGrid(n))
	}
	for number := range n {
		t.members = append(t.members, &member{team: t, number: number})
	}
	t.members[0].build()
	for _, rule := range plan.Strata[0].Rules {
		var jobs []runner.Job
		if waiting == nil && !rule.Recurs {
			jobs = t.members[0].Env.Divide(rule, n, plan.Plan.Parts[rule.Head.Rel].Column, t.owners)
		} else if waiting != nil && plan.Plan.Routes[rule.Number].Links {
			jobs = slices.Repeat([]runner.Job{{Entry: rule.Whole}}, n)
		}
		for i, job := range jobs {
			t.members[i].jobs = append(t.members[i].jobs, job)
		}
	}
	return t
}

// Solve runs the shards, the first on this goroutine, and reports whether they reached the fixed
// point. They give up once their shares of a budget are spent, or if one worker would be quicker. If it
// panics with an exec.Pause, it can be called again.
func (t *Team) Solve() (finished bool) {
	var helpers sync.WaitGroup
	t.post.open()
	t.budget = t.share()
	began := time.Now()
	for _, m := range t.members[1:] {
		helpers.Go(m.solve)
	}
	func() {
		// Deferred, in case a user's function ends this goroutine.
		defer func() {
			helpers.Wait()
			t.took += time.Since(began)
			t.charge()
		}()
		t.members[0].solve()
	}()
	worst := slices.MaxFunc(t.members, func(a, b *member) int { return cmp.Compare(severity(a.stop), severity(b.stop)) })
	if level := severity(worst.stop); level == none || level == gaveUp {
		return level == none
	}
	if worst.Env.Running != nil {
		t.main.Running = t.split.Origin(t.of, worst.Env.Running)
	}
	panic(worst.stop)
}

// How a shard's step ended. The worst decides for the team.
const (
	none = iota
	halted
	paused
	gaveUp
	failed
)

var (
	errHalted = errors.New("another shard has stopped")
	errSerial = errors.New("one worker would be quicker")
	errExited = errors.New("a function ended its goroutine with runtime.Goexit")
)

func severity(stop any) int {
	switch pause, ok := stop.(exec.Pause); {
	case stop == nil:
		return none
	case !ok:
		return failed
	case errors.Is(pause.Err, fault.ErrPanic): // of the callback for progress
		return paused
	case errors.Is(pause.Err, errHalted):
		return halted
	case errors.Is(pause.Err, errSerial), errors.Is(pause.Err, fault.ErrLimit):
		return gaveUp
	default:
		return paused
	}
}

// Gather returns a table for each of the stratum's relations, with all that the shards have
// derived. They cannot be used again.
func (t *Team) Gather() (tables []*store.Table) {
	for at := range t.of.Own {
		var parts []*store.Table
		for _, m := range t.members {
			parts = append(parts, m.Env.Tables[at])
		}
		tables = append(tables, store.Gather(parts))
	}
	return tables
}
