package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// wildcard returns the one that stands for a user, or the user if none can have the relation.
func (g *grants) wildcard(user string) string {
	for _, wildcard := range g.wildcards {
		if covers(wildcard, user) {
			return wildcard
		}
	}
	return user
}

// allows reports whether a user has the relation to an object.
func (g *grants) allows(s *solve.Solver, object, user string) bool {
	return g.holds.Has(s, object, user) ||
		g.wildcards != nil && g.holds.Has(s, object, g.wildcard(user)) && (g.excepted == nil || !g.excepted.Has(s, object, user))
}

// objects lists those to which a user has the relation.
func (g *grants) objects(s *solve.Solver, user string) (objects []string) {
	for _, holder := range []string{user, g.wildcard(user)} {
		for object := range g.holds.Match(s, rule.Any[string](), rule.Const(holder)) {
			if g.allows(s, object, user) {
				objects = append(objects, object)
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(objects)))
}

// usersOf lists the users of one kind, and their wildcard, that are paired with an object.
func usersOf(s *solve.Solver, r *pairs, object string, filter kind) (users []string) {
	if r == nil {
		return nil
	}
	for _, user := range r.Match(s, rule.Const(object), rule.Any[string]()) {
		if _, k, _ := parseUser(user); k.of == filter.of && k.relation == filter.relation {
			users = append(users, user)
		}
	}
	slices.Sort(users)
	return users
}

// setsNear returns the sets of users of one kind that tuples lead to from an object.
func (p *policy) setsNear(s *solve.Solver, start string, filter kind) (sets []string) {
	seen := map[string]bool{start: true}
	for queue := []string{start}; len(queue) > 0; queue = queue[1:] {
		of, _, _ := strings.Cut(queue[0], ":")
		if of == filter.of {
			sets = append(sets, queue[0]+"#"+filter.relation)
		}
		for _, r := range p.relations {
			for i := 0; r.of == of && i < len(r.direct); i++ {
				for _, next := range p.tuples[slot{of, r.name, r.direct[i]}].Match(s, rule.Const(queue[0]), rule.Any[string]()) {
					if !seen[next] {
						seen[next], queue = true, append(queue, next)
					}
				}
			}
		}
	}
	return sets
}

// explain returns the tuples and conclusions that a grant rests on, each after its own reasons.
func (p *policy) explain(s *solve.Solver, g *grants, object, user string) (lines []string, err error) {
	if !g.holds.Has(s, object, user) {
		user = g.wildcard(user)
	}
	why, err := s.Why(g.holds.At(rule.Const(object), rule.Const(user)))
	if err != nil {
		return nil, err
	}
	seen := map[solve.Derivation]bool{}
	var visit func(solve.Derivation)
	visit = func(d solve.Derivation) {
		// Being mentioned is no reason for a grant, and has no line.
		if line := p.describe(d); line != "" && !seen[d] {
			seen[d] = true
			for _, premise := range d.Premises() {
				visit(premise)
			}
			lines = append(lines, line)
		}
	}
	visit(why)
	return lines, nil
}

func (p *policy) describe(d solve.Derivation) string {
	for slot, tuples := range p.tuples {
		if object, user, ok := tuples.Fact(d); ok {
			if slot.kind.relation != "" {
				user += "#" + slot.kind.relation
			}
			return fmt.Sprintf("tuple %s %s %s", user, slot.relation, object)
		}
	}
	for r, g := range p.grants {
		if object, user, ok := g.holds.Fact(d); ok {
			return fmt.Sprintf("so    %s %s %s", user, r.name, object)
		}
	}
	return ""
}

// changes lists the permissions that the last commit gave and took away.
func (p *policy) changes(s *solve.Solver) (lines []string) {
	for r, g := range p.grants {
		note := func(facts func(func(object, user string) bool), sign string) {
			for object, user := range facts {
				if g.allows(s, object, user) == (sign == "+") {
					lines = append(lines, fmt.Sprintf("%s %s %s %s", sign, user, r.name, object))
				}
			}
		}
		note(g.holds.Added(s), "+")
		if note(g.holds.Removed(s), "-"); g.excepted != nil {
			note(g.excepted.Removed(s), "+")
			note(g.excepted.Added(s), "-")
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func (p *policy) summary(s *solve.Solver) string {
	tuples, permissions := 0, 0
	for _, r := range p.tuples {
		tuples += r.Len(s)
	}
	for _, g := range p.grants {
		permissions += g.holds.Len(s)
	}
	return fmt.Sprintf("%d tuples give %d permissions", tuples, permissions)
}
