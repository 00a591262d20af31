package main

import (
	"fmt"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// pairs is a relation between objects and users.
type pairs = rel.Rel2[string, string]

var (
	text = lattice.Discrete[string]()
	// asked makes a set of users, such as group:eng#member, a user for the length of one question.
	asked = rel.New3("asked", text, text, text)

	object, user = rule.NewVar[string]("object"), rule.NewVar[string]("user")
)

func newPairs(name string) *pairs { return rel.New2(name, text, text) }

// slot is the tuples of one relation with one kind of user. Each slot is stored under its own name,
// so tuples that a later model does not allow stay in the file and count for nothing.
type slot struct {
	of, relation string
	kind         kind
}

func (s slot) String() string { return fmt.Sprintf("%s#%s@%s", s.of, s.relation, s.kind) }

// grants is who has a relation. A wildcard is one user and is never spelled out, so that
// a public object costs one fact. Anyone else has what their wildcard has, unless excepted.
type grants struct {
	holds     *pairs
	wildcards []string // that may have it
	// Only a qualified relation has these two. Mentioned is the users that occur in any tuple that decides
	// on the object. They are judged one by one, and all others fare as their wildcard does.
	mentioned, excepted *pairs
}

// policy is a model as relations and rules.
type policy struct {
	*model
	program *solve.Program
	tuples  map[slot]*pairs
	grants  map[*relation]*grants
}

func newPolicy(m *model, analyzed *solve.Solver) (p *policy, err error) {
	p = &policy{model: m, tuples: map[slot]*pairs{}, grants: map[*relation]*grants{}}
	for _, r := range m.relations {
		for _, k := range r.direct {
			s := slot{r.of, r.name, k}
			p.tuples[s] = newPairs(s.String())
		}
		g := &grants{holds: newPairs(r.String())}
		for _, wildcard := range public.Match(analyzed, rule.Const(r), rule.Any[string]()) {
			g.wildcards = append(g.wildcards, wildcard)
		}
		if p.grants[r] = g; qualified.Has(analyzed, r) {
			g.mentioned, g.excepted = newPairs(r.String()+" mentioned"), newPairs(r.String()+" excepted")
		}
	}
	var rules rule.Set
	for _, r := range m.relations {
		rules = append(rules, p.rules(r)...)
	}
	p.program, err = solve.Compile(rules)
	return p, err
}

func (p *policy) rules(r *relation) rule.Set {
	g, named, itself := p.grants[r], rule.Named(r.String()), asked.At(rule.Const(r.String()), object, user)
	if g.mentioned == nil {
		return rule.Set{named.When(rule.Or(itself, p.premise(r, r.body, listed))).Then(g.holds.At(object, user))}
	}
	mentions := []rule.Premise{itself}
	for leaf := range r.body.leaves() {
		mentions = append(mentions, p.premise(r, leaf, mentioned))
	}
	candidate := g.mentioned.At(object, user)
	return rule.Set{
		rule.Named(g.mentioned.Name()).When(rule.Or(mentions...)).Then(candidate),
		named.When(candidate, rule.Or(itself, p.premise(r, r.body, covered))).Then(g.holds.At(object, user)),
		rule.Named(g.excepted.Name()).
			When(candidate, byWildcard(g.holds, object, g.wildcards...), rule.Not(g.holds.At(object, user))).
			Then(g.excepted.At(object, user)),
	}
}

// byWildcard holds if r pairs an object with a wildcard that stands for the user.
func byWildcard(r *pairs, on rule.Term[string], wildcards ...string) rule.Premise {
	var ways []rule.Premise
	for _, wildcard := range wildcards {
		ways = append(ways, rule.And(r.At(on, rule.Const(wildcard)), rule.If2(covers, rule.Const(wildcard), user)))
	}
	return rule.Or(ways...)
}

// reading is what the leaves of an expression are taken to say of the user.
type reading int

const (
	// listed takes a wildcard for a user like any other, which is right so long as users are only added up.
	listed reading = iota
	// mentioned is listed, but also counts those who were judged and turned down.
	mentioned
	// covered also counts what the user has through a wildcard.
	covered
)

func (how reading) has(g *grants, on rule.Term[string]) rule.Premise {
	switch own, shared := g.holds.At(on, user), byWildcard(g.holds, on, g.wildcards...); {
	case how == mentioned && g.mentioned != nil:
		return g.mentioned.At(on, user)
	case how != covered || g.wildcards == nil:
		return own
	case g.mentioned == nil:
		return rule.Or(own, shared)
	default:
		return rule.Or(own, rule.And(shared, rule.Not(g.mentioned.At(on, user))))
	}
}

// premise translates a part of the definition of r.
func (p *policy) premise(r *relation, e *expression, how reading) rule.Premise {
	var parts []rule.Premise
	for _, operand := range e.operands {
		parts = append(parts, p.premise(r, operand, how))
	}
	switch {
	case e.operator == or:
		return rule.Or(parts...)
	case e.operator == and:
		return rule.And(parts...)
	case e.operator == butNot:
		return rule.And(parts[0], rule.None(parts[1]))
	case e.operator == direct && e.kind.wildcard && how == covered:
		return byWildcard(p.tuples[slot{r.of, r.name, e.kind}], object, e.kind.String())
	case e.operator == direct && e.kind.relation == "":
		return p.tuples[slot{r.of, r.name, e.kind}].At(object, user)
	}
	for _, step := range p.steps(r, e) {
		if step.via == nil {
			return how.has(p.grants[step.to], object)
		}
		other := rule.NewVar[string](step.kind.of)
		parts = append(parts, rule.And(p.tuples[slot{r.of, step.via.name, step.kind}].At(object, other), how.has(p.grants[step.to], other)))
	}
	return rule.Or(parts...)
}
