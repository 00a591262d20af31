package random

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rule"
)

// The built-in lattices whose values are not ints. The solver gets columns of the real
// type. The reference numbers the values, and has its own operations on the numbers.
var (
	floatCost  = new(*minOrder)
	floatMax   = new(*maxOrder)
	setOrder   = new(*bitsOrder)
	flatOrder  = fromLeq("flat", func(a, b int) bool { return a == b || a == 0 || b == 1 }, always(1), always(0))
	totalLex   = fromLeq("totalLex", func(a, b int) bool { return a/2 > b/2 || a/2 == b/2 && a <= b }, nil, nil)
	partialLex = fromLeq("partialLex", func(a, b int) bool { return a/2&^(b/2) == 0 && (a/2 != b/2 || a <= b) },
		func(a, b int) int { return (a | b) &^ 1 }, func(a, b int) int { return a&b | 1 })
	mapOrder = fromJoin("map", digitwise(maxOrder.Join), digitwise(maxOrder.Meet))
	twoBest  = fromJoin("twoBest", func(a, b int) int { return numberOfBest(slices.Concat(bestOf(a), bestOf(b))) }, nil)

	rankings = lattice.KBest(2, cmp.Compare[int])
	quarters = &codec[float64]{lattice.Min[float64](), func(n int) float64 { return float64(n) / 4 }, func(v float64) int { return int(v * 4) }}
	ranked   = &codec[lattice.Ranking[int]]{
		rankings, func(n int) lattice.Ranking[int] { return rankings.Of(bestOf(n)...) },
		func(v lattice.Ranking[int]) int { return numberOfBest(slices.Collect(v.All())) },
	}

	typed = map[*naive.Order]columnType{
		floatCost: quarters,
		twoBest:   ranked,
		floatMax:  &codec[float32]{lattice.Max[float32](), func(n int) float32 { return float32(n-2) / 2 }, func(v float32) int { return int(v*2) + 2 }},
		setOrder:  &codec[lattice.Set[int]]{lattice.PowerSet[int](), setOf, numberOfSet},
		flatOrder: &codec[lattice.Constant[int]]{lattice.Flat[int](), constantOf, numberOfConstant},
		mapOrder:  &codec[lattice.Map[int, int]]{lattice.Pointwise[int](lattice.Min[int]()), mapOf, numberOfMap},
		totalLex: &codec[lattice.Pair[int, int]]{
			lattice.Lexicographic(lattice.Min[int](), lattice.Max[int]()),
			func(n int) lattice.Pair[int, int] { return lattice.PairOf(n/2, n%2) },
			func(v lattice.Pair[int, int]) int { return 2*v.A + v.B },
		},
		partialLex: &codec[lattice.Pair[lattice.Set[int], bool]]{
			lattice.Lexicographic(lattice.PowerSet[int](), lattice.Or()),
			func(n int) lattice.Pair[lattice.Set[int], bool] { return lattice.PairOf(setOf(n/2), n%2 == 1) },
			func(v lattice.Pair[lattice.Set[int], bool]) int {
				return 2*numberOfSet(v.A) + map[bool]int{true: 1}[v.B]
			},
		},
	}
)

func always(n int) func(a, b int) int { return func(_, _ int) int { return n } }

// fromLeq makes an order whose join and meet are only given for incomparable values.
func fromLeq(name string, leq func(a, b int) bool, join, meet func(a, b int) int) *naive.Order {
	bounds := func(a, b int) (lower, upper int) {
		switch {
		case leq(a, b):
			return a, b
		case leq(b, a):
			return b, a
		default:
			return meet(a, b), join(a, b)
		}
	}
	return &naive.Order{
		Name: name, Leq: leq,
		Join: func(a, b int) int { _, upper := bounds(a, b); return upper },
		Meet: func(a, b int) int { lower, _ := bounds(a, b); return lower },
	}
}

func fromJoin(name string, join, meet func(a, b int) int) *naive.Order {
	return &naive.Order{Name: name, Leq: func(a, b int) bool { return join(a, b) == b }, Join: join, Meet: meet}
}

