package main

import (
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	place, fitness = lattice.Discrete[*Break](), lattice.Discrete[Fitness]()

	// The input: the measure, and each break with the one after it.
	measure = rel.New1("measure", lattice.Discrete[Measure]())
	next    = rel.New2("next", place, place)

	// reaches holds of two breaks with no more than a line of text between them.
	reaches = rel.New2("reaches", place, place)
	// best is the least demerits of the text before a break, for each fitness of its
	// last line. The start is inserted.
	best = rel.New3("best", place, fitness, lattice.Min[Demerits]())

	i, j, k = rule.NewVar[*Break]("i"), rule.NewVar[*Break]("j"), rule.NewVar[*Break]("k")
	m, l    = rule.NewVar[Measure]("m"), rule.NewVar[Line]("l")
	f, d    = rule.NewVar[Fitness]("f"), rule.NewVar[Demerits]("d")

	breaker = solve.MustCompile(rule.Set{
		// One piece is a line however long it is, so every paragraph can be set.
		rule.Named("piece").When(next.At(i, j)).Then(reaches.At(i, j)),
		rule.Named("extend").
			When(reaches.At(i, j), next.At(j, k), measure.At(m), rule.If3(Measure.holds, m, i, k)).
			Then(reaches.At(i, k)),
		rule.Named("break").
			When(best.At(i, f, d), reaches.At(i, j), measure.At(m), rule.Let(l, rule.Call3(Measure.line, m, i, j))).
			Then(best.At(j, rule.Call1(Line.fitness, l), rule.Add(d, rule.Call2(Line.demerits, l, f)))),
	})
)
