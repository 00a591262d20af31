package random

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// joiner draws a body of atoms that are tied together by values rather than by shared variables.
type joiner struct {
	*generator
	vars  []naive.Term
	count *int
	// functions allows Go functions, which restrict the order of joins.
	functions bool
}

func (j *joiner) fresh() naive.Term {
	*j.count++
	j.vars = append(j.vars, variable(*j.count-1))
	return j.vars[len(j.vars)-1]
}

func (j *joiner) known() naive.Term {
	if len(j.vars) == 0 {
		return constant(j.below(4))
	}
	return pick(j.generator, j.vars...)
}

func (j *joiner) term() naive.Term {
	apply := func(name string, f func(a, b int) int, args ...naive.Term) naive.Term {
		return naive.Term{Kind: naive.Call, Name: name, Func: f, Args: args}
	}
	v, c := j.known(), constant(1+j.below(3))
	switch kind := j.spread(10); {
	case kind < 2:
		return apply("Add", func(a, b int) int { return a + b }, shuffled(j.generator, []naive.Term{v, pick(j.generator, c, c, j.known())})...)
	case kind < 4:
		return apply("Sub", func(a, b int) int { return a - b }, shuffled(j.generator, []naive.Term{v, pick(j.generator, c, c, j.known())})...)
	case kind == 4:
		return apply("Div", func(a, b int) int { return a / b }, v, c)
	case kind == 5 && j.functions:
		return apply("scatter", func(a, b int) int { return (5*a + b) & (j.size - 1) }, v, pick(j.generator, c, c, j.known()))
	default:
		return v
	}
}

func (j *joiner) atom(r *naive.Relation) naive.Premise {
	p, before := naive.Premise{Relation: r}, *j
	for range r.Columns {
		switch kind := j.spread(20); {
		case kind < 4 && len(before.vars) > 0:
			p.Args = append(p.Args, before.term())
		case kind < 6:
			p.Args = append(p.Args, naive.Term{Kind: naive.Any})
		case kind == 6:
			p.Args = append(p.Args, constant(j.below(2)))
		default:
			p.Args = append(p.Args, j.fresh())
		}
	}
	return p
}

// body ties each atom to the earlier ones by up to two comparisons.
func (j *joiner) body(atoms int, among []*naive.Relation) (body []naive.Premise) {
	for range atoms {
		before := *j
		body = append(body, j.atom(pick(j.generator, among...)))
		own := *j
		own.vars = j.vars[len(before.vars):]
		for range pick(j.generator, 0, 1, 1, 1, 2, 2) * min(1, len(before.vars)) {
			name := pick(j.generator, "Lt", "Le", "Gt", "Ge", "Lt", "Le", "Gt", "Ge", "Eq", "Eq", "Eq", "Ne", "odd")
			if name != "odd" || j.functions {
				body = append(body, guard(name, pick(j.generator, &before, &before, &before, j).term(), own.term()))
			}
		}
	}
	return body
}

// nested returns a negation or an aggregate whose body is tied to the rule's.
func (j *joiner) nested(inputs []*naive.Relation) naive.Premise {
	inner := *j
	inner.vars = slices.Clone(j.vars)
	body := inner.body(pick(j.generator, 1, 1, 2), inputs)
	if j.chance(40) {
		return naive.Premise{Kind: naive.Nothing, Body: body}
	}
	p := aggregates[pick(j.generator, 0, 5, 5, 6, 6)]
	p.Body, p.Args = body, []naive.Term{j.fresh(), inner.vars[len(inner.vars)-1]}
	return p
}

func (g *generator) joinedRelations() (inputs []*naive.Relation) {
	for _, width := range []int{1, 2, 2, pick(g, 1, 3, 4)} {
		inputs = append(inputs, g.relation(0, make([]*naive.Order, width)...))
	}
	return inputs
}

func (j *joiner) concluding(head *naive.Relation, body []naive.Premise) naive.Rule {
	p := naive.Premise{Relation: head}
	for range head.Columns {
		p.Args = append(p.Args, j.known())
	}
	return naive.Rule{Body: body, Heads: []naive.Premise{p}}
}

// replace changes one column of an inserted fact, as the tick of a clock does.
func (m *machine) replace() {
	r := pick(m.generator, m.writable()...)
	if among := sorted(m.inserted[r]); len(among) > 0 && len(r.Columns) > 0 {
		t, c := pick(m.generator, among...), m.spread(len(r.Columns))
		m.Log("replace", r.Name, t)
		m.relations[r].retract(m.s, t)
		delete(m.inserted[r], t)
		t[c] = m.fact(r)[c]
		m.Log("by", t)
		m.relations[r].insert(m.s, t)
		m.inserted[r][t], m.offered[r][t], m.retracted = true, true, true
	}
}

