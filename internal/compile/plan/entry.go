package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/strata"
)

// Start is what sets a rule off.
type Start uint8

// The starts.
const (
	// Whole finds every instance of the rule.
	Whole Start = iota
	// Wave finds those that use tasks from the frontier of Use's relation.
	Wave
	// Keys finds those that depend on given keys of Use's relation.
	Keys
	// Heads finds at least those that conclude given keys, or for an equivalence, given first members.
	Heads
	// Instances finds those whose atoms have given keys, as [InstanceVars] lists them.
	Instances
)

// Entry is a rule and a way to start it.
type Entry struct {
	Rule  *lower.Rule
	Start Start
	Use   strata.Use
	// Deferred plans end by queueing work, not by concluding.
	Deferred bool
	// Witnesses are atoms whose keys Emit is given as evidence. With Exact, each instance of
	// the rule is concluded exactly once.
	Witnesses []*lower.Item
	Exact     bool
}

// DefersFacts reports whether the entry can queue the changed fact itself and
// leave the joins for later, because the rule's ranks depend on it alone.
func (e *Entry) DefersFacts() bool {
	if e.Start != Wave && e.Start != Keys || e.Use.Atom != e.Use.Within {
		return false
	}
	known := e.Use.Atom.Outputs()
	has := func(v lower.Var) bool { return slices.Contains(known, v) || e.Rule.Vars[v].Const != nil }
	for _, it := range slices.Concat(e.Rule.Body, rankSteps(e.Rule)) {
		follows := it.Binds || it.Kind == lower.Compute && !slices.Contains(e.Rule.Body, it)
		if follows && all(it.Inputs(), has) {
			known = append(known, it.Outputs()...)
		}
	}
	return all(rankKeys(e.Rule), has)
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func rankSteps(r *lower.Rule) (steps []*lower.Item) {
	for _, rank := range r.Ranks {
		steps = append(steps, rank.Steps...)
	}
	return steps
}

func rankKeys(r *lower.Rule) (keys []lower.Var) {
	for _, rank := range r.Ranks {
		keys = append(keys, rank.Key)
	}
	return keys
}

// InstanceVars returns the variables in the key columns of the rule's atoms.
func InstanceVars(r *lower.Rule) (vars []lower.Var) {
	for _, atom := range r.Atoms() {
		for _, v := range atom.Keys {
			if r.Vars[v].Const == nil && !slices.Contains(vars, v) {
				vars = append(vars, v)
			}
		}
	}
	return vars
}

// route returns the atoms that lead from a changed atom inside a negation or
// an aggregate to a variable of the rule's own atoms, so that only the affected
// groups are looked at.
//
// All routes of one item follow one tree. If several atoms on a route have
// changed, the last of them has an unchanged way to the root, so the group is
// found in the old state and in the new.
func route(use strata.Use, outer []lower.Var) (via []*lower.Item) {
	shares := func(it *lower.Item, vars []lower.Var) bool {
		return slices.ContainsFunc(it.Keys, func(v lower.Var) bool { return slices.Contains(vars, v) })
	}
	if use.Within.Kind == lower.Covers {
		return nil
	}
	var tree []*lower.Item // breadth first from the outer variables
	atoms := lower.Atoms(use.Within.Body)
	for i, vars := 0, outer; ; i++ {
		for _, atom := range atoms {
			if shares(atom, vars) && !slices.Contains(tree, atom) {
				tree = append(tree, atom)
			}
		}
		if i == len(tree) {
			break
		}
		vars = tree[i].Keys
	}
	for at := use.Atom; !shares(at, outer); {
		i := slices.IndexFunc(tree, func(parent *lower.Item) bool { return shares(parent, at.Keys) })
		if i < 0 {
			break
		}
		at, via = tree[i], append(via, tree[i])
	}
	return via
}
