package engine

import (
	"math"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// Take stores an instance's conclusions, or queues its deferred work.
func (in *instance) Take(w *exec.Worker, out *exec.Output) {
	if in.Deferred {
		in.solver.strata[in.solver.Program.Home[in.head.number].Number].agendas[in.Of.Agenda].push(w, in.Entry, out)
		return
	}
	n := count(w, out)
	in.fired(n)
	in.store(w, out, n)
}

// count returns how many conclusions a batch stands for, and counts them as work.
func count(w *exec.Worker, out *exec.Output) int {
	if w.Work += out.N; out.Sets == nil {
		return out.N
	}
	n := 0
	for _, set := range out.Keys[out.SetColumn] {
		n += out.Sets.Len(set)
	}
	w.Work += out.N + n/32
	return n
}

// fruitful reports whether most of its conclusions so far have been news.
func (in *instance) fruitful() bool { return 2*in.updates > in.firings }

func (in *instance) fired(n int) {
	in.firings += n
	if !in.head.Decl.Hidden {
		in.solver.stats[in.Of.Source].Firings += n
	}
}

func (in *instance) updated(n, facts int) {
	in.updates += n
	in.solver.call.updates += n
	in.solver.call.facts += facts
	if in.head.updates += n; !in.head.Decl.Hidden {
		in.solver.stats[in.Of.Source].Updates += n
	}
}

// allowance returns how many more updates the budgets are sure to allow.
func (s *Solver) allowance() int {
	left := math.MaxInt
	if s.options.MaxUpdates >= 0 {
		left = s.options.MaxUpdates - s.call.updates
	}
	if s.options.MaxFacts >= 0 {
		left = min(left, s.options.MaxFacts-s.call.facts)
	}
	return left
}

// inBulk reports whether n conclusions may be stored without a look at each.
func (in *instance) inBulk(n int) bool {
	return in.solver.proofs == nil && !in.buffered && n <= in.solver.allowance()
}

// store adds a batch of at most n conclusions.
func (in *instance) store(w *exec.Worker, out *exec.Output, n int) {
	s, table := in.solver, in.head.Table
	before := table.Len()
	if in.inBulk(n) {
		updates := table.PutAll(&out.Batch, &w.Scratch)
		in.updated(updates, table.Len()-before)
		return
	}
	eachFact(w, table, out, func(f store.Fact) {
		if s.allowance() <= 0 && !in.head.implies(f) {
			in.enforceBudgets(f)
		}
		if row, changed := in.head.put(f); changed {
			in.updated(1, table.Len()-before)
			if before = table.Len(); s.proofs != nil {
				s.proofs.Record(in.head.number, f, row, in.Rule, out.Evidence)
			}
		}
	})
}

// enforceBudgets stops Solve if storing f, which is news, would exceed one.
func (in *instance) enforceBudgets(f store.Fact) {
	s, table := in.solver, in.head.Table
	grows := table.Kind != store.Merged || !table.HasKey(f.Key)
	switch options := &s.options; {
	case options.MaxUpdates >= 0 && s.call.updates >= options.MaxUpdates:
		panic(fault.Stop{Err: fault.New(fault.ErrLimit,
			"%s was still growing after %d updates; call Solve again to go on, raise MaxUpdates, or look for a rule that improves on itself for ever",
			table.Name, options.MaxUpdates)})
	case options.MaxFacts >= 0 && s.call.facts >= options.MaxFacts && grows:
		panic(fault.Stop{Err: fault.New(fault.ErrLimit,
			"%s was still growing when the solver held %d facts, %d of them its own; raise MaxFacts, or look for a rule that makes new values for ever",
			table.Name, s.call.facts, table.Len())})
	}
}

// eachFact visits the conclusions of a batch one by one.
func eachFact(w *exec.Worker, table *store.Table, out *exec.Output, visit func(store.Fact)) {
	var members []uint32
	for i := range out.N {
		f := out.Fact(i, w.Key(table.Keys))
		if out.Sets == nil {
			visit(f)
			continue
		}
		w.Poll()
		members = out.Sets.Set(f.Key[out.SetColumn]).AppendTo(members[:0])
		for _, f.Key[out.SetColumn] = range members {
			visit(f)
		}
	}
}
