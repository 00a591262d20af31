package split

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// rewriter turns the rules of a stratum into those of a plan.
type rewriter struct {
	*placement
	*Plan
	// parts numbers those that rules share.
	parts map[Part]int
}

func newRewriter(pl *placement) *rewriter {
	w := &rewriter{pl, &Plan{Program: &lower.Program{Sources: pl.program.Sources, Dicts: pl.program.Dicts}}, map[Part]int{}}
	for _, n := range pl.stratum.Relations {
		w.part(Part{Owned, n, pl.columns[n]})
	}
	return w
}

func (w *rewriter) declare(part Part, r *lower.Relation) int {
	if part.Role != Input {
		w.Stratum.Relations = append(w.Stratum.Relations, len(w.Parts))
	}
	w.Parts, w.Relations = append(w.Parts, part), append(w.Relations, r)
	return len(w.Parts) - 1
}

// like declares a part with the columns of a relation.
func (w *rewriter) like(part Part, r *lower.Relation) int {
	declared := r.Relation
	if part.Role != Input && part.Role != Owned {
		declared = new(*declared)
		declared.Hidden = true
	}
	return w.declare(part, &lower.Relation{Relation: declared, Dicts: r.Dicts, Hints: r.Hints, Derived: part.Role != Input})
}

func (w *rewriter) part(part Part) int {
	if _, ok := w.parts[part]; !ok {
		w.parts[part] = w.like(part, w.program.Relations[part.Relation])
	}
	return w.parts[part]
}

// add rewrites a rule, whose atoms are of original relations, to conclude a part.
func (w *rewriter) add(origin, r *lower.Rule, head int) {
	anchor := w.anchorFor(origin, r)
	made := *r
	made.Head, made.Body = new(*r.Head), nil
	made.Head.Rel = head
	joined := w.addLinks(origin, r, anchor)
	confining := w.confining(r, anchor, joined)
	for _, it := range r.Body {
		if both, ok := joined[it]; it == confining {
			made.Body = append(made.Body, new(*it))
			made.Body[len(made.Body)-1].Rel = w.part(Part{Input, it.Rel, slices.Index(it.Keys, anchor)})
		} else if !ok {
			made.Body = append(made.Body, w.item(origin, it, anchor))
		} else if both != nil {
			made.Body = append(made.Body, both)
		}
	}
	column := w.Parts[head].Column
	route := Route{Origin: origin, Stands: r == origin, Links: r != origin, Sends: column < 0 || made.Head.Keys[column] != anchor, Outbox: -1}
	route.Confined = slices.ContainsFunc(made.Atoms(), func(atom *lower.Item) bool {
		return w.Parts[atom.Rel].Role != Input && w.Parts[atom.Rel].Column >= 0
	})
	if route.Sends {
		route.Outbox = w.like(Part{Outgoing, w.Parts[head].Relation, Here}, w.Relations[head])
		defer w.addCopy(origin, route.Outbox, head)
	}
	// Few values that two facts of a recursion make are improvements, so it pays to sift before routing.
	if route.Sends && len(r.Head.Values) > 0 && w.ownAtoms(&made) > 1 {
		made.Head.Rel, route.Sends, route.Outbox = route.Outbox, false, -1
	}
	w.Rules, w.Routes = append(w.Rules, &made), append(w.Routes, route)
}

// anchorFor is the placement's choice, or for the join of a link a variable of both its atoms.
func (w *rewriter) anchorFor(origin, r *lower.Rule) lower.Var {
	if r == origin {
		anchor, _ := w.anchor(r)
		return anchor
	}
	a, b, best := r.Body[0], r.Body[1], noAnchor
	for _, v := range a.Keys {
		if slices.Contains(b.Keys, v) && r.Vars[v].Const == nil && (best == noAnchor || w.owns(a, v) && w.owns(b, v)) {
			best = v
		}
	}
	return best
}

