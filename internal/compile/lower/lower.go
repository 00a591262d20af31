package lower

import (
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/branches"
	"github.com/fpop/fpop/internal/compile/ir"
)

type lowerer struct {
	*Program
	problems  fault.List
	schedules map[*ir.Rule][]*ir.Directive
	// sound are the sources in which nothing is nil.
	sound []*ir.Rule
	// fields numbers the variables that a Union puts in records.
	fields map[*ir.Term]int
	// links are pairs of key columns that must share a dictionary although no
	// variable joins them.
	links [][2]column
}

// Lower returns the normal form of the rules, and their problems. If there are any,
// the form is only fit for finding more.
func Lower(rules []*ir.Rule, directives []*ir.Directive) (*Program, fault.List) {
	l := &lowerer{Program: &Program{Numbers: map[*ir.Relation]int{}}, schedules: map[*ir.Rule][]*ir.Directive{}, fields: map[*ir.Term]int{}}
	for i, r := range rules {
		if r == nil {
			l.problems.Add(&fault.Error{Err: fault.New(fault.ErrInvalid,
				"entry %d of the rule set is nil; build each rule before the set that lists it", i)})
		} else if _, seen := l.schedules[r]; !seen {
			l.Sources, l.schedules[r] = append(l.Sources, r), nil
		}
	}
	l.sortDirectives(directives)
	l.sound = slices.DeleteFunc(slices.Clone(l.Sources), func(r *ir.Rule) bool { return !l.wellFormed(r) })
	for _, r := range l.sound {
		l.source(r)
	}
	l.attachHints(directives)
	l.assignDicts()
	return l.Program, l.problems
}

func (l *lowerer) fail(r *ir.Rule, kind error, format string, args ...any) {
	l.problems.Add(r.Blame(fault.New(kind, format, args...)))
}

// number returns the number of a relation, giving it one if need be.
func (l *lowerer) number(r *ir.Relation) int {
	n, ok := l.Numbers[r]
	if !ok {
		n = len(l.Relations)
		l.Numbers[r], l.Relations = n, append(l.Relations, &Relation{Relation: r})
		if r.Kind != ir.Ordinary {
			l.links = append(l.links, [2]column{{n, 0}, {n, 1}})
		}
		if r.Kind == ir.Partition {
			l.links = append(l.links, [2]column{{n, 0}, {l.number(r.Universe), 0}})
		}
	}
	return n
}

// wellFormed reports whether nothing in r is nil or left out.
func (l *lowerer) wellFormed(r *ir.Rule) bool {
	before := len(l.problems)
	if len(r.Heads) == 0 {
		l.fail(r, fault.ErrInvalid, "it concludes nothing; give Then at least one atom")
	}
	for _, top := range slices.Concat(r.Body, r.Heads) {
		top.Walk(func(p *ir.Premise) {
			if p == nil {
				l.fail(r, fault.ErrInvalid, "a premise or head is nil or a zero Atom; make atoms with a relation's At method")
			} else if p.User.Missing() {
				l.fail(r, fault.ErrInvalid, "the function in %s is nil; set it before building the rule", p)
			}
		})
		top.WalkTerms(func(t *ir.Term) {
			if t == nil {
				l.fail(r, fault.ErrInvalid, "a term in %s is nil or a zero Var; make variables with rule.NewVar", top)
			} else if t.User.Missing() {
				l.fail(r, fault.ErrInvalid, "the function in %s is nil; set it before building the rule", t)
			}
		})
	}
	return len(l.problems) == before
}

func (l *lowerer) source(r *ir.Rule) {
	if problems := branches.CheckScopes(r); len(problems) > 0 {
		for _, problem := range problems {
			l.problems.Add(r.Blame(problem))
		}
		return
	}
	for _, head := range r.Heads {
		if head.Relation.Kind == ir.Partition {
			l.split(r, head)
		} else {
			l.rule(r, r.Body, head, l.schedules[r])
		}
	}
}

// rule adds the rules for one head, and blames their problems on source.
func (l *lowerer) rule(source *ir.Rule, body []*ir.Premise, head *ir.Premise, schedule []*ir.Directive) {
	clauses, err := branches.Expand(branches.Rule{
		Label: source.Label(), Body: body, Head: head, Schedule: schedule,
		Recursive: sync.OnceValue(func() map[*ir.Relation]bool { return l.dependents(head.Relation) }),
	})
	if err != nil {
		l.problems.Add(source.Blame(err))
		return
	}
	for _, c := range clauses {
		if c.Head == head {
			l.clause(source, c, schedule)
		} else {
			l.clause(source, c, nil)
		}
	}
}

// dependents returns r and the relations that are concluded from it, however indirectly.
func (l *lowerer) dependents(r *ir.Relation) map[*ir.Relation]bool {
	readers := map[*ir.Relation][]*ir.Rule{}
	for _, source := range l.sound {
		for _, p := range source.Body {
			p.Walk(func(p *ir.Premise) { readers[p.Relation] = append(readers[p.Relation], source) })
		}
	}
	found := map[*ir.Relation]bool{r: true}
	for queue := []*ir.Relation{r}; len(queue) > 0; queue = queue[1:] {
		for _, source := range readers[queue[0]] {
			for _, head := range source.Heads {
				if !found[head.Relation] {
					found[head.Relation], queue = true, append(queue, head.Relation)
				}
			}
		}
	}
	return found
}

// clause adds one rule.
func (l *lowerer) clause(source *ir.Rule, c branches.Clause, schedule []*ir.Directive) {
	b := &builder{lowerer: l, Rule: &Rule{Source: source}, rises: c.Rises}
	top := b.newScope(nil, c.Body)
	for _, p := range c.Body {
		b.position = c.Positions[p]
		top.premise(p)
	}
	b.Body = top.finish()
	top.items = nil
	b.Head = top.head(c.Head)
	b.Finish = top.items
	for _, d := range schedule {
		top.schedule(d)
	}
	l.Relations[b.Head.Rel].Derived = true
	l.Rules = append(l.Rules, b.Rule)
}

// builder lowers one rule.
type builder struct {
	*lowerer
	*Rule
	position int
	rises    func(*ir.Relation, ir.Column) bool
}

func (b *builder) refuse(kind error, format string, args ...any) {
	b.fail(b.Source, kind, format, args...)
}

func (b *builder) newVar(v Variable) Var {
	v.Dict = NoDict
	b.Vars = append(b.Vars, v)
	return Var(len(b.Vars) - 1)
}
