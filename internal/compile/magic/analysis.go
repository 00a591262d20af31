package magic

import (
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/strata"
	"github.com/fpop/fpop/internal/store"
)

// Analysis is what all the forms of a program start from. It is safe to share.
type Analysis struct {
	*lower.Program
	home  []*stratum      // by relation
	rules [][]*lower.Rule // likewise

	mu        sync.Mutex
	adornings map[Pattern]*adorning
}

type stratum struct {
	*strata.Stratum
	// obstacle says why it can only be solved whole, if so.
	obstacle string
	// flat says that there is no recursion in it or below, and copies that no rule there joins or calls the user.
	flat, copies bool
	// ordered says that it has a lattice, so that the order of work matters.
	ordered bool
}

// Analyze takes a program that has compiled.
func Analyze(p *lower.Program) *Analysis {
	a := &Analysis{Program: p, home: make([]*stratum, len(p.Relations)), rules: make([][]*lower.Rule, len(p.Relations)), adornings: map[Pattern]*adorning{}}
	ordered, _ := strata.Stratify(p)
	for _, of := range ordered {
		s := &stratum{Stratum: of, flat: !of.Recursive, copies: !of.Recursive}
		for _, n := range of.Relations {
			a.home[n] = s
			s.note(p.Relations[n])
		}
		for _, r := range of.Rules {
			a.rules[r.Head.Rel] = append(a.rules[r.Head.Rel], r)
			s.copies = s.copies && len(r.Atoms()) <= 1
			lower.Walk(slices.Concat(r.Body, r.Finish), func(it *lower.Item) {
				if s.copies = s.copies && !it.Calls && it.Body == nil; it.Kind == lower.Atom && a.home[it.Rel] != nil {
					s.flat, s.copies = s.flat && a.home[it.Rel].flat, s.copies && a.home[it.Rel].copies
				}
			})
		}
	}
	return a
}

func (s *stratum) note(r *lower.Relation) {
	if r.Blocks() {
		s.obstacle = "blocks cannot be found in part"
	} else if !r.Derived {
		s.obstacle = "no rule concludes it"
	}
	for _, order := range r.Orders {
		if s.ordered = true; s.Recursive && order.Traits().Widens {
			s.obstacle = "a widened value depends on all the work before it"
		}
	}
}

// Narrow returns the pattern whose form answers a goal, which binds no more columns than the
// goal does. If there is none, it says why.
func (a *Analysis) Narrow(goal Pattern) (narrowed Pattern, obstacle string) {
	found := a.adorned(goal)
	if found.obstacle != "" {
		return goal, found.obstacle
	}
	return found.nodes[0].Pattern, ""
}

func (a *Analysis) adorned(goal Pattern) *adorning {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.adornings[goal] == nil {
		a.adornings[goal] = a.adorn(goal)
	}
	return a.adornings[goal]
}

// own reports whether an item is an atom in the stratum of a rule's head.
func (a *Analysis) own(r *lower.Rule, it *lower.Item) bool {
	return it.Kind == lower.Atom && a.home[it.Rel] == a.home[r.Head.Rel]
}

// calls returns a rule's atoms, at any depth, that are in its own stratum.
func (a *Analysis) calls(r *lower.Rule) (atoms []*lower.Item) {
	lower.Walk(r.Body, func(it *lower.Item) {
		if a.own(r, it) {
			atoms = append(atoms, it)
		}
	})
	return atoms
}

// usable returns the columns of a pattern that its rules can make use of. If they disagree, the
// recursive ones decide, and the others are run whole.
func (a *Analysis) usable(p Pattern) store.Mask {
	all, recursive, some := p.Bound, p.Bound, store.Mask(0)
	for _, r := range a.rules[p.Relation] {
		passed := passed(r)
		if all, some = all&passed, some|passed; a.calls(r) != nil {
			recursive &= passed
		}
	}
	if all != 0 {
		return all
	}
	return recursive & some
}

// passed returns the key columns of a rule's head that are constants or keys of its premises.
func passed(r *lower.Rule) (columns store.Mask) {
	known := newBound(r)
	for _, atom := range r.Atoms() {
		known.add(atom.Keys)
	}
	for range r.Body {
		for _, it := range r.Body {
			if aliases(r, it) && slices.ContainsFunc(it.Args, known.has) {
				known.add(it.Args)
			}
		}
	}
	return known.columns(r.Head)
}

// aliases reports whether an item equates two variables of which either may be bound first.
func aliases(r *lower.Rule, it *lower.Item) bool {
	return it.Kind == lower.Same && it.Order == nil && !r.Vars[it.Args[0]].Output && !r.Vars[it.Args[1]].Output
}
