package main

import (
	"fmt"
	"maps"
	"slices"
)

// A term is a constructor and its arguments, or else a variable, which may be bound.
type term struct {
	constructor string
	arguments   []*term
	bound       *term
}

func apply(constructor string, arguments ...*term) *term { return &term{constructor, arguments, nil} }

func (t *term) resolve() *term {
	for t.bound != nil {
		t = t.bound
	}
	return t
}

func (t *term) mentions(v *term) bool {
	t = t.resolve()
	return t == v || slices.ContainsFunc(t.arguments, func(u *term) bool { return u.mentions(v) })
}

func (t *term) format(names map[*term]string, argument bool) string {
	switch t = t.resolve(); t.constructor {
	case "":
		if n := len(names); names[t] == "" && n < 26 {
			names[t] = string(rune('a' + n))
		} else if names[t] == "" {
			names[t] = fmt.Sprint("t", n)
		}
		return names[t]
	case ",":
		return "(" + t.arguments[0].format(names, false) + ", " + t.arguments[1].format(names, false) + ")"
	case "->":
		text := t.arguments[0].format(names, true) + " -> " + t.arguments[1].format(names, false)
		if argument {
			return "(" + text + ")"
		}
		return text
	}
	return t.constructor
}

// milner infers types by Robinson's unification, and generalizes at each let where
// the example copies.
type milner struct{ failed bool }

func (m *milner) unify(s, t *term) *term {
	switch s, t = s.resolve(), t.resolve(); {
	case s == t:
	case s.constructor == "" && !t.mentions(s):
		s.bound = t
	case t.constructor == "" && !s.mentions(t):
		t.bound = s
	case s.constructor != t.constructor:
		m.failed = true
	default:
		for n := range s.arguments {
			m.unify(s.arguments[n], t.arguments[n])
		}
	}
	return s
}

// A scheme is a type whose variables are general, unless a fixed type mentions them.
type scheme struct {
	body  *term
	fixed []*term
}

func (s scheme) instance(t *term, copies map[*term]*term) *term {
	t = t.resolve()
	if slices.ContainsFunc(s.fixed, func(f *term) bool { return f.mentions(t) }) {
		return t
	}
	if copies[t] == nil {
		copies[t] = apply(t.constructor)
		for _, argument := range t.arguments {
			copies[t].arguments = append(copies[t].arguments, s.instance(argument, copies))
		}
	}
	return copies[t]
}

func (m *milner) infer(e *expr, names map[string]scheme, fixed []*term) *term {
	sub := func(n int) *term { return m.infer(e.parts[n], names, fixed) }
	v, w, inner := new(term), new(term), maps.Clone(names)
	switch e.form {
	case "name":
		if s, ok := names[e.name]; ok {
			return s.instance(s.body, map[*term]*term{})
		}
		return apply("->", apply(",", v, w), map[string]*term{"fst": v, "snd": w}[e.name])
	case "number":
		return apply("Int")
	case "true":
		return apply("Bool")
	case ",":
		return apply(",", sub(0), sub(1))
	case `\`, "rec":
		inner[e.name] = scheme{v, []*term{v}}
		body := m.infer(e.parts[0], inner, append(slices.Clip(fixed), v))
		if e.form == "rec" {
			return m.unify(v, body)
		}
		return apply("->", v, body)
	case "apply":
		m.unify(sub(0), apply("->", sub(1), v))
		return v
	case "if":
		m.unify(sub(0), apply("Bool"))
		return m.unify(sub(1), sub(2))
	case "let":
		inner[e.name] = scheme{sub(0), fixed}
		return m.infer(e.parts[1], inner, fixed)
	}
	m.unify(apply(",", sub(0), sub(1)), apply(",", apply("Int"), apply("Int")))
	return apply(map[string]string{"+": "Int", "<": "Bool"}[e.form])
}