// digitwise applies f to each pair of digits in base 4.
func digitwise(f func(a, b int) int) func(a, b int) int {
	return func(a, b int) (n int) {
		for at := 0; (a|b)>>at != 0; at += 2 {
			n |= f(a>>at&3, b>>at&3) << at
		}
		return n
	}
}

// mapOf has an entry for each digit that is not 0, the lower for a higher digit.
func mapOf(n int) (m lattice.Map[int, int]) {
	for key := 0; n != 0; key, n = key+1, n/4 {
		if n%4 != 0 {
			m = m.With(key, -(n % 4))
		}
	}
	return m
}

func numberOfMap(m lattice.Map[int, int]) (n int) {
	for key, value := range m.All() {
		n |= -value << (2 * key)
	}
	return n
}

// bestOf counts through [], [0], [1], [0 1], [2], [0 2], [1 2] and so on.
func bestOf(n int) []int {
	if n == 0 {
		return nil
	}
	worst := 0
	for n--; n > worst; worst++ {
		n -= worst + 1
	}
	if n == 0 {
		return []int{worst}
	}
	return []int{n - 1, worst}
}

func numberOfBest(values []int) int {
	switch values = slices.Compact(slices.Sorted(slices.Values(values))); len(values) {
	case 0:
		return 0
	case 1:
		return 1 + values[0]*(values[0]+1)/2
	default:
		return 2 + values[1]*(values[1]+1)/2 + values[0]
	}
}

func setOf(n int) lattice.Set[int] { return lattice.SetOf(bitsOf(n)...) }

func numberOfSet(s lattice.Set[int]) (n int) {
	for bit := range s.All() {
		n |= 1 << bit
	}
	return n
}

func constantOf(n int) lattice.Constant[int] {
	return [...]lattice.Constant[int]{{}, lattice.Varying[int](), lattice.Known(n)}[min(n, 2)]
}

func numberOfConstant(c lattice.Constant[int]) int {
	if c.Varies() {
		return 1
	}
	n, _ := c.Value()
	return n
}

// columnType is a [codec] of any type.
type columnType interface {
	fmt.Stringer
	declare(spec *naive.Relation) *relation
	newVar(name string) rule.Term[int]
	let(v, t rule.Term[int]) rule.Premise
}

// codec is a column's order, with the conversions from and to the reference's numbers.
type codec[T any] struct {
	poset  lattice.Poset[T]
	decode func(int) T
	encode func(T) int
}

func typeOf(order *naive.Order) columnType {
	if t := typed[order]; t != nil {
		return t
	}
	same := func(n int) int { return n }
	return &codec[int]{posets[order], same, same}
}

func (c *codec[T]) String() string { return fmt.Sprint(c.poset) }

// encoded is the number of a term of another type.
type encoded[T any] struct {
	rule.Term[int]
	native rule.Term[T]
}

func (c *codec[T]) encoded(t rule.Term[T]) rule.Term[int] {
	return encoded[T]{rule.Call1(c.encode, t), t}
}

func (c *codec[T]) newVar(name string) rule.Term[int] { return c.encoded(rule.NewVar[T](name)) }

func (c *codec[T]) let(v, t rule.Term[int]) rule.Premise {
	return rule.Let(c.native(v).(rule.Var[T]), c.native(t))
}

// native returns the term to put in the column.
func (c *codec[T]) native(t rule.Term[int]) rule.Term[T] {
	switch t := any(t).(type) {
	case rule.Term[T]:
		return t
	case encoded[T]:
		return t.native
	case threshold:
		return rule.Threshold(c.native(t.of))
	}
	switch opened := hide.Open(t); opened.Kind {
	case ir.Wildcard:
		return rule.Any[T]()
	case ir.Constant:
		return rule.Const(c.decode(vec.Values[int](opened.Value)[0]))
	default:
		return rule.Call1(c.decode, t)
	}
}

// threshold is a rule.Threshold that remembers its argument.
type threshold struct {
	rule.Term[int]
	of rule.Term[int]
}
