package main

import (
	"context"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// What the rules of a model have to allow for is itself a fixed point, over its relations.
var (
	defined = lattice.Discrete[*relation]()
	// uses has the strictest operator that the second relation is under in the first.
	uses = rel.New3("uses", defined, defined, lattice.Max[operator]())
	// public has the wildcards that may have a relation. It is qualified if some users may then be exceptions.
	public, qualified = rel.New2("public", defined, text), rel.New1("qualified", defined)
	// subtracts is what the first relation takes away, and all which that rests on.
	subtracts = rel.New2("subtracts", defined, defined)

	analysis = func() *solve.Program {
		a, b, c := rule.NewVar[*relation]("a"), rule.NewVar[*relation]("b"), rule.NewVar[*relation]("c")
		anyhow := rule.Any[operator]()
		return solve.MustCompile(rule.Set{
			rule.When(uses.At(a, b, anyhow), public.At(b, user)).Then(public.At(a, user)),
			rule.When(uses.At(a, b, rule.Const(and)), public.At(b, user)).Then(qualified.At(a)),
			rule.When(uses.At(a, b, anyhow), qualified.At(b)).Then(qualified.At(a)),
			rule.When(uses.At(a, b, rule.Const(butNot))).Then(subtracts.At(a, b)),
			rule.When(subtracts.At(a, b), uses.At(b, c, anyhow)).Then(subtracts.At(a, c)),
		})
	}()
)

// analyze returns a solver with the relations above, unless the model has a cycle through but not.
func analyze(ctx context.Context, m *model, file source.File) (*solve.Solver, error) {
	s := analysis.New()
	for _, r := range m.relations {
		for leaf, under := range r.body.leaves() {
			for _, step := range m.steps(r, leaf) {
				uses.Insert(s, r, step.to, under)
			}
			if leaf.kind.wildcard {
				if public.Insert(s, r, leaf.kind.String()); under != or {
					qualified.Insert(s, r)
				}
			}
		}
	}
	if err := s.Solve(ctx); err != nil {
		return nil, err
	}
	for _, r := range m.relations {
		if subtracts.Has(s, r, r) {
			return nil, file.Errorf(r.offset, `%s is in a cycle through "but not", so whoever has it would lose it by that; subtract only what does not rest on it`, r)
		}
	}
	return s, nil
}
