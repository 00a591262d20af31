package magic

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// rewriter makes one form.
type rewriter struct {
	*Analysis
	form   *Form
	policy Policy
	// numbers has the relations of the form so far, and unnarrowed the rules that it runs whole.
	numbers    map[label]int
	unnarrowed map[*lower.Rule]bool
}

// Rewrite returns the form of a pattern that [Analysis.Narrow] has given.
func (a *Analysis) Rewrite(p Pattern, policy Policy) *Form {
	w := &rewriter{Analysis: a, policy: policy, numbers: map[label]int{}, unnarrowed: map[*lower.Rule]bool{}}
	w.form = &Form{Program: &lower.Program{Sources: a.Sources, Dicts: a.Dicts, Before: a.Before}, Pattern: p, Kinds: map[*lower.Rule]Kind{}}
	w.form.Seeds, w.form.Answers = w.relation(seeds, p), w.relation(facts, Pattern{Relation: p.Relation})
	if f := a.factoring(p); f != nil && (!f.speculative || !policy.Cautious) {
		w.factor(f)
	} else {
		w.guard(a.adorned(p).nodes)
	}
	return w.form
}

// guard makes each rule wait for a demand for its head, and pass demands on to its premises.
func (w *rewriter) guard(nodes []*node) {
	start := w.copying(w.form.Seeds, w.form.Relation)
	w.add(start, start.Body, w.atom(start, w.relation(demand, nodes[0].Pattern), start.Head.Keys, nil))
	for _, n := range nodes {
		alone := !slices.ContainsFunc(nodes, func(other *node) bool { return other != n && other.Relation == n.Relation })
		for _, c := range w.clauses(n.Pattern) {
			keys := pick(c.Head.Keys, n.Bound)
			wanted := w.atom(c.Rule, w.relation(demand, n.Pattern), keys, nil)
			body := w.narrow(c, wanted, n)
			// A premise with the same keys in the same table was in demand itself.
			if !alone || !slices.ContainsFunc(body, func(it *lower.Item) bool {
				return it.Kind == lower.Atom && it.Rel == w.relation(facts, Pattern{Relation: n.Relation}) && slices.Equal(pick(it.Keys, n.Bound), keys)
			}) {
				body = slices.Insert(body, 0, wanted)
			}
			w.conclude(c, body, w.relation(facts, Pattern{Relation: n.Relation}))
		}
	}
}

// clause is a rule of the original program, or one that copies from a relation of the form.
type clause struct {
	*lower.Rule
	kind Kind
}

// clauses returns all that concludes facts of a pattern. A rule that cannot use the pattern's
// keys is run whole, once, into a relation that the result copies from.
func (w *rewriter) clauses(p Pattern) (clauses []clause) {
	whole := Pattern{Relation: p.Relation}
	for _, r := range w.rules[p.Relation] {
		if w.calls(r) != nil || p.Bound&^passed(r) == 0 {
			clauses = append(clauses, clause{Rule: r})
		} else if c := (clause{Rule: r}); !w.unnarrowed[r] {
			w.unnarrowed[r] = true
			w.conclude(c, w.narrow(c, nil, nil), w.relation(exits, whole))
		}
	}
	if !w.Relations[p.Relation].Hidden {
		clauses = append(clauses, clause{w.copying(w.relation(inserted, whole), p.Relation), Copy})
	}
	if n, ok := w.numbers[label{exits, whole}]; ok {
		clauses = append(clauses, clause{w.copying(n, p.Relation), Copy})
	}
	return clauses
}

// narrow returns the body of a clause on the relations of the form, and adds the rules that ask
// for what it reads. Start binds the keys that are wanted; it and the caller may be nil.
func (w *rewriter) narrow(c clause, start *lower.Item, caller *node) (body []*lower.Item) {
	if c.kind == Copy {
		return slices.Clone(c.Body)
	}
	var prefix []*lower.Item
	var known []lower.Var
	if start != nil {
		prefix, known = []*lower.Item{start}, start.Outputs()
	}
	steps, _ := w.sideways(c.Rule, without(c.Body, start), known)
	replaced := map[*lower.Item][]*lower.Item{start: {start}}
	for _, s := range steps {
		replaced[s.Item] = w.step(c.Rule, s, prefix, caller)
		if aliases(c.Rule, s.Item) && !s.before.hasAll(s.Args) {
			prefix = append(prefix, binding(s))
		} else {
			prefix = append(prefix, replaced[s.Item]...)
		}
	}
	for _, it := range c.Body {
		body = append(body, replaced[it]...)
	}
	return body
}

