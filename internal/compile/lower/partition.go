package lower

import (
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/branches"
	"github.com/fpop/fpop/internal/compile/ir"
)

// SplitKind is one of the shapes that a rule for a partition can have.
type SplitKind uint8

// The shapes, for a head on s and t. The columns of each side are given.
const (
	// Seed is left(s), right(t).
	Seed SplitKind = iota
	// Label is left(c..., s, a), right(c..., t, b), Ne(a, b).
	Label
	// Step is left(c..., s, s2), right(c..., t, t2), and the partition on s2, t2.
	Step
	// Unmatched is left(c..., s, s2), Domain(t), and the partition on s2, t2 for every right(c..., t, t2).
	Unmatched
	// Domain parts nothing. Its sides are the Domain of an Unmatched, so that this is read too.
	Domain
)

// Split is a rule for a partition, cut into two sides that each concern one
// member. Each side is a hidden relation, so nothing ever lists pairs.
type Split struct {
	Source *ir.Rule
	Kind   SplitKind
	Sides  [2]int
	Domain int
}

// halves sorts the premises of a rule by the member they concern.
type halves struct {
	own      [2]ir.Vars
	premises [2][]*ir.Premise
}

func twoVariables(p *ir.Premise) bool {
	return p.Args[0].Kind == ir.Variable && p.Args[1].Kind == ir.Variable && p.Args[0] != p.Args[1]
}

// cut sorts the premises, and returns the variables that both sides bind. It
// fails if some premise concerns both members.
func (h *halves) cut(body []*ir.Premise) (shared ir.Vars, ok bool) {
	if len(h.own[0].Within(h.own[1])) > 0 {
		return nil, false
	}
	own, rest := h.own, slices.Clone(body)
	for before := -1; len(rest) != before; {
		before, ok = len(rest), true
		rest = slices.DeleteFunc(rest, func(p *ir.Premise) bool {
			left, right := len(own[0].Within(ir.Mentioned(p))) > 0, len(own[1].Within(ir.Mentioned(p))) > 0
			for side, concerned := range []bool{left, right} {
				if concerned {
					h.premises[side] = append(h.premises[side], p)
				}
			}
			ok = ok && (!left || !right)
			return left || right
		})
		if !ok {
			return nil, false
		}
		shared = ir.Mentioned(h.premises[0]...).Within(ir.Mentioned(h.premises[1]...))
		for side := range own {
			own[side] = ir.Mentioned(h.premises[side]...).Without(shared)
		}
	}
	for side, premises := range h.premises {
		// Both sides get the rest, and keep the order as written for its guards.
		h.premises[side] = slices.DeleteFunc(slices.Clone(body), func(p *ir.Premise) bool {
			return !slices.Contains(premises, p) && !slices.Contains(rest, p)
		})
	}
	return shared, true
}

// split lowers a rule whose head is a partition.
func (l *lowerer) split(r *ir.Rule, head *ir.Premise) {
	l.Relations[l.number(head.Relation)].Derived = true
	if tries := branches.MostClauses; twoVariables(head) && l.splitBranches(r, head, r.Body, &tries) {
		return
	}
	l.fail(r, fault.ErrPartition, "%s cannot be solved by refinement; give it two variables s and t, and premises that each concern only one of them, "+
		"joined at most by one premise Ne(a, b) or %s.At(a, b) on values that s and t map to, and then by common keys such as a letter; "+
		"where they map to several, write move.At(c, s, s2), %s.At(t), ForAll(move.At(c, t, t2), %[2]s.At(s2, t2))",
		head, head.Relation.Name, head.Relation.Universe.Name)
}

// splitBranches takes an Or branch by branch if the body has no shape with it whole.
func (l *lowerer) splitBranches(r *ir.Rule, head *ir.Premise, body []*ir.Premise, tries *int) bool {
	body = openOtherPartitions(ir.Conjuncts(body...), head.Relation)
	concernsBoth := func(p *ir.Premise) bool {
		return p.Kind == ir.Or && (len(ir.Mentioned(p).Within(head.Args)) == 2 || mentions(p.Body, head.Relation))
	}
	i := slices.IndexFunc(body, concernsBoth)
	if i < 0 {
		if l.splitShape(r, head, body) {
			return true
		}
		i = slices.IndexFunc(body, func(p *ir.Premise) bool { return p.Kind == ir.Or })
	}
	*tries--
	return i >= 0 && *tries > 0 && !slices.ContainsFunc(body[i].Body, func(branch *ir.Premise) bool {
		return !l.splitBranches(r, head, ir.Replace(body, i, branch), tries)
	})
}

