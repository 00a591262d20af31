// Typeinfer finds the most general type of an expression, by unification on an
// equivalence relation, or says why there is none.
//
// Usage:
//
//	typeinfer [FILE | -e TEXT]
//	typeinfer -e '\f g x. f (g x)'
//
// The language:
//
//	\x y. e    λx. e    \x -> e     functions
//	f x                             application
//	let f x = e in e                a polymorphic definition
//	let rec f x = e in e            one that may call itself
//	if e then e else e
//	(e, e)    fst    snd            pairs
//	1    true    false    + - * == <    -- a comment
//
// Unification never stops at a failure, so it reports up to 100: each clash of two
// shapes, and each type that would contain itself (the occurs check).
//
// A definition is constrained again at each use, so deeply nested lets can grow
// exponentially; more than 100,000 nodes, or 50,000 levels of nesting, are refused.
// There are no annotations or data types of one's own.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fpop/fpop/examples/internal/budget"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rule"
)

const sample = `let twice f x = f (f x) in
let rec factorial n = if n < 2 then 1 else n * factorial (n - 1) in
\flag. (twice factorial 3, twice (\p. (snd p, fst p)) (flag, flag))`

const (
	// maxSize leaves ten bytes for each of maxNodes.
	maxSize = 1 << 20
	// maxFacts bounds the occurs check, which grows as the square of a type's depth.
	maxFacts = 10_000_000
)

func main() { cli.Main("typeinfer", run) }

func run(ctx context.Context, env *cli.Env) error {
	limit := budget.Flag(env, maxFacts)
	file, err := source.ReadOne(env, sample, maxSize)
	if err != nil {
		return err
	}
	e, err := parse(file)
	if err != nil {
		return err
	}
	t := &typing{file: file, solver: unifier.New(limit.Option())}
	root := t.constrain(e, nil)
	if t.err != nil {
		return t.err
	}
	if err := limit.Solve(ctx, t.solver, "make the types less deep"); err != nil {
		return err
	}
	if err := t.failures(); err != nil {
		return err
	}
	if file.Name == source.Sample {
		env.Printf("%s\n: ", sample)
	}
	root, _ = class.Get(t.solver, root)
	env.Printf("%s\n", t.printer().format(root, false))
	return nil
}

// failures lists the clashes and cycles in the order of the text, and only once for
// all the copies of a definition.
func (t *typing) failures() error {
	type failure struct {
		offset  int
		message string
		// other is the offset that the message ends with, or -1.
		other int
	}
	var all []failure
	origin := func(n Node, s Shape) int {
		witness, _ := is.Get(t.solver, n, s)
		return t.offsets[witness]
	}
	for row := range clash.All(t.solver) {
		here, there := row.B, row.C
		if origin(row.A, here) < origin(row.A, there) {
			here, there = there, here
		}
		all = append(all, failure{origin(row.A, here), fmt.Sprintf("type clash: %s here, but %s at ", here, there), origin(row.A, there)})
	}
	var cycles []Node
	for _, n := range slices.Sorted(infinite.All(t.solver)) {
		if len(cycles) < source.MaxProblems && !slices.ContainsFunc(cycles, func(m Node) bool { return contains.Has(t.solver, m, n) && contains.Has(t.solver, n, m) }) {
			cycles = append(cycles, n)
			p := t.printer()
			all = append(all, failure{t.offsets[n], fmt.Sprintf("occurs check: a type would contain itself: %s = %s", p.variable(n), p.format(n, false)), -1})
		}
	}
	slices.SortFunc(all, func(p, q failure) int {
		return cmp.Or(cmp.Compare(p.offset, q.offset), cmp.Compare(p.message, q.message), cmp.Compare(p.other, q.other))
	})
	all = slices.Compact(all)
	var problems []error
	for _, f := range all[:min(len(all), source.MaxProblems)] {
		if f.other >= 0 {
			f.message += t.file.Place(f.other)
		}
		problems = append(problems, t.file.Errorf(f.offset, "%s", f.message))
	}
	return errors.Join(problems...)
}

// A printer names type variables in order of appearance. A class that it meets within
// itself is a variable too.
type printer struct {
	*typing
	names map[Node]string
	open  map[Node]bool
	// room is how many more pairs and functions to write: shared parts can make a type
	// exponentially longer than its expression.
	room *int
}

func (t *typing) printer() printer {
	return printer{t, map[Node]string{}, map[Node]bool{}, new(10_000)}
}

func (p printer) variable(n Node) string {
	if count := len(p.names); p.names[n] == "" {
		p.names[n] = fmt.Sprintf("t%d", count)
		if count < 26 {
			p.names[n] = string(rune('a' + count))
		}
	}
	return p.names[n]
}

func (p printer) format(n Node, argument bool) string {
	var s Shape
	for row := range is.Match(p.solver, rule.Const(n), rule.Any[Shape](), rule.Any[Node]()) {
		s = max(s, row.B)
	}
	switch {
	case s == "" || p.open[n]:
		return p.variable(n)
	case s == Int || s == Bool:
		return string(s)
	case *p.room == 0:
		return "…"
	}
	*p.room--
	p.open[n] = true
	defer delete(p.open, n)
	left, _ := child.Get(p.solver, n, s, 0)
	right, _ := child.Get(p.solver, n, s, 1)
	layout := "%s -> %s"
	if s == Pair {
		layout = "(%s, %s)"
	} else if argument {
		layout = "(%s -> %s)"
	}
	return fmt.Sprintf(layout, p.format(left, s == Function), p.format(right, false))
}
