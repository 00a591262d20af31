package rel_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Facts with the same key merge by the lattice's Join.
func ExampleNew2() {
	cheapest := rel.New2("cheapest", lattice.Discrete[string](), lattice.Min[int]())

	s := solve.MustCompile(nil).New()
	cheapest.Insert(s, "tea", 4)
	cheapest.Insert(s, "tea", 3)
	cheapest.Insert(s, "tea", 5)

	fmt.Println(cheapest.Get(s, "tea"))
	fmt.Println(cheapest.Has(s, "tea", 4)) // for 4 or less?
	// Output:
	// 3 true
	// true
}

// Columns with an order but no Join keep a Pareto front.
func ExampleNew2_front() {
	lower := lattice.OrderOnly(lattice.Min[int]())
	trip := rel.New2("trip", lower, lower) // hours, price

	s := solve.MustCompile(nil).New()
	trip.Insert(s, 1, 200)
	trip.Insert(s, 7, 60)
	trip.Insert(s, 6, 50) // both faster and cheaper than the last

	fmt.Println(maps.Collect(trip.All(s)))
	// Output: map[1:200 6:50]
}

func ExampleRel3_Match() {
	city := lattice.Discrete[string]()
	road := rel.New3("road", city, city, lattice.Discrete[int]())

	s := solve.MustCompile(nil).New()
	road.Insert(s, "Oslo", "Bergen", 463)
	road.Insert(s, "Bergen", "Molde", 450)

	for r := range road.Match(s, rule.Any[string](), rule.Const("Molde"), rule.Any[int]()) {
		fmt.Println(r.A, r.C)
	}
	// Output: Bergen 450
}

func ExampleRel2_Retract() {
	name := lattice.Discrete[string]()
	imports, needed := rel.New2("imports", name, name), rel.New1("needed", name)
	p, q := rule.NewVar[string]("p"), rule.NewVar[string]("q")

	s := solve.MustCompile(rule.Set{
		rule.When(needed.At(p), imports.At(p, q)).Then(needed.At(q)),
	}).New()
	needed.Insert(s, "main")
	imports.Insert(s, "main", "http")
	imports.Insert(s, "http", "tls")
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}

	imports.Retract(s, "main", "http")
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Sorted(needed.Removed(s)))
	// Output: [http tls]
}

// Two rules minimize an automaton. This one counts to 4, but only tells odd from even.
func ExampleNewPartition() {
	number := lattice.Discrete[int]()
	state, accepts, next := rel.New1("state", number), rel.New1("accepts", number), rel.New2("next", number, number)
	apart := rel.NewPartition("apart", state)
	p, q := rule.NewVar[int]("p"), rule.NewVar[int]("q")
	p2, q2 := rule.NewVar[int]("p2"), rule.NewVar[int]("q2")

	s := solve.MustCompile(rule.Set{
		rule.When(accepts.At(p), state.At(q), rule.Not(accepts.At(q))).Then(apart.At(p, q)),
		rule.When(next.At(p, p2), next.At(q, q2), apart.At(p2, q2)).Then(apart.At(p, q)),
	}).New()
	for i := range 4 {
		state.Insert(s, i)
		next.Insert(s, i, (i+1)%4)
	}
	accepts.Insert(s, 0)
	accepts.Insert(s, 2)
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}

	for block := range apart.Blocks(s) {
		slices.Sort(block)
		fmt.Println(block)
	}
	// Unordered output:
	// [0 2]
	// [1 3]
}

// Accounts that share a contact belong to one person.
func ExampleNewEquivalence() {
	text := lattice.Discrete[string]()
	contact, same := rel.New2("contact", text, text), rel.NewEquivalence[string]("same")
	a, b, c := rule.NewVar[string]("a"), rule.NewVar[string]("b"), rule.NewVar[string]("c")

	s := solve.MustCompile(rule.Set{
		rule.When(contact.At(a, c), contact.At(b, c)).Then(same.At(a, b)),
	}).New()
	contact.Insert(s, "work", "phone 1")
	contact.Insert(s, "home", "phone 1")
	contact.Insert(s, "home", "phone 2")
	contact.Insert(s, "club", "phone 2")
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(same.Has(s, "work", "club"))
	// Output: true
}
