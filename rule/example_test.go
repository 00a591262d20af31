package rule_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"slices"
	"strings"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The examples plan a build: needs(job, prerequisite) and takes(job, minutes).
var (
	name, number = lattice.Discrete[string](), lattice.Discrete[int]()
	needs        = rel.New2("needs", name, name)
	takes        = rel.New2("takes", name, number)

	job, other     = rule.NewVar[string]("job"), rule.NewVar[string]("other")
	minutes, total = rule.NewVar[int]("minutes"), rule.NewVar[int]("total")
)

func build(rules ...*rule.Rule) *solve.Solver {
	s := solve.MustCompile(rules).New()
	takes.Insert(s, "compile", 5)
	takes.Insert(s, "test", 20)
	takes.Insert(s, "sign", 1)
	takes.Insert(s, "ship", 2)
	needs.Insert(s, "test", "compile")
	needs.Insert(s, "sign", "compile")
	needs.Insert(s, "ship", "test")
	needs.Insert(s, "ship", "sign")
	if err := s.Solve(context.Background()); err != nil {
		log.Fatal(err)
	}
	return s
}

// A job ends its own length after the last of its prerequisites.
func Example() {
	ends, start := rel.New2("ends", name, lattice.Max[int]()), rule.NewVar[int]("start")
	s := build(
		rule.When(takes.At(job, minutes)).Then(ends.At(job, minutes)),
		rule.When(takes.At(job, minutes), needs.At(job, other), ends.At(other, start)).
			Then(ends.At(job, rule.Add(start, minutes))),
	)
	fmt.Println(maps.Collect(ends.All(s)))
	// Output: map[compile:5 ship:27 sign:6 test:25]
}

func ExampleNamed() {
	fmt.Println(rule.Named("flip").When(needs.At(job, other)).Then(needs.At(other, job)))
	// Output: Named("flip").When(needs.At(job, other)).Then(needs.At(other, job))
}

func ExampleNot() {
	last := rel.New1("last", name)
	s := build(rule.
		When(takes.At(job, rule.Any[int]()), rule.Not(needs.At(rule.Any[string](), job))).
		Then(last.At(job)))
	fmt.Println(slices.Collect(last.All(s)))
	// Output: [ship]
}

// A job can run once all its prerequisites can, which no job in a cycle ever does.
func ExampleForAll() {
	runs := rel.New1("runs", name)
	s := build(rule.
		When(takes.At(job, rule.Any[int]()), rule.ForAll(needs.At(job, other), runs.At(other))).
		Then(runs.At(job)))
	fmt.Println(slices.Sorted(runs.All(s)))
	// Output: [compile ship sign test]
}

// The rule binds job outside the aggregate, so each job is a group.
func ExampleCount() {
	waitsFor := rel.New2("waitsFor", name, number)
	s := build(rule.
		When(takes.At(job, rule.Any[int]()), rule.Count(total, needs.At(job, other))).
		Then(waitsFor.At(job, total)))
	fmt.Println(maps.Collect(waitsFor.All(s)))
	// Output: map[compile:0 ship:2 sign:1 test:1]
}

func ExampleSum() {
	effort := rel.New1("effort", number)
	s := build(rule.When(rule.Sum(total, minutes, takes.At(job, minutes))).Then(effort.At(total)))
	fmt.Println(effort.Get(s))
	// Output: 28 true
}

func ExampleMax() {
	slowest := rel.New1("slowest", name)
	s := build(rule.
		When(rule.Max(total, minutes, takes.At(other, minutes)), takes.At(job, total)).
		Then(slowest.At(job)))
	fmt.Println(slowest.Get(s))
	// Output: test true
}

func ExampleFold() {
	all, jobs := rel.New1("all", lattice.PowerSet[string]()), rule.NewVar[lattice.Set[string]]("jobs")
	s := build(rule.
		When(rule.Fold(jobs, lattice.SetOf[string](), lattice.Set[string].With, job, takes.At(job, minutes))).
		Then(all.At(jobs)))
	fmt.Println(all.Get(s))
	// Output: {compile, ship, sign, test} true
}

func ExampleLet() {
	slow, seconds := rel.New2("slow", name, number), rule.NewVar[int]("seconds")
	s := build(rule.
		When(takes.At(job, minutes), rule.Let(seconds, rule.Mul(minutes, rule.Const(60)))).
		When(rule.Gt(seconds, rule.Const(200))).
		Then(slow.At(job, seconds)))
	fmt.Println(maps.Collect(slow.All(s)))
	// Output: map[compile:300 test:1200]
}

// Go functions serve as guards and as terms.
func ExampleCall1() {
	shouted := rel.New1("shouted", name)
	s := build(rule.
		When(takes.At(job, minutes), rule.If2(strings.HasPrefix, job, rule.Const("s"))).
		Then(shouted.At(rule.Call1(strings.ToUpper, job))))
	fmt.Println(slices.Sorted(shouted.All(s)))
	// Output: [SHIP SIGN]
}

func ExampleEach() {
	word := rel.New1("word", name)
	s := build(rule.When(rule.Each(job, rule.Const("to be or not to be"), strings.FieldsSeq)).Then(word.At(job)))
	fmt.Println(slices.Sorted(word.All(s)))
	// Output: [be not or to]
}

// Without Threshold, minutes would have to be the allowance itself.
func ExampleThreshold() {
	allowance, fits := rel.New1("allowance", lattice.Max[int]()), rel.New1("fits", name)
	s := build(
		rule.Then(allowance.At(rule.Const(5))),
		rule.When(takes.At(job, minutes), allowance.At(rule.Threshold(minutes))).Then(fits.At(job)),
	)
	fmt.Println(slices.Sorted(fits.All(s)))
	// Output: [compile ship sign]
}
