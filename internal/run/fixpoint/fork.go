package fixpoint

import "time"

// Fork returns an environment in which another goroutine can solve other strata. It has the same
// tables and plans, and a ledger of its own.
func (e *Env) Fork() *Env {
	fork := &Env{Options: e.Options, Ledger: NewLedger(e.Program), Relations: e.Relations}
	fork.InitLike(&e.Runner)
	fork.Workers = 1
	return fork
}

// Charge takes over what another environment has counted of the same source rules. Relations gives
// this one's number for each of the other's first few, which is one of n that worked on the rules together.
func (e *Env) Charge(other *Env, relations []int, n int) {
	e.Updates, e.Facts, other.Updates, other.Facts = e.Updates+other.Updates, e.Facts+other.Facts, 0, 0
	for source, tally := range other.Rules {
		e.Rules[source].Firings += tally.Firings
		e.Rules[source].Updates += tally.Updates
		e.Times[source] += other.Times[source] / time.Duration(n)
	}
	for theirs, ours := range relations {
		e.Updated[ours] += other.Updated[theirs]
	}
	clear(other.Updated)
	clear(other.Rules)
	clear(other.Times)
}

// MoveTo has a run that is not under way go on in another environment for the same tables. Its pipelines must have been released.
func (r *Run) MoveTo(env *Env) {
	r.env, r.config.Running = env, &env.Running
	if r.wave.Rewind(); r.next < len(r.jobs) {
		r.jobs[r.next].Rewind()
	}
}
