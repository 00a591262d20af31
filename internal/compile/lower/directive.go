package lower

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
)

func (l *lowerer) reject(d *ir.Directive, format string, args ...any) {
	problem := &fault.Error{Site: d.Site, Err: fault.New(fault.ErrDirective, "%s: "+format, append([]any{d}, args...)...)}
	if d.Rule != nil {
		problem.Rule = d.Rule.Label()
	}
	l.problems.Add(problem)
}

// sortDirectives checks the directives about rules and files them by rule.
func (l *lowerer) sortDirectives(directives []*ir.Directive) {
	for i, d := range directives {
		if d == nil {
			l.problems.Add(&fault.Error{Err: fault.New(fault.ErrDirective, "directive %d is a zero Directive; make it with a function of package order", i)})
			continue
		}
		if d.Kind >= ir.Index || !l.knows(d, d.Rule) || !l.consistent(d) {
			continue
		}
		if l.schedules[d.Rule] = append(l.schedules[d.Rule], d); d.Kind == ir.Before {
			l.schedules[d.Other] = append(l.schedules[d.Other], d)
			l.Before = append(l.Before, [2]*ir.Rule{d.Rule, d.Other})
		}
	}
}

func (l *lowerer) knows(d *ir.Directive, r *ir.Rule) bool {
	_, ok := l.schedules[r]
	if r == nil {
		l.reject(d, "a rule is nil; build each rule before the directives that name it")
	} else if !ok {
		l.reject(d, "rule %s is not in the program; add it to the set, or drop the directive", r.Label())
	}
	return ok
}

// consistent reports whether d makes sense beside the directives before it.
func (l *lowerer) consistent(d *ir.Directive) bool {
	before := len(l.problems)
	for _, old := range l.schedules[d.Rule] {
		if old.Kind == ir.FIFO && d.Kind == ir.LIFO || old.Kind == ir.LIFO && d.Kind == ir.FIFO ||
			old.Kind == ir.Join && d.Kind == ir.Join && !slices.Equal(old.Positions, d.Positions) {
			l.reject(d, "it contradicts %s; keep one of them", old)
		}
	}
	switch d.Kind {
	case ir.By:
		d.Key.Walk(func(t *ir.Term) {
			if t == nil || t.User.Missing() || d.Order == nil {
				l.reject(d, "its key or comparator is nil; pass a term and a function such as cmp.Compare")
			}
		})
	case ir.Before:
		if !l.knows(d, d.Other) {
			return false
		}
		if path := l.sequence(d.Other, d.Rule, map[*ir.Rule]bool{}); path != nil {
			l.reject(d, "it closes the cycle %s before %s; drop one of those directives", d.Rule.Label(), strings.Join(path, " before "))
		}
	case ir.Join:
		for i, at := range d.Positions {
			if at < 0 || at >= len(d.Rule.Body) || slices.Contains(d.Positions[:i], at) {
				l.reject(d, "position %d is repeated or not among the rule's %d premises; count them from 0", at, len(d.Rule.Body))
			}
		}
	default:
	}
	return len(l.problems) == before
}

// sequence returns a chain of Before directives from one rule to another, or nil.
func (l *lowerer) sequence(from, to *ir.Rule, seen map[*ir.Rule]bool) []string {
	if from == to {
		return []string{to.Label()}
	}
	seen[from] = true
	for _, d := range l.schedules[from] {
		if d.Kind == ir.Before && !seen[d.Other] {
			if path := l.sequence(d.Other, to, seen); path != nil {
				return append([]string{from.Label()}, path...)
			}
		}
	}
	return nil
}

// schedule applies a directive to the rule whose body is s.
func (s *scope) schedule(d *ir.Directive) {
	switch d.Kind {
	case ir.By:
		usable := true
		d.Key.Walk(func(t *ir.Term) {
			if _, bound := s.find(t); !bound && t.Kind != ir.Constant && t.Kind != ir.Apply {
				usable = false
				s.reject(d, "the rule does not bind %s; order it by a term over its own variables", t)
			}
		})
		if usable {
			s.items = nil
			key := s.value(d.Key)
			s.Ranks = append(s.Ranks, Rank{s.items, key, d.Order, d})
		}
	case ir.FIFO, ir.LIFO:
		s.Arrival = d
	case ir.Join:
		s.Join = d
	default:
		s.Sequenced = true
	}
}

// attachHints checks the directives about relations and files them by relation.
func (l *lowerer) attachHints(directives []*ir.Directive) {
	for _, d := range directives {
		if d == nil || d.Kind < ir.Index {
			continue
		}
		n, ok := l.Numbers[d.Relation]
		if !ok {
			l.reject(d, "no rule of the program mentions the relation; drop the directive")
			continue
		}
		r := l.Relations[n]
		for _, old := range r.Hints {
			if old.Kind != ir.Index && d.Kind != ir.Index && old.Kind != d.Kind {
				l.reject(d, "it contradicts %s; keep one of them", old)
			}
		}
		for _, c := range d.Positions {
			if c < 0 || c >= len(r.Columns) || !r.Columns[c].IsKey() {
				l.reject(d, "%s has no discrete column %d; count all its columns from 0", r.Name, c)
			}
		}
		r.Hints = append(r.Hints, d)
	}
}
