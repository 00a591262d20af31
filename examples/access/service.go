package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

// tuple says that a user has a relation to an object.
type tuple struct{ user, relation, object string }

// service answers questions from any number of goroutines while tuples are edited.
type service struct {
	*policy
	db *live.DB
}

// openService keeps the tuples in the file at path, or in memory if that is empty.
func openService(ctx context.Context, model source.File, path string, options ...solve.Option) (*service, error) {
	m, err := parseModel(model)
	if err != nil {
		return nil, err
	}
	analyzed, err := analyze(ctx, m, model)
	if err != nil {
		return nil, err
	}
	v := &service{}
	if v.policy, err = newPolicy(m, analyzed); err != nil {
		return nil, err
	}
	if path == "" {
		v.db, err = live.New(ctx, v.program, options...)
	} else {
		v.db, err = live.Open(ctx, path, v.program, options...)
	}
	return v, err
}

// fact is a tuple as it is stored.
type fact struct {
	in           *pairs
	object, user string
}

// fact fails if the model does not allow the tuple.
func (p *policy) fact(t tuple) (fact, error) {
	r, err := p.relationOn(t.object, t.relation)
	if err != nil {
		return fact{}, err
	}
	user, k, err := parseUser(t.user)
	if err == nil && !slices.Contains(r.direct, k) {
		err = fmt.Errorf("a tuple can give %s only to %v, and %s is a %s; add that to the model's list", r, r.direct, t.user, k)
	}
	return fact{p.tuples[slot{r.of, r.name, k}], t.object, user}, err
}

func (p *policy) relationOn(object, name string) (*relation, error) {
	of, err := parseObject(object)
	if err != nil {
		return nil, err
	}
	return p.relation(of, name)
}

// edit applies Insert or Retract to each of the tuples.
func (p *policy) edit(s *solve.Solver, change func(*pairs, *solve.Solver, string, string), tuples []tuple) error {
	for _, t := range tuples {
		f, err := p.fact(t)
		if err != nil {
			return fmt.Errorf("%s %s %s: %w", t.user, t.relation, t.object, err)
		}
		change(f.in, s, f.object, f.user)
	}
	return nil
}

// add commits all of the tuples or none, as does remove.
func (v *service) add(ctx context.Context, tuples ...tuple) error {
	return v.db.Update(ctx, func(s *solve.Solver) error { return v.edit(s, (*pairs).Insert, tuples) })
}

func (v *service) remove(ctx context.Context, tuples ...tuple) error {
	return v.db.Update(ctx, func(s *solve.Solver) error { return v.edit(s, (*pairs).Retract, tuples) })
}

// question is what a query has besides its own arguments.
type question struct {
	// given is tuples that hold for this question alone.
	given []tuple
	// sets, unless nil, returns the sets of users to take as users.
	sets func(*solve.Solver) []string
}

var errAnswered = errors.New("answered")

// ask calls answer in a View. If the question supposes anything, it uses an Update that it then abandons.
func (v *service) ask(ctx context.Context, q question, answer func(*solve.Solver) error) error {
	if q.given == nil && q.sets == nil {
		return v.db.View(answer)
	}
	err := v.db.Update(ctx, func(s *solve.Solver) error {
		if err := v.edit(s, (*pairs).Insert, q.given); err != nil {
			return err
		}
		if q.sets != nil {
			for _, set := range q.sets(s) {
				object, k, _ := parseUser(set)
				asked.Insert(s, k.String(), object, set)
			}
		}
		if err := s.Solve(ctx); err != nil {
			return err
		}
		if err := answer(s); err != nil {
			return err
		}
		return errAnswered
	})
	if errors.Is(err, errAnswered) {
		return nil
	}
	return err
}

// about returns a question about one user.
func (v *service) about(user string, given []tuple) (q question, err error) {
	_, k, err := parseUser(user)
	if err != nil {
		return q, err
	}
	if q.given = given; k.relation != "" {
		q.sets = func(*solve.Solver) []string { return []string{user} }
	}
	return q, v.checkKind(k)
}

// judge calls allowed if the tuple follows from those that are stored and given.
func (v *service) judge(ctx context.Context, t tuple, given []tuple, allowed func(*solve.Solver, *grants) error) error {
	r, err := v.relationOn(t.object, t.relation)
	if err != nil {
		return err
	}
	q, err := v.about(t.user, given)
	if err != nil {
		return err
	}
	return v.ask(ctx, q, func(s *solve.Solver) error {
		if g := v.grants[r]; g.allows(s, t.object, t.user) {
			return allowed(s, g)
		}
		return nil
	})
}

func (v *service) check(ctx context.Context, t tuple, given ...tuple) (allowed bool, err error) {
	err = v.judge(ctx, t, given, func(*solve.Solver, *grants) error {
		allowed = true
		return nil
	})
	return allowed, err
}

// why returns nothing if the tuple does not follow. The service must have the option solve.Explain.
func (v *service) why(ctx context.Context, t tuple, given ...tuple) (lines []string, err error) {
	err = v.judge(ctx, t, given, func(s *solve.Solver, g *grants) (err error) {
		lines, err = v.explain(s, g, t.object, t.user)
		return err
	})
	return lines, err
}

func (v *service) listObjects(ctx context.Context, user, name, of string, given ...tuple) (objects []string, err error) {
	r, err := v.relation(of, name)
	if err != nil {
		return nil, err
	}
	q, err := v.about(user, given)
	if err != nil {
		return nil, err
	}
	err = v.ask(ctx, q, func(s *solve.Solver) error {
		objects = v.grants[r].objects(s, user)
		return nil
	})
	return objects, err
}

// listUsers takes a filter such as user or group#member. If the users include a wildcard, it does not cover the exceptions.
func (v *service) listUsers(ctx context.Context, filter, name, object string, given ...tuple) (users, exceptions []string, err error) {
	r, err := v.relationOn(object, name)
	if err != nil {
		return nil, nil, err
	}
	k, q := kind{}, question{given: given}
	if k.of, k.relation, _ = strings.Cut(filter, "#"); k.relation != "" {
		q.sets = func(s *solve.Solver) []string { return v.setsNear(s, object, k) }
	}
	if err := v.checkKind(k); err != nil {
		return nil, nil, err
	}
	err = v.ask(ctx, q, func(s *solve.Solver) error {
		users, exceptions = usersOf(s, v.grants[r].holds, object, k), usersOf(s, v.grants[r].excepted, object, k)
		return nil
	})
	return users, exceptions, err
}
