package random

import (
	"slices"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/lattice"
)

var (
	minOrder = &naive.Order{
		Name: "min", Leq: func(a, b int) bool { return a >= b },
		Join: func(a, b int) int { return min(a, b) }, Meet: func(a, b int) int { return max(a, b) },
	}
	maxOrder  = &naive.Order{Name: "max", Leq: func(a, b int) bool { return a <= b }, Join: minOrder.Meet, Meet: minOrder.Join}
	bitsOrder = &naive.Order{
		Name: "bits", Leq: func(a, b int) bool { return a&^b == 0 },
		Join: func(a, b int) int { return a | b }, Meet: func(a, b int) int { return a & b },
	}
	minFront     = &naive.Order{Name: "minFront", Leq: minOrder.Leq, Meet: minOrder.Meet}
	bitsFront    = &naive.Order{Name: "bitsFront", Leq: bitsOrder.Leq, Meet: bitsOrder.Meet}
	wideningBits = new(*bitsOrder)
	// costOrder is minOrder for values that may be added up beyond the usual range.
	costOrder = new(*minOrder)

	exactOrders = []*naive.Order{
		costOrder, costOrder, minOrder, maxOrder, bitsOrder, bitsOrder, minFront, bitsFront,
		floatCost, floatCost, floatMax, setOrder, flatOrder, totalLex, partialLex, mapOrder, twoBest, twoBest,
	}

	// A value may flow between orders of one family.
	families = map[*naive.Order]*naive.Order{
		costOrder: costOrder, minOrder: minOrder, minFront: minOrder, maxOrder: maxOrder, bitsOrder: bitsOrder, bitsFront: bitsOrder, wideningBits: bitsOrder,
		floatCost: costOrder, floatMax: maxOrder, setOrder: bitsOrder, flatOrder: flatOrder, totalLex: totalLex, partialLex: partialLex,
		mapOrder: mapOrder, twoBest: twoBest,
	}

	bits   = lattice.Funcs[int]{Name: "bits", Leq: bitsOrder.Leq, Join: bitsOrder.Join, Meet: bitsOrder.Meet}
	posets = map[*naive.Order]lattice.Poset[int]{
		nil: lattice.Discrete[int](), minOrder: lattice.Min[int](), maxOrder: lattice.Max[int](), bitsOrder: lattice.New(bits),
		costOrder: lattice.Min[int](), minFront: lattice.OrderOnly(lattice.Min[int]()), bitsFront: lattice.OrderOnly(lattice.New(bits)),
		wideningBits: lattice.New(lattice.Funcs[int]{
			Name: "wideningBits", Leq: bits.Leq, Join: bits.Join, Meet: bits.Meet, Widen: func(_, next int) int { return next | 3 },
		}),
	}
)

// firstOnly names the steps that are monotone only in their first argument.
var firstOnly = map[string]bool{"less": true, "delay": true, "longer": true}

// steps returns functions that are monotone in a family.
func steps(family *naive.Order, size int) []naive.Term {
	call := func(name string, f func(a, b int) int) naive.Term {
		return naive.Term{Kind: naive.Call, Name: name, Func: f}
	}
	join, meet := call("join", family.Join), call("meet", family.Meet)
	switch family {
	case bitsOrder:
		return []naive.Term{join, meet, call("shift", func(a, b int) int { return (a<<1 | b) % size })}
	case costOrder:
		return []naive.Term{call("Add", func(a, b int) int { return a + b })}
	case minOrder, maxOrder:
		return []naive.Term{call("plus", func(a, b int) int { return min(a+b, size-1) }), call("less", func(a, b int) int { return max(a-b, 0) }), meet}
	case twoBest:
		return []naive.Term{join, call("delay", delay), call("delay", delay)}
	case totalLex:
		return []naive.Term{join, meet, call("longer", func(a, b int) int { return a + 2*b })}
	case mapOrder:
		return []naive.Term{join, meet, call("shift", func(a, b int) int { return family.Join(a<<2%256, b) })}
	default:
		return []naive.Term{join, meet}
	}
}

// delay adds to each of the two best, up to a limit that no inserted value passes.
func delay(best, by int) int {
	values := bestOf(best)
	for i := range values {
		values[i] = min(values[i]+by, 63)
	}
	return numberOfBest(values)
}

func bitsOf(set int) (elements []int) {
	for i := 0; set>>i != 0; i++ {
		if set>>i&1 != 0 {
			elements = append(elements, i)
		}
	}
	return elements
}

var tests = map[string]func(a, b int) bool{
	"Eq": func(a, b int) bool { return a == b }, "Ne": func(a, b int) bool { return a != b },
	"Lt": func(a, b int) bool { return a < b }, "Le": func(a, b int) bool { return a <= b },
	"Gt": func(a, b int) bool { return a > b }, "Ge": func(a, b int) bool { return a >= b },
	"odd": func(a, b int) bool { return (a+b)%2 == 1 },
}

func guard(name string, a, b naive.Term) naive.Premise {
	return naive.Premise{Kind: naive.Guard, Name: name, Test: tests[name], Args: []naive.Term{a, b}}
}

func addSquare(total, v int) int { return total + v*v }

func folding(step func(total, v int) int) func([]int) (int, bool) {
	return func(values []int) (total int, ok bool) {
		for _, v := range values {
			total = step(total, v)
		}
		return total, true
	}
}

func extreme(of func([]int) int) func([]int) (int, bool) {
	return func(values []int) (int, bool) {
		if len(values) == 0 {
			return 0, false
		}
		return of(values), true
	}
}

// resultTypes are the orders whose types some aggregates work in.
var resultTypes = map[string]*naive.Order{"FloatSum": floatCost, "FoldBest": twoBest}

var aggregates = []naive.Premise{
	{Kind: naive.Aggregate, Name: "Count", Reduce: folding(func(n, _ int) int { return n + 1 })},
	{Kind: naive.Aggregate, Name: "Sum", Reduce: folding(func(total, v int) int { return total + v })},
	{Kind: naive.Aggregate, Name: "Fold", Reduce: folding(addSquare)},
	{Kind: naive.Aggregate, Name: "FloatSum", Reduce: folding(func(total, v int) int { return total + v })},
	{Kind: naive.Aggregate, Name: "FoldBest", Reduce: folding(twoBest.Join)},
	{Kind: naive.Aggregate, Name: "Min", Reduce: extreme(slices.Min)},
	{Kind: naive.Aggregate, Name: "Max", Reduce: extreme(slices.Max)},
}
