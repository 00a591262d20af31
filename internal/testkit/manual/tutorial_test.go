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
	effort = rule.Named("effort").When(rule.Sum(t, m, takes.At(rule.Any[Task](), m))).Then(total.At(t))
)

var (
	quick = rel.New1("quick", task)
	hours = rel.New3("hours", task, lattice.Discrete[int](), lattice.Discrete[int]())

	anyTask, sixty = rule.Any[Task](), rule.Const(60)

	// A task is quick if it is short, or if all that it waits for directly is.
	short = rule.Named("short").
		When(takes.At(a, m), rule.Or(
			rule.Le(m, rule.Const(5)),
			rule.And(needs.At(a, anyTask), rule.None(needs.At(a, b), takes.At(b, t), rule.Gt(t, rule.Const(15)))),
		)).
		Then(quick.At(a))
	clock = rule.Named("clock").When(doneAt.At(a, t)).Then(hours.At(a, rule.Div(t, sixty), rule.Mod(t, sixty)))
)

type Pause struct {
	Task    Task
	Minutes int
}

func (p Pause) parts() (Task, int, bool) { return p.Task, p.Minutes, p.Minutes > 0 }

var (
	pause = rel.New1("pause", lattice.Discrete[Pause]())
	p     = rule.NewVar[Pause]("p")

	rest = rule.Named("rest").When(pause.At(p), rule.Unpack2(Pause.parts, p, a, m)).Then(takes.At(a, m))
)

func Example_choices() {
	s := solve.MustCompile(rule.Set{alone, after, short, clock, rest}).New()
	kitchen(s)
	pause.Insert(s, Pause{"cool", 10})
	needs.Insert(s, "cool", "bake")
	must(s.Solve(context.Background()))
	fmt.Println(slices.Sorted(quick.All(s)), hours.Has(s, "cool", 1, 22))
	// Output: [cool serve] true
}

func Example_vet() {
	typo := rule.Named("typo").When(before.At(a, b), needs.At(c, c)).Then(before.At(a, c))
	err := solve.MustCompile(rule.Set{typo}).Vet()
	for _, problem := range err.(interface{ Unwrap() []error }).Unwrap() {
		fmt.Println(errors.Unwrap(problem))
	}
	// Output:
	// likely mistake: b is used only once, in before.At(a, b), so it joins nothing; write the variable that was meant, or rule.Any
	// likely mistake: no variable connects before.At(a, b) with needs.At(c, c), so every match of one is paired with every match of the other; use one variable where they should agree or, if this is meant, begin the names of one side's variables with _
}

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
