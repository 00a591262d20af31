package stratum

import (
	"errors"
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/run/shard"
)

// Work is counted in bindings, which take a few nanoseconds each.
const (
	// firstLook is the work after which a run is first looked at.
	firstLook = 1 << 13
	// leastSplit pays for starting shards and gathering them.
	leastSplit = 1 << 17
	// leastRepeating does so where shards have to copy facts or remember what they have sent, and
	// leastQueued where they also keep a priority queue of that.
	leastRepeating = 1 << 21
	leastQueued    = 1 << 24
	// leastLinked also pays for joining the links of all facts so far.
	leastLinked = 1 << 25
)

// growth watches a run from the start, to tell when it is worth more workers.
type growth struct {
	// lookAt is the work at which to look next.
	lookAt int
	// long says that it has been found so.
	long bool
	// others is that of the present call of Solve.
	others Others
}

// verdict is why a watched run has stopped. It travels as the error of a pause.
type verdict string

const (
	finished verdict = "finished"
	long     verdict = "worth solving other strata beside"
	large    verdict = "worth splitting"
)

func (v verdict) Error() string { return string(v) }

// watchGrowth follows the start of a run. Ranks and derivations have one clock, and so one worker.
func (s *Stratum) watchGrowth() {
	if s.report = (shard.Report{}); s.env.Workers > 1 && s.env.Proofs == nil && !s.ranked {
		s.run.Watcher, s.growth = watcher{s}, growth{lookAt: firstLook}
	}
}

func (s *Stratum) stopWatching() {
	if s.run != nil {
		s.run.Watcher = nil
	}
}

// runWatched does the work of the run until there is a verdict.
func (s *Stratum) runWatched() (v verdict) {
	defer func() {
		cause := recover()
		if pause, ok := cause.(exec.Pause); cause != nil && (!ok || !errors.As(pause.Err, &v)) {
			panic(cause)
		}
	}()
	s.run.Advance(nil)
	return finished
}

// done returns the work since the run began.
func (s *Stratum) done() int { return s.env.Work() - s.costs.began }

func (s *Stratum) slow() bool { return s.env.Slow == s.of }

// watcher implements [fixpoint.Watcher].
type watcher struct{ *Stratum }

func (s watcher) MaySplit() bool { return s.env.Workers > 1 && s.objection() == "" }

// Look stops the run if it is worth more workers.
func (s watcher) Look() {
	done, urgent := s.done(), s.slow() || s.env.Eager
	if done < s.lookAt && !urgent || s.env.Workers == 1 {
		return
	}
	s.lookAt = done + done/4
	switch {
	case s.worthSplitting(done):
		panic(exec.Pause{Err: large})
	case !s.long && (done >= 2*leastSplit || urgent):
		if s.long = true; len(s.ready()) > 0 {
			panic(exec.Pause{Err: long})
		}
	}
}

// worthSplitting reports whether the work to come is likely to pay for shards.
func (s *Stratum) worthSplitting(done int) bool {
	const leastTasks, heavyTask, workPerCopy = 8, 64, 3
	if s.env.Eager { // at some point or other
		return s.plan().Program != nil && len(s.of.Agendas) == 0 && (done+s.env.Workers)%3 == 0
	}
	tasks, waiting := s.run.Waiting()
	switch {
	case tasks < leastTasks, !s.slow() && !s.promising(done, waiting), s.env.Allowance() < 4*leastSplit, s.objection() != "":
		return false
	case s.slow() || s.plan().Plan.Kind == split.Pivot:
		return true
	case len(s.of.Rankings) > 0:
		return waiting > max(leastQueued, 4*done, heavyTask*tasks)
	case s.plan().Plan.Has(split.Linked):
		return done > leastLinked
	case s.plan().Plan.Has(split.Copied): // every new fact is stored several times, so it has to come of some work
		return done > max(leastRepeating, workPerCopy*s.tally().Updates)
	default:
		return s.worthExchanging(done, tasks, waiting)
	}
}

// worthExchanging is worthSplitting for an exchange in rounds that copies nothing.
func (s *Stratum) worthExchanging(done, tasks, waiting int) bool {
	const lightTask, leastSample = 16, 1 << 10
	revisits, maySweep := schedule.Revisits(s.run.Scheduler())
	switch inWaves, tally := s.run.InWaves(), s.tally(); {
	case maySweep && inWaves && (revisits > 0 || waiting < max(done, s.bytes())):
		return false // sweeps gain more, and need no copy of the sets so far
	case maySweep && !inWaves && waiting > max(4*leastSplit, 8*done):
		return tally.Updates >= leastSample
	case s.env.Workers == 2 && s.joinsOnce() && (!inWaves || waiting < lightTask*tasks):
		return false // sending would cost all that one more worker gives
	default:
		return done > leastRepeating || tally.Updates >= leastSample && tally.Firings <= tally.Updates+tally.Updates/20
	}
}

// promising reports whether enough work is in sight. What waits in a recursion says little of what
// will come of it, so there the work done counts too, unless that dwarfs it.
func (s *Stratum) promising(done, waiting int) bool {
	switch {
	case waiting > max(done, leastSplit):
		return true
	case !s.of.Recursive || done+waiting < leastSplit:
		return false
	default:
		// Before the waves, shards do all the work again.
		return done < 4*leastSplit || s.run.InWaves() && 64*waiting > done
	}
}

// joinsOnce reports whether no rule of the recursion has more than two atoms.
func (s *Stratum) joinsOnce() bool {
	return !slices.ContainsFunc(s.of.Rules, func(r *program.Rule) bool { return r.Recurs && len(r.Uses) > 2 })
}

// bytes is the memory of the stratum's tables.
func (s *Stratum) bytes() (n int) {
	for _, relation := range s.of.Relations() {
		n += s.env.Tables[relation].Bytes()
	}
	return n
}

// tally adds up what the stratum's rules have concluded.
func (s *Stratum) tally() (all fixpoint.Tally) {
	for i, r := range s.of.Rules {
		if tally := s.env.Rules[r.Source]; i == 0 || r.Source != s.of.Rules[i-1].Source {
			all.Firings, all.Updates = all.Firings+tally.Firings, all.Updates+tally.Updates
		}
	}
	return all
}

// objection returns why the workers of one solver do not follow the stratum's plan, or "".
// They can be no faster than one of them that has all the facts at hand.
func (s *Stratum) objection() string {
	switch plan := s.plan().Plan; {
	case plan.Kind == split.Whole:
		return plan.Reason
	case len(s.of.Agendas) > 0 || plan.Kind == split.Exchange && len(s.of.Rankings) > 0 && s.of.Rankings[0].Directed != nil:
		return "a directive sets the order of work"
	case !slices.ContainsFunc(s.of.Rules, func(r *program.Rule) bool { return r.Laborious() }):
		return "it only copies facts"
	case plan.Kind == split.Pivot || s.slow():
		return ""
	case plan.Broadcasts():
		return "each shard would need all of a relation"
	case s.of.Counts:
		return "it makes new keys, and so tends to go step by step"
	default:
		return ""
	}
}
