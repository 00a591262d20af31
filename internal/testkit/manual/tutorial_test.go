package manual_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type Task string

var (
	task   = lattice.Discrete[Task]()
	takes  = rel.New2("takes", task, lattice.Discrete[int]()) // a task and its minutes
	needs  = rel.New2("needs", task, task)                    // the first waits for the second
	before = rel.New2("before", task, task)

	a, b, c = rule.NewVar[Task]("a"), rule.NewVar[Task]("b"), rule.NewVar[Task]("c")

	direct   = rule.Named("direct").When(needs.At(b, a)).Then(before.At(a, b))
	indirect = rule.Named("indirect").When(before.At(a, b), needs.At(c, b)).Then(before.At(a, c))
)

var (
	doneAt = rel.New2("doneAt", task, lattice.Max[int]())

	m, t = rule.NewVar[int]("m"), rule.NewVar[int]("t")

	alone = rule.Named("alone").When(takes.At(a, m)).Then(doneAt.At(a, m))
	after = rule.Named("after").
		When(doneAt.At(a, t), needs.At(b, a), takes.At(b, m)).
		Then(doneAt.At(b, rule.Add(t, m)))
)

var (
	final = rel.New1("final", task)
	total = rel.New1("total", lattice.Discrete[int]())

	last = rule.Named("last").
		When(takes.At(a, rule.Any[int]()), rule.Not(needs.At(rule.Any[Task](), a))).
		Then(final.At(a))
	effort = rule.Named("effort").When(rule.Sum(t, m, takes.At(a, m))).Then(total.At(t))
)

func kitchen(s *solve.Solver) {
	takes.Insert(s, "dough", 60)
	takes.Insert(s, "sauce", 20)
	takes.Insert(s, "bake", 12)
	takes.Insert(s, "serve", 1)
	needs.Insert(s, "bake", "dough")
	needs.Insert(s, "bake", "sauce")
	needs.Insert(s, "serve", "bake")
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example_relations() {
	ctx := context.Background()
	program, err := solve.Compile(rule.Set{direct, indirect})
	must(err)
	s := program.New()
	kitchen(s)
	must(s.Solve(ctx))

	fmt.Println(before.Has(s, "dough", "serve"), before.Len(s)) // true 5
	for _, later := range before.Match(s, rule.Const[Task]("bake"), rule.Any[Task]()) {
		fmt.Println(later) // serve
	}
	// Output:
	// true 5
	// serve
}

func Example_lattices() {
	ctx := context.Background()
	s := solve.MustCompile(rule.Set{alone, after, last, effort}).New(solve.Explain())
	kitchen(s)
	must(s.Solve(ctx))

	fmt.Println(doneAt.Get(s, "serve"))                                     // 73 true
	fmt.Println(slices.Collect(final.All(s)), slices.Collect(total.All(s))) // [serve] [93]

	takes.Retract(s, "dough", 60)
	takes.Insert(s, "dough", 5)
	must(s.Solve(ctx))
	fmt.Println(maps.Collect(doneAt.Added(s))) // map[bake:32 dough:5 serve:33]

	why, err := s.Why(doneAt.At(rule.Const[Task]("bake"), rule.Any[int]()))
	must(err)
	fmt.Print(why)

	needs.Insert(s, "sauce", "serve") // a cycle, in which times rise for ever
	s.Configure(solve.MaxUpdates(1000))
	fmt.Println(errors.Is(s.Solve(ctx), solve.ErrLimit)) // true
	needs.Retract(s, "sauce", "serve")
	must(s.Solve(ctx))
	fmt.Println(doneAt.Get(s, "serve")) // 33 true
	// Output:
	// 73 true
	// [serve] [93]
	// map[bake:32 dough:5 serve:33]
	// 1. takes("sauce", 20)  inserted
	// 2. doneAt("sauce", 20)  by alone from 1
	// 3. needs("bake", "sauce")  inserted
	// 4. takes("bake", 12)  inserted
	// 5. doneAt("bake", 32)  by after from 2, 3, 4
	// true
	// 33 true
}