// addLinks adds a rule for each link, and returns what takes the place of the atoms that those join.
func (w *rewriter) addLinks(origin, r *lower.Rule, anchor lower.Var) map[*lower.Item]*lower.Item {
	joined := map[*lower.Item]*lower.Item{}
	for _, atom := range r.Atoms() {
		link := w.link(r, atom, anchor)
		if _, taken := joined[link]; taken || link == nil || !w.spread(atom.Rel) || slices.Contains(atom.Keys, anchor) {
			continue
		}
		first, both := w.linked(r, atom, link, anchor)
		joined[first[0]], joined[first[1]] = both, nil
		w.add(origin, &lower.Rule{Source: r.Source, Vars: r.Vars, Body: first, Head: both}, both.Rel)
	}
	return joined
}

// item returns a copy of an item whose atoms read parts.
func (w *rewriter) item(origin *lower.Rule, it *lower.Item, anchor lower.Var) *lower.Item {
	made := new(*it)
	made.Body = nil
	for _, inner := range it.Body {
		made.Body = append(made.Body, w.item(origin, inner, anchor))
	}
	if it.Kind != lower.Atom {
		return made
	}
	part := Part{Input, it.Rel, Everywhere}
	if c := slices.Index(it.Keys, anchor); c >= 0 && w.spread(it.Rel) {
		part.Column = c
	}
	if w.own(it.Rel) {
		owned := Part{Owned, it.Rel, w.columns[it.Rel]}
		if part.Role = Copied; w.owns(it, anchor) {
			part = owned
		} else if _, known := w.parts[part]; !known {
			w.addCopy(origin, w.part(owned), w.part(part))
		}
	}
	made.Rel = w.part(part)
	return made
}

// confining returns a small atom to place by the anchor, if nothing else keeps a rule to the anchor's
// shard. Otherwise each shard would find every instance, and a negation could look in the wrong one.
func (w *rewriter) confining(r *lower.Rule, anchor lower.Var, joined map[*lower.Item]*lower.Item) *lower.Item {
	atoms := slices.DeleteFunc(r.Atoms(), func(atom *lower.Item) bool {
		return !slices.Contains(atom.Keys, anchor) || w.program.Relations[atom.Rel].Blocks()
	})
	if len(atoms) == 0 || len(joined) > 0 || slices.ContainsFunc(atoms, func(atom *lower.Item) bool { return w.spread(atom.Rel) }) {
		return nil
	}
	return atoms[0]
}

// ownAtoms counts those of a rewritten rule that read what the stratum concludes.
func (w *rewriter) ownAtoms(r *lower.Rule) (n int) {
	eachAtom(r, func(atom *lower.Item) {
		if w.Parts[atom.Rel].Role != Input {
			n++
		}
	})
	return n
}

// addCopy adds the rule that sends the facts of one part to another.
func (w *rewriter) addCopy(origin *lower.Rule, from, to int) {
	r, of := &lower.Rule{Source: origin.Source}, w.Relations[from]
	atom := &lower.Item{Kind: lower.Atom, Rel: from, Source: origin.Head.Source}
	for _, column := range of.Columns {
		v := lower.Var(len(r.Vars))
		if r.Vars = append(r.Vars, lower.Variable{Type: column.Type, Dict: lower.NoDict, Output: !column.IsKey()}); column.IsKey() {
			atom.Keys, r.Vars[v].Dict = append(atom.Keys, v), of.Dicts[column.Place]
		} else {
			atom.Values = append(atom.Values, v)
		}
	}
	r.Body, r.Head = []*lower.Item{atom}, new(*atom)
	r.Head.Rel = to
	w.Rules, w.Routes = append(w.Rules, r), append(w.Routes, Route{Origin: origin, Sends: true, Outbox: -1})
}

func (w *rewriter) finish() *Plan {
	w.Kind, w.Stratum.Rules = Pivot, w.Rules
	for i, r := range w.Rules {
		reads := w.ownAtoms(r) > 0
		flushes := len(r.Body) == 1 && r.Body[0].Kind == lower.Atom && w.Parts[r.Body[0].Rel].Role == Outgoing
		w.Stratum.Recursive = w.Stratum.Recursive || reads
		if reads && !flushes && (w.Routes[i].Sends || w.Parts[r.Head.Rel].Role != Owned) {
			w.Kind = Exchange
		}
	}
	return w.Plan
}
