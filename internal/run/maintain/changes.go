// Package maintain works out what changes to the relations that a stratum reads mean for it.
//
// Gains are jobs. Losses go by delete and rederive: see [Overdeletion]. The hidden relations of an
// editable form have their own ways: see [Aggregation] and [Elements].
package maintain

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
)

// Change is the net change to the relation at a place in a stratum's Reads.
type Change struct {
	At int
	store.Change
}

// Env is what maintenance works on.
type Env struct {
	*program.Stratum
	Runner    *runner.Runner
	Relations []*store.Relation
	Proofs    *proof.Recorder // nil unless explaining
}

func (e *Env) relation(at int) *store.Relation { return e.Relations[e.Reads[at]] }

func (e *Env) table(at int) *store.Table { return e.Runner.Tables[e.Reads[at]] }

// Gains calls queue with a job for each change to a finished relation that can add conclusions.
func (e *Env) Gains(changes []Change, queue func(runner.Job)) {
	e.eachUse(changes, func(use *program.Use, c *store.Change) {
		if use.Projects {
			c = projected(e.table(use.Read), use.Projection, c)
		}
		if use.Positive && c.Plus.N > 0 && use.Rows != nil && !use.Keys.Deferred {
			queue(runner.OnRows(use.Rows, c.Plus))
		} else if use.Positive && c.Plus.N > 0 {
			queue(replacing(use, use.Keys, &c.Plus, &c.Minus))
		}
		if use.Negative && c.Minus.N > 0 {
			queue(runner.OnKeys(use.Keys, &c.Minus))
		}
	})
}

// Losses returns a job for each change to a finished relation that can take conclusions away.
func (e *Env) Losses(changes []Change) (jobs []runner.Job) {
	e.eachUse(changes, func(use *program.Use, c *store.Change) {
		// A ForAll that loses a match still holds, but a derivation cites that match. And if it counts its
		// own recursion's facts, the counts will not agree while those are traced.
		forAll := use.Within.Source.Kind == ir.ForAll && (e.Proofs != nil || e.Recursive && use.Within.Kind == lower.Covers)
		if (!use.Positive && !forAll || c.Minus.N == 0) && (!use.Negative || c.Plus.N == 0) {
			return
		}
		if use.Projects && e.Proofs == nil {
			c = projected(e.table(use.Read), use.Projection, c)
		}
		if use.Rows != nil {
			jobs = append(jobs, runner.OnRows(use.Rows, c.Minus))
		} else if (use.Positive || forAll) && c.Minus.N > 0 {
			jobs = append(jobs, replacing(use, e.tracing(use), &c.Minus, &c.Plus))
		}
		if use.Negative && c.Plus.N > 0 {
			jobs = append(jobs, runner.OnKeys(e.tracing(use), &c.Plus))
		}
	})
	return jobs
}

// replacing returns the job for some facts of an atom that take the place of others, or give it up to them.
func replacing(use *program.Use, e *program.Entry, facts, others *store.Rows) runner.Job {
	j := runner.OnKeys(e, facts)
	if use.Atom == use.Within && others.N > 0 {
		j.Feed.Instead = new(*others)
	}
	return j
}

// Prepare builds the indexes that any removal is going to need.
func (e *Env) Prepare() {
	for _, rule := range e.Rules {
		if e.Aggregate == nil && rule.Head.Keys != nil {
			if c := e.carried(rule); c != nil {
				e.Runner.Prepare(c.Check)
			} else {
				e.Runner.Prepare(rule.Check)
			}
			e.Runner.Prepare(rule.Heads)
		}
		for _, use := range rule.Witnesses {
			e.Runner.Prepare(e.tracing(use))
		}
	}
}

func (e *Env) ranked() bool { return e.relation(0).Ranks != nil }

// tracing returns the entry that finds what rests on given keys of an atom.
func (e *Env) tracing(use *program.Use) *program.Entry {
	if rule := use.Trace.Of; e.carried(rule) != nil {
		return e.carried(rule).Traces[slices.Index(rule.Uses, use)]
	}
	if e.ranked() {
		return use.Ranked
	}
	return use.Trace
}

func (e *Env) eachUse(changes []Change, visit func(*program.Use, *store.Change)) {
	for i := range changes {
		if c := &changes[i]; c.At >= e.Own {
			for _, use := range e.Uses[c.At] {
				visit(use, &c.Change)
			}
		}
	}
}

// projected returns one fact for each value of some key columns that a change has brought into
// a table or taken out of it.
func projected(t *store.Table, columns store.Mask, c *store.Change) *store.Change {
	net := &store.Change{}
	values, part := ids.NewKeys(columns.Len(), ids.Auto), make([]uint32, 0, columns.Len())
	var growth []int
	var examples [][]uint32
	for i, rows := range []*store.Rows{&c.Plus, &c.Minus} {
		for f := range rows.Each {
			part = part[:0]
			for column, id := range f.Key {
				if columns.Has(column) {
					part = append(part, id)
				}
			}
			n, fresh := values.Add(part)
			if fresh {
				growth, examples = append(growth, 0), append(examples, f.Key)
			}
			growth[n] += 1 - 2*i
		}
	}
	// Of a value that is new, all the facts are new, and of one that is gone, all are gone.
	for n, key := range examples {
		if now := t.CountKeys(columns, key); now > 0 && now == growth[n] {
			net.Plus.Add(store.Fact{Key: key})
		} else if now == 0 && growth[n] < 0 {
			net.Minus.Add(store.Fact{Key: key})
		}
	}
	return net
}

// jobs are those of one step of maintenance, of which the first may have begun.
type jobs []runner.Job

// run does what is left of the jobs.
func (e *Env) run(left *jobs, sink exec.Sink) {
	defer func() {
		if len(*left) > 0 {
			e.Runner.Suspend(&(*left)[0])
		}
		e.Runner.StopClock()
	}()
	for ; len(*left) > 0; *left = (*left)[1:] {
		j := &(*left)[0]
		for more := e.Runner.Begin(j); more && !j.Finished(); e.Runner.Worker().Poll() {
			e.Runner.Step(j, sink)
		}
	}
}

// runBefore is run with the finished relations as they were before some changes. It never
// leaves them so, and a batch that it is stopped in has to begin again.
func (e *Env) runBefore(changes []Change, left *jobs, sink exec.Sink) {
	if len(*left) == 0 {
		return
	}
	e.Runner.State++
	defer func() { e.Runner.State++ }()
	for i := range changes {
		if c := &changes[i]; c.At >= e.Own {
			defer e.relation(c.At).Redo(&c.Change, e.relation(c.At).Undo(&c.Change))
		}
	}
	e.Runner.Restart(&(*left)[0])
	e.run(left, sink)
}
