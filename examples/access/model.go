package main

import (
	"fmt"
	"iter"
	"strings"
	"unicode"
)

// model is the types of object, and the relations that users can have to each.
type model struct {
	types     map[string]bool
	relations []*relation
	named     map[[2]string]*relation // by type and name
}

// relation is one define.
type relation struct {
	of, name string
	offset   int // in the model's text
	body     *expression
	// direct is the users that a tuple may give it to.
	direct []kind
}

func (r *relation) String() string { return r.of + "#" + r.name }

// kind is a sort of user: user, user:* or group#member.
type kind struct {
	of, relation string
	wildcard     bool
}

func (k kind) String() string {
	switch {
	case k.wildcard:
		return k.of + ":*"
	case k.relation != "":
		return k.of + "#" + k.relation
	default:
		return k.of
	}
}

type operator int

const (
	direct    operator = iota // [kind]
	computed                  // name
	inherited                 // name from via
	or
	and
	butNot
)

type expression struct {
	operator
	offset    int
	kind      kind
	name, via string
	operands  []*expression
}

// leaves yields what e is made of, each with the strictest operator that it is an operand of:
// butNot if it is subtracted, else and if another operand can overrule it, else or.
func (e *expression) leaves() iter.Seq2[*expression, operator] {
	return func(yield func(*expression, operator) bool) { e.walk(or, yield) }
}

func (e *expression) walk(under operator, yield func(*expression, operator) bool) bool {
	if e.operator < or {
		return yield(e, under)
	}
	for i, operand := range e.operands {
		inner := e.operator
		if inner == butNot && i == 0 {
			inner = and
		}
		if !operand.walk(max(under, inner), yield) {
			return false
		}
	}
	return true
}

// step is a way to have a relation by having another, on the same object or on the user of a tuple.
type step struct {
	to *relation
	// via is the tuple's relation and kind its user, unless via is nil.
	via  *relation
	kind kind
}

// steps returns those that a leaf of r stands for.
func (m *model) steps(r *relation, leaf *expression) (steps []step) {
	switch {
	case leaf.operator == computed:
		steps = append(steps, step{to: m.named[[2]string{r.of, leaf.name}]})
	case leaf.operator == inherited:
		via := m.named[[2]string{r.of, leaf.via}]
		for _, parent := range via.direct {
			if to := m.named[[2]string{parent.of, leaf.name}]; to != nil {
				steps = append(steps, step{to, via, parent})
			}
		}
	case leaf.kind.relation != "":
		steps = append(steps, step{m.named[[2]string{leaf.kind.of, leaf.kind.relation}], r, leaf.kind})
	}
	return steps
}

func (m *model) relation(of, name string) (*relation, error) {
	if r := m.named[[2]string{of, name}]; r != nil {
		return r, nil
	}
	if err := m.checkKind(kind{of: of}); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("type %s has no relation %q; check the spelling, or define it in the model", of, name)
}

func (m *model) checkKind(k kind) (err error) {
	if !m.types[k.of] {
		return fmt.Errorf("there is no type %q; check the spelling, or add it to the model", k.of)
	}
	if k.relation != "" {
		_, err = m.relation(k.of, k.relation)
	}
	return err
}

// parseUser takes apart user:anne, user:* or group:eng#member. The object is all but the relation.
func parseUser(text string) (object string, k kind, err error) {
	object, relation, isSet := strings.Cut(text, "#")
	of, id, _ := strings.Cut(object, ":")
	unfit := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	if of == "" || id == "" || strings.Contains(id, ":") || strings.ContainsFunc(text, unfit) || isSet && (relation == "" || id == "*") {
		return "", k, fmt.Errorf("%q is no user; write type:id, type:* or type:id#relation, without spaces", text)
	}
	return object, kind{of, relation, id == "*"}, nil
}

// parseObject returns the type of document:plan.
func parseObject(text string) (of string, err error) {
	_, k, err := parseUser(text)
	if err != nil || k.wildcard || k.relation != "" {
		return "", fmt.Errorf("%q is no object; write type:id, without spaces", text)
	}
	return k.of, nil
}

// covers reports whether a wildcard stands for a user. None stands for a set of users.
func covers(wildcard, user string) bool {
	return strings.HasPrefix(user, strings.TrimSuffix(wildcard, "*")) && !strings.Contains(user, "#")
}