// editInflated edits a solver that uses the ranges and memos which only pay on large tables.
func editInflated(c *compiled) {
	m := c.machine()
	hide.Open(m.s).Inflate()
	m.insert(c.size + c.spread(4*c.size))
	m.solve()
	insert := func() { m.insert(1 + c.below(3)) }
	for range c.spread(16) {
		pick(c.generator, insert, insert, m.retract, m.retract, m.replace, m.replace, m.replace, m.solve, m.solve, m.solve, m.solve,
			func() { m.stop() }, func() { m.creep() })()
	}
	m.solve()
}

// skipTooLarge lets a run end that the reference would take too long over.
func skipTooLarge() {
	if cause := recover(); cause != nil && cause != (tooLarge{}) {
		panic(cause)
	}
}

func TestAnyProgramWithPlansForLargeTables(t *testing.T) {
	forSome(t, 4, func(g *generator) {
		defer skipTooLarge()
		g.size = pick(g, 4, 8, 8, 16)
		g.program(1+g.spread(3), exactOrders)
		editInflated(g.compile())
	})
}

func TestJoinsByValue(t *testing.T) {
	forSome(t, 2, func(g *generator) {
		defer skipTooLarge()
		g.size = pick(g, 8, 16)
		inputs := g.joinedRelations()
		head := g.relation(levelGap, make([]*naive.Order, pick(g, 1, 1, 2))...)
		for range 1 + g.below(2) {
			j := &joiner{generator: g, count: new(0), functions: true}
			body := j.body(pick(g, 1, 2, 2, 2, 3, 3), pick(g, inputs, append(inputs, head, head)))
			if len(j.vars) > 0 && g.chance(25) {
				body = append(body, j.nested(inputs))
			}
			g.Rules = append(g.Rules, j.concluding(head, body))
		}
		editInflated(g.compile())
	})
}

// skewed draws a number below n, small ones the more often the greater skew is.
func skewed(random *rand.Rand, n int, skew float64) int {
	return int(float64(n) * math.Pow(random.Float64(), skew))
}

func TestNoOrderOfPremisesDoesThriceTheWork(t *testing.T) {
	// Slack is work that is too little to be worth planning for.
	const orders, slack = 6, 4096
	forSome(t, 8, func(g *generator) {
		g.size = 256
		inputs := g.joinedRelations()
		head := g.relation(levelGap, make([]*naive.Order, pick(g, 1, 2))...)
		j := &joiner{generator: g, count: new(0)}
		g.Rules = []naive.Rule{j.concluding(head, j.body(pick(g, 2, 3, 3), pick(g, inputs, inputs, append(inputs, head))))}
		c, random, facts := g.compile(), rand.New(rand.NewPCG(uint64(g.spread(1000)), 0)), map[*naive.Relation][]tuple{}
		for _, r := range g.Relations {
			facts[r] = make([]tuple, pick(g, 5, 50, 200, 200))
			for column := range r.Columns {
				span, skew := pick(g, 4, 64, 256, 256), pick(g, 1.0, 1, 4)
				for i := range facts[r] {
					facts[r][i][column] = skewed(random, span, skew)
				}
			}
		}
		var first []tuple
		var works []int
		var plans []string
		for range orders {
			body := c.premises(g.Rules[0].Body)
			random.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
			s := solve.MustCompile(rule.Set{rule.When(body...).Then(c.atom(g.Rules[0].Heads[0]))}).New(solve.Workers(1))
			for _, r := range g.Relations {
				for _, fact := range facts[r] {
					c.relations[r].insert(s, fact)
				}
			}
			ctx := &impatient{Context: context.Background()}
			if ctx.looks.Store(10_000); first == nil && s.Solve(ctx) != nil {
				return
			}
			if err := s.Solve(context.Background()); err != nil {
				g.Fatal(err)
			}
			work, found := slack, sort(c.relations[head].all(s))
			for _, step := range s.Stats().Steps {
				work += step.Rows
			}
			if works, plans = append(works, work), append(plans, s.Plan()); first == nil {
				first = append([]tuple{}, found...)
			}
			if least, most := slices.Min(works), slices.Max(works); most > 3*least {
				g.Fatalf("%d rows against %d:\n%s\n%s", most, least, plans[slices.Index(works, most)], plans[slices.Index(works, least)])
			}
			if !slices.Equal(first, found) {
				g.Fatalf("%d facts against %d:\n%s\n%s", len(found), len(first), s.Plan(), plans[0])
			}
		}
	})
}
