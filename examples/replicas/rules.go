package main

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A tag tells one addition to a set from every other.
type tag struct {
	replica string
	serial  int
}

var (
	text = lattice.Discrete[string]()

	// The replicated state only ever rises, so no order of merges can lose a write.
	raised  = rel.New3("raised", text, text, lattice.Max[int64]())     // counter, replica, its total
	lowered = rel.New3("lowered", text, text, lattice.Max[int64]())    // likewise
	added   = rel.New3("added", text, text, lattice.PowerSet[tag]())   // set, element, additions
	removed = rel.New3("removed", text, text, lattice.PowerSet[tag]()) // set, element, additions undone

	// What users see follows from it, and may fall.
	value  = rel.New2("value", text, lattice.Discrete[int64]())
	member = rel.New2("member", text, text)

	name, element = rule.NewVar[string]("name"), rule.NewVar[string]("element")
	n, up, down   = rule.NewVar[int64]("n"), rule.NewVar[int64]("up"), rule.NewVar[int64]("down")
	m             = rule.NewVar[int64]("m")
	t, tags       = rule.NewVar[tag]("t"), rule.NewVar[lattice.Set[tag]]("tags")
	anyone        = rule.Any[string]()

	views = solve.MustCompile(rule.Set{
		rule.Named("count").
			When(raised.At(name, anyone, rule.Any[int64]())).
			When(rule.Sum(up, n, raised.At(name, anyone, n)), rule.Sum(down, m, lowered.At(name, anyone, m))).
			Then(value.At(name, rule.Sub(up, down))),
		rule.Named("survive").
			When(added.At(name, element, tags), rule.Each(t, tags, lattice.Set[tag].All)).
			When(rule.Not(removed.At(name, element, rule.Call1(lattice.Singleton, t)))).
			Then(member.At(name, element)),
	})
)