// splitShape adds the rule if its body has one of the shapes.
func (l *lowerer) splitShape(r *ir.Rule, head *ir.Premise, body []*ir.Premise) bool {
	if i := slices.IndexFunc(body, func(p *ir.Premise) bool { return p.Kind == ir.ForAll && p.Body[1].Relation == head.Relation }); i >= 0 {
		s, t, rest := head.Args[0], head.Args[1], ir.Replace(body, i)
		return l.tryUnmatched(r, head, body[i], rest, s, t) || l.tryUnmatched(r, head, body[i], rest, t, s)
	}
	recursive := slices.ContainsFunc(body, func(p *ir.Premise) bool { return p.Relation == head.Relation })
	if !recursive && l.trySplit(r, head, Seed, body, nil) {
		return true
	}
	for i, link := range body {
		kind := Label
		if link.Relation == head.Relation {
			kind = Step
		} else if recursive || link.Kind != ir.Unequal {
			continue
		}
		rest := ir.Replace(body, i)
		if twoVariables(link) && (l.trySplit(r, head, kind, rest, link.Args) ||
			l.trySplit(r, head, kind, rest, []*ir.Term{link.Args[1], link.Args[0]})) {
			return true
		}
	}
	return false
}

// openOtherPartitions rewrites each premise on a finished partition as a
// comparison of leaders, which is the shape of a Label.
func openOtherPartitions(body []*ir.Premise, own *ir.Relation) (opened []*ir.Premise) {
	for _, p := range body {
		if p.Kind != ir.Atom || p.Relation.Kind != ir.Partition || p.Relation == own {
			opened = append(opened, p)
			continue
		}
		differ := &ir.Premise{Kind: ir.Unequal, Name: "Ne"}
		for _, member := range p.Args {
			leader := &ir.Term{Kind: ir.Variable, Name: "block", Type: member.Type}
			differ.Args = append(differ.Args, leader)
			opened = append(opened, &ir.Premise{Kind: ir.Stored, Relation: p.Relation, Args: []*ir.Term{member, leader}})
		}
		opened = append(opened, differ)
	}
	return opened
}

// trySplit adds the two sides of a rule, if the body falls apart with each of
// images on the side of the member at the same place in the head.
func (l *lowerer) trySplit(r *ir.Rule, head *ir.Premise, kind SplitKind, body []*ir.Premise, images []*ir.Term) bool {
	var h halves
	for side := range h.own {
		if h.own[side] = head.Args[side : side+1 : side+1]; kind != Seed {
			h.own[side] = append(h.own[side], images[side])
		}
	}
	shared, ok := h.cut(body)
	if !ok || kind == Seed && len(shared) > 0 {
		return false
	}
	var sides [2]ir.HiddenColumns
	for side, own := range h.own {
		for i, t := range slices.Concat(shared, own) {
			like, found := ir.KeyColumn(t, h.premises[side]...)
			if i == len(shared) || kind == Step && i > len(shared) {
				like = head.Relation.Columns[0]
			} else if !found {
				return false
			}
			sides[side].Add(t, like)
		}
	}
	split := Split{Source: r, Kind: kind}
	for side, columns := range sides {
		split.Sides[side] = l.side(r, h.premises[side], columns, h.own[side][0])
	}
	l.addSplit(head.Relation, split, len(shared))
	return true
}

// side returns a relation that has the columns wherever body holds.
func (l *lowerer) side(r *ir.Rule, body []*ir.Premise, columns ir.HiddenColumns, member *ir.Term) int {
	atom := columns.Atom(fmt.Sprintf("%s side of %s", member.Name, r.Label()))
	if len(body) == 1 && sameFacts(body[0], atom) {
		return l.number(body[0].Relation)
	}
	l.rule(r, body, atom, nil)
	return l.number(atom.Relation)
}

// addSplit files a split whose sides begin with so many letters, and shares their dictionaries.
func (l *lowerer) addSplit(r *ir.Relation, split Split, letters int) {
	partition := l.number(r)
	for c := range l.Relations[split.Sides[0]].Keys {
		l.links = append(l.links, [2]column{{split.Sides[0], c}, {split.Sides[1], c}})
		if c == letters || c > letters && split.Kind != Label {
			l.links = append(l.links, [2]column{{split.Sides[0], c}, {partition, 0}})
		}
	}
	l.Relations[partition].Splits = append(l.Relations[partition].Splits, split)
}

// sameFacts reports whether a side would be a mere copy of the relation in p.
func sameFacts(p, side *ir.Premise) bool {
	return p.Kind == ir.Atom && !p.Relation.Blocks() && len(p.Relation.Orders) == 0 && slices.Equal(p.Args, side.Args)
}
