package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
)

type phase uint8

const (
	unstarted phase = iota // its tables hold only what was inserted
	running                // it has work waiting
	settled                // it is at its fixed point, as of its cursors
	failed                 // as stale, but each fact still has its derivation
	stale                  // its tables are sound as data, but have to be rebuilt
)

// stratum is the state of solving one stratum.
type stratum struct {
	*program.Stratum
	*Solver
	phase phase
	// cursors say how much of each log in Reads it has acted on.
	cursors []store.Cursor
	// previous holds the tables from before a rebuild, to log the difference.
	previous []*store.Table
	// preparing and comparing are the steps before and after the rules run.
	preparing, comparing exec.Attempt
	polls                bool
	ticks                int
	changes              []store.Log // scratch: the net of each log past its cursor
	work
}

func (st *stratum) own(at int) *Relation { return st.relations[st.Reads[at]] }

// solve brings the stratum to its fixed point, unless it reaches the goal first.
func (st *stratum) solve() (reached bool) {
	changed, shrunk := st.unread()
	if !changed && st.phase == settled {
		return false
	}
	// After any failure but a pause, the tables may lack facts that nothing
	// would bring back.
	finished, resumable := false, false
	defer func() {
		if finished {
			return
		}
		cause := recover()
		switch {
		case !resumable:
			st.phase = stale
		case st.pauses(cause):
			st.shorten()
		default:
			st.phase = failed
		}
		st.widen(false)
		if cause != nil { // else the goroutine is exiting
			panic(cause)
		}
	}()
	st.world.State++
	st.call.running = nil
	st.polls = st.preparing.Begin()
	st.prepare(shrunk)
	st.preparing.End()
	for at, n := range st.Reads {
		st.cursors[at] = st.world.Tables[n].Log.End()
	}
	st.phase, resumable = running, true
	if reached = st.drive(); !reached {
		st.settle()
	}
	finished = true
	return reached
}

// unread reports whether any log has entries that the stratum has not acted on,
// and whether anything that it rests on has been removed.
func (st *stratum) unread() (changed, shrunk bool) {
	for at, cursor := range st.cursors {
		r := st.own(at)
		removed := r.Table.Log.Minus.N > cursor.Minus
		changed = changed || removed || r.Table.Log.Plus.N > cursor.Plus
		shrunk = shrunk || removed && at >= st.Own || r.retracted.N > 0 && at < st.Own
	}
	return changed || shrunk, shrunk
}

// prepare turns what has changed into waiting work.
func (st *stratum) prepare(shrunk bool) {
	switch {
	case st.own(0).Decl.Kind == ir.Partition:
		st.rebuild()
		st.refine()
	case st.phase == unstarted && !shrunk:
		st.start()
	case st.phase == unstarted, st.phase >= failed, st.phase == running && shrunk, !st.maintain():
		st.rebuild()
	}
}

// start queues all the work there is.
func (st *stratum) start() {
	st.work = work{survey: survey{raises: st.own(0).Table.Raises}}
	for at := range st.Own {
		r := st.own(at)
		if st.options.Eager || slices.ContainsFunc(r.dicts, func(d dict.Dict) bool { return d.Len() > smallTable/2 }) {
			r.Table.Expect(func(c int) int { return r.dicts[c].Len() })
		}
		if table := r.Table; st.Recursive {
			table.QueueAll()
			table.Queueing, table.History.Quiet = true, st.Linear
			table.History.Kept = !st.Shifts && table.Discerning()
		}
	}
	for _, r := range st.Rules {
		if !r.Recurs {
			st.jobs = append(st.jobs, job{entry: r.Whole})
		}
	}
}

// rebuild starts again from what was inserted.
func (st *stratum) rebuild() {
	st.phase = stale
	st.unsettleLater()
	logging := st.previous == nil && st.own(0).Table.Logging
	for at := range st.Own {
		r := st.own(at)
		if old := r.Table.Detach(); logging {
			st.previous = append(st.previous, old)
		}
		r.Table.Logging, r.Table.Queueing = false, false
		r.retracted.Clear()
		if st.proofs != nil {
			st.proofs.ForgetAll(r.number)
		}
	}
	for at := range st.Own {
		st.own(at).restoreAll(st.tick)
	}
	st.call.facts = st.facts()
	st.start()
}

// unsettleLater has the later strata that were stopped midway begin again. They hold the numbers
// of rows, which are about to change.
func (st *stratum) unsettleLater() {
	for i := st.Number + 1; i < len(st.strata); i++ {
		if st.strata[i].phase == running {
			st.strata[i].phase = failed
		}
	}
}

func (st *stratum) settle() {
	st.call.running = nil
	// Comparing calls users' orders, so nothing is logged until all is compared.
	st.polls = st.comparing.Begin()
	differences := make([]store.Log, len(st.previous))
	for at, old := range st.previous {
		differences[at] = st.own(at).Table.ChangeFrom(old, st.tick)
	}
	st.comparing.End()
	for at := range differences {
		st.own(at).Table.Log.Append(&differences[at])
	}
	for at := range st.Own {
		table := st.own(at).Table
		table.Logging, table.Queueing, table.History.Quiet = true, false, false
		table.Settle()
		st.cursors[at] = table.Log.End()
	}
	st.phase, st.previous = settled, nil
	st.rest()
}

// poll gives way to a cancellation, if the step under way may.
func (st *stratum) poll() {
	if st.polls {
		st.worker(0).Poll()
	}
}

// tick polls once in many calls.
func (st *stratum) tick() {
	if st.ticks++; st.ticks%1024 == 0 {
		st.poll()
	}
}

// widen turns widening on or off. It is on only for the work that a recursion
// makes for itself.
func (st *stratum) widen(on bool) {
	if !st.Rebuilds {
		return
	}
	for at := range st.Own {
		table := st.own(at).Table
		if table.WidenAfter = -1; on && table.Widens() {
			table.WidenAfter = st.options.WidenAfter
		}
	}
}

func tuples(rows *store.Rows) exec.Feed { return exec.Feed{N: rows.N, Items: rows.Keys} }
