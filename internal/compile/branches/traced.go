package branches

import (
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// Traced is a value that a hidden relation has to keep, but that has no order and no
// reliable ==. It is compared by what it was calculated from: as functions are pure and
// monotone, the same calculation on greater values supersedes it.
type Traced struct {
	value   any
	formula *formula
	from    []vec.Vec // one value for each source
}

type formula struct{ sources []Source }

// Source is how to compare one of the values that a calculation starts from: by == if it
// has no Order, and else as equal in that, or as at or below if it Rises.
type Source struct {
	Order poset.Order
	Rises bool
}

// Trace returns the function that makes a *Traced of a value and those of its sources.
func Trace(sources []Source) kernel.Func {
	f := &formula{sources}
	return func(_ kernel.Poller, out vec.Vec, args []vec.Vec, n int) {
		all := vec.Sized[*Traced](out, n)
		for i := range all {
			all[i] = &Traced{args[0].Box(i), f, make([]vec.Vec, len(sources))}
			for s, column := range args[1:] {
				all[i].from[s] = column.New()
				all[i].from[s].Append(column, i, i+1)
			}
		}
	}
}

type bySources struct{}

func (bySources) Leq(a, b *Traced) bool {
	if a == b || a.formula != b.formula {
		return a == b
	}
	for s, source := range a.formula.sources {
		x, y := a.from[s], b.from[s]
		if source.Order == nil && kernel.Identity(x.Box(0)) != kernel.Identity(y.Box(0)) ||
			source.Order != nil && (!source.Order.Leq(x, 0, y, 0) || !source.Rises && !source.Order.Leq(y, 0, x, 0)) {
			return false
		}
	}
	return true
}

var tracedColumn = ir.Column{Type: &vec.Of[*Traced]{}, Order: poset.Of[*Traced](bySources{})}

// untrace returns the term for the value of v that the variable trace holds.
func untrace(trace, v *ir.Term) *ir.Term {
	return &ir.Term{Kind: ir.Apply, Name: "Value", Type: v.Type, Args: []*ir.Term{trace}, Func: func(_ kernel.Poller, out vec.Vec, args []vec.Vec, n int) {
		v.Unbox(out, n, func(i int) any { return vec.Values[*Traced](args[0])[i].value })
	}}
}
