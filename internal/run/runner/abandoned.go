package runner

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
)

// index names one of a relation's indexes by its prefix.
type index struct {
	relation int
	prefix   store.Mask
}

// eachIndex visits those that a plan reads, as far as bindings have got past its constants.
func (t *Tally) eachIndex(visit func(index)) {
	reached := true
	plan.Walk(t.Plan.Ops, func(op *plan.Op) {
		if reached = reached && (!op.Rare || t.yielded(op) > 0); reached && op.Mask != 0 && op.Kind != plan.Member {
			visit(index{op.Rel, op.Mask})
		}
	})
}

// abandon arranges for the large indexes of a plan that has been replaced to go once Solve has
// finished, unless another plan or a directive wants them.
func (r *Runner) abandon(old *Tally) {
	const large = 1 << 14
	var indexes []index
	old.eachIndex(func(x index) { indexes = append(indexes, x) })
	r.DropLater(func() {
		indexes = slices.DeleteFunc(indexes, func(x index) bool {
			return r.Tables[x.relation].Len() < large || r.Program.Relations[x.relation].Blocks() || slices.Contains(r.Program.Indexes(x.relation), x.prefix)
		})
		for i := 0; len(indexes) > 0 && i < len(r.instances); i++ {
			if in := r.instances[i]; in != nil {
				in.eachIndex(func(used index) { indexes = slices.DeleteFunc(indexes, func(x index) bool { return x == used }) })
			}
		}
		for _, x := range indexes {
			if r.Tables[x.relation].DropIndex(x.prefix) {
				r.dropPipelines(x.relation)
			}
		}
	})
}

// dropPipelines makes sure that nothing holds an index of a relation, as the check of an overflow or the update of a memo may.
func (r *Runner) dropPipelines(relation int) {
	for _, in := range r.instances {
		if in != nil && slices.Contains(in.Of.Relations, relation) {
			in.pipeline = nil
		}
	}
}
