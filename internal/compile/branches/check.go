package branches

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
)

// CheckScopes returns an error for each variable that only some branches of an Or bind,
// but that is used outside it.
func CheckScopes(r *ir.Rule) []error { return checkScopes(r.Body, nil, ir.Mentioned(r.Heads...)) }

func checkScopes(body []*ir.Premise, outer, wanted ir.Vars) (problems []error) {
	body = ir.Conjuncts(body...)
	visible := outer.With(ir.Bound(body...)...)
	for i, p := range body {
		switch p.Kind {
		case ir.Or:
			for _, v := range ir.Bindable(p).Without(visible).Within(usedBeside(body, i, wanted)) {
				lacking := slices.IndexFunc(p.Body, func(branch *ir.Premise) bool { return !ir.Bound(branch).Has(v) })
				problems = append(problems, fault.New(fault.ErrUnbound, "%s is used outside %s, but the branch %s gives it no value; "+
					"bind it in every branch or outside the Or, or use another variable inside", v, p, p.Body[lacking]))
			}
			for _, branch := range p.Branches() {
				problems = append(problems, checkScopes(branch, visible, nil)...)
			}
		case ir.None:
			problems = append(problems, checkScopes(p.Body, visible, nil)...)
		case ir.Aggregate:
			problems = append(problems, checkScopes(p.Body, visible, ir.VarsOf(p.Args[1]))...)
		default:
		}
	}
	return problems
}