// binding returns an equation as the definition of the side that is not bound yet.
func binding(s step) *lower.Item {
	it := *s.Item
	if it.Binds = true; s.before.has(it.Args[0]) {
		it.Args = []lower.Var{it.Args[1], it.Args[0]}
	}
	return &it
}

// step returns what stands for an item: the item, after any conditions that its relations are
// complete where it looks. It asks for their facts wherever the prefix holds.
func (w *rewriter) step(r *lower.Rule, s step, prefix []*lower.Item, caller *node) (items []*lower.Item) {
	numbers := map[*lower.Item]int{}
	for _, at := range w.sites(r, s) {
		whole, via := Pattern{Relation: at.atom.Rel}, renumbered(at.via, numbers)
		if w.own(r, at.atom) {
			numbers[at.atom] = w.relation(facts, whole)
			w.recur(r, at.atom, slices.Concat(prefix, via), caller)
			continue
		}
		p, narrowed := w.earlier(r, at)
		if !narrowed {
			numbers[at.atom] = w.relation(given, whole)
			continue
		}
		keys := pick(at.atom.Keys, p.Bound)
		w.add(r, slices.Concat(prefix, via), w.atom(r, w.ask(asks, p, w.relation(asked, p), -1), keys, nil))
		numbers[at.atom] = w.relation(answered, p)
		// A plain fact is true whenever it appears. A value, or the lack of a fact, is only right once it has been asked for.
		if done := w.atom(r, w.relation(asked, p), keys, nil); via != nil {
			items = append(items, forAll(s.before, renumbered(at.via, numbers), done))
		} else if at.atom != s.Item || len(at.atom.Values) > 0 {
			items = append(items, done)
		}
	}
	return append(items, renumbered([]*lower.Item{s.Item}, numbers)...)
}

// earlier returns the pattern by which to ask for an atom of an earlier stratum, unless it is to be read whole.
func (w *rewriter) earlier(r *lower.Rule, at site) (p Pattern, narrowed bool) {
	// A recursion asks again at each step. That is not worth it for what takes one pass to copy,
	// and it upsets the order of work on a lattice, which only another recursion is worth.
	from, of := w.home[r.Head.Rel], w.home[at.atom.Rel]
	if from.Recursive && (of.copies || from.ordered && of.flat) || w.policy.Whole(at.atom.Rel) {
		return p, false
	}
	p, obstacle := w.Narrow(Pattern{at.atom.Rel, at.bound})
	return p, obstacle == ""
}

// recur passes a demand on within the stratum.
func (w *rewriter) recur(r *lower.Rule, atom *lower.Item, prefix []*lower.Item, caller *node) {
	callee := caller.callees[atom]
	keys := pick(atom.Keys, callee.Bound)
	if callee == caller && slices.Equal(keys, prefix[0].Keys) {
		return
	}
	// One derivation settles a plain fact, so wider questions wait to see if it comes anyway.
	if len(r.Head.Values) == 0 && caller.Bound == store.All(len(r.Head.Keys)) && callee.Bound != store.All(len(atom.Keys)) {
		prefix[0] = w.atom(r, w.unsettled(caller.Pattern), prefix[0].Keys, nil)
	}
	w.add(r, prefix, w.atom(r, w.relation(demand, callee.Pattern), keys, nil))
}

// unsettled returns the relation of the demands for a pattern that were still unmet when all else was done.
func (w *rewriter) unsettled(p Pattern) int {
	if _, ok := w.numbers[label{unmet, p}]; !ok {
		r := w.copying(w.relation(demand, p), p.Relation)
		w.add(r, r.Body, w.atom(r, w.ask(doubts, p, w.relation(unmet, p), w.relation(facts, Pattern{Relation: p.Relation})), r.Head.Keys, nil))
	}
	return w.relation(unmet, p)
}

// ask returns the relation whose keys are passed on to another.
func (w *rewriter) ask(use use, p Pattern, to, unless int) int {
	ask := Ask{w.relation(use, p), to, unless}
	if !slices.Contains(w.form.Asks, ask) {
		w.form.Asks = append(w.form.Asks, ask)
	}
	return ask.From
}
