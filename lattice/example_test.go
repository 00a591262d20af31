package lattice_test

import (
	"cmp"
	"context"
	"fmt"
	"log"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Facts with the same key are merged, each lattice column on its own.
func Example() {
	offer := rel.New3("offer", lattice.Discrete[string](), lattice.Min[int](), lattice.PowerSet[string]())

	s := solve.MustCompile(nil).New()
	offer.Insert(s, "tea", 4, lattice.SetOf("kiosk"))
	offer.Insert(s, "tea", 3, lattice.SetOf("market"))
	for row := range offer.All(s) {
		fmt.Println(row.A, row.B, row.C) // tea 3 {kiosk, market}
	}
	// Output: tea 3 {kiosk, market}
}

func ExampleMin() {
	shortest := lattice.Min[int]()
	fmt.Println(shortest.Join(5, 3), shortest.Leq(5, 3))
	// Output: 3 true
}

func ExampleFlat() {
	flat := lattice.Flat[int]()
	fmt.Println(flat.Join(lattice.Constant[int]{}, lattice.Known(1)))
	fmt.Println(flat.Join(lattice.Known(1), lattice.Known(2)))
	// Output:
	// Known(1)
	// Varying
}

func ExampleSet() {
	primes, odd := lattice.SetOf(2, 3, 5), lattice.SetOf(1, 3, 5)
	fmt.Println(primes.Union(odd), primes.Minus(odd))
	fmt.Println(primes.Intersect(odd) == lattice.SetOf(5, 3))
	// Output:
	// {1, 2, 3, 5} {2}
	// true
}

func ExampleSeq() {
	arity := map[lattice.Seq[string]]int{lattice.SeqOf("if", "then"): 2}
	key := lattice.SeqOf("if").Append("then")
	fmt.Println(key, arity[key])
	// Output: [if, then] 2
}

func ExamplePointwise() {
	variables := lattice.Pointwise[string](lattice.Flat[int]())
	left := lattice.Entry("x", lattice.Known(1)).With("y", lattice.Known(2))
	fmt.Println(variables.Join(left, lattice.Entry("y", lattice.Known(3))))
	// Output: {x: Known(1), y: Varying}
}

func ExampleDual() {
	onEveryPath := lattice.Dual(lattice.PowerSet[string]())
	fmt.Println(onEveryPath, onEveryPath.Join(lattice.SetOf("a", "b"), lattice.SetOf("b", "c")))
	// Output: Dual(PowerSet) {b}
}

func ExampleProduct() {
	extremes := lattice.Product(lattice.Min[int](), lattice.Max[int]())
	fmt.Println(extremes.Join(lattice.PairOf(3, 3), lattice.PairOf(8, 8)))
	// Output: (3, 8)
}

func ExampleLexicographic() {
	kmThenToll := lattice.Lexicographic(lattice.Min[int](), lattice.Min[int]())
	fmt.Println(kmThenToll.Join(lattice.PairOf(3, 10), lattice.PairOf(10, 3)))
	fmt.Println(kmThenToll.Join(lattice.PairOf(3, 10), lattice.PairOf(3, 9)))
	// Output:
	// (3, 10)
	// (3, 9)
}

func ExampleOrderOnly() {
	less := lattice.OrderOnly(lattice.Min[int]())
	trip := rel.New2("trip", less, less)

	s := solve.MustCompile(nil).New()
	trip.Insert(s, 3, 10)
	trip.Insert(s, 10, 3)
	trip.Insert(s, 3, 9) // evicts (3, 10)
	fmt.Println(trip.Len(s), trip.Has(s, 3, 9), trip.Has(s, 3, 3))
	// Output: 2 true false
}

func ExampleKBest() {
	best := lattice.KBest(3, cmp.Compare[int])
	both := best.Join(best.Of(7, 2), best.Of(9, 2, 4))
	fmt.Println(both, both.At(0), best.Map(both, func(km int) int { return km + 10 }))
	// Output: [2, 4, 7] 2 [12, 14, 17]
}

func ExampleHierarchy() {
	types, err := lattice.Hierarchy(map[string][]string{
		"Int": {"Number"}, "Float": {"Number"}, "Number": {"Any"}, "Text": {"Any"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(types.Join("Int", "Float"), types.Join("Int", "Text"))
	// Output: Number Any
}

// Widening ends the analysis of "for i := 0; i < 1000; i++" after a few rounds.
func ExampleIntervals() {
	counter := rel.New1("counter", lattice.Intervals(1000))
	i := rule.NewVar[lattice.Interval[int]]("i")
	step := func(i lattice.Interval[int]) lattice.Interval[int] {
		return i.Intersect(lattice.AtMost(999)).Add(lattice.Between(1, 1))
	}
	loop := rule.When(counter.At(i)).Then(counter.At(rule.Call1(step, i)))

	s := solve.MustCompile(rule.Set{loop}).New(solve.MaxUpdates(10))
	counter.Insert(s, lattice.Between(0, 0))
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(counter.Get(s))
	// Output: [0, 1000] true
}

func ExampleNew() {
	flags := lattice.New(lattice.Funcs[uint8]{
		Name: "Flags",
		Leq:  func(a, b uint8) bool { return a&^b == 0 },
		Join: func(a, b uint8) uint8 { return a | b },
		Meet: func(a, b uint8) uint8 { return a & b },
	})
	fmt.Printf("%03b %03b\n", flags.Join(0b110, 0b011), lattice.Dual(flags).Join(0b110, 0b011))
	// Output: 111 010
}

func ExampleFuncsOf() {
	f := lattice.FuncsOf(lattice.Or())
	fmt.Println(f.Bottom(), f.Top(), f.Widen == nil)
	// Output: false true true
}
