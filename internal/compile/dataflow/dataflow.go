// Package dataflow tells where the values of a rule's variables come from, and where they go.
package dataflow

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// Flow is the definitions of one rule's variables.
type Flow struct {
	*lower.Rule
	steps       []*lower.Item
	definitions map[lower.Var]*lower.Item
}

// Of returns the flow of a rule.
func Of(r *lower.Rule) Flow {
	f := Flow{r, slices.Concat(r.Body, r.Finish), map[lower.Var]*lower.Item{}}
	for _, rank := range r.Ranks {
		f.steps = append(f.steps, rank.Steps...)
	}
	// A variable that an atom has is looked up there, whatever else defines it.
	for _, it := range slices.Concat(r.Atoms(), f.steps) {
		for _, v := range it.Outputs() {
			if f.definitions[v] == nil && r.Vars[v].Const == nil {
				f.definitions[v] = it
			}
		}
	}
	return f
}

// Origin follows a variable back through those that it is bound to. The item that defines
// the first is nil for a constant.
func (f Flow) Origin(v lower.Var) (lower.Var, *lower.Item) {
	if it := f.definitions[v]; it != nil && it.Binds {
		return f.Origin(it.Args[1])
	}
	return v, f.definitions[v]
}

// Computed reports whether v is neither a constant nor a key of an atom.
func (f Flow) Computed(v lower.Var) bool {
	v, it := f.Origin(v)
	return it != nil && !slices.Contains(it.Keys, v)
}

// Sources returns the constants and the variables of atoms that v is made from.
func (f Flow) Sources(v lower.Var) (vars []lower.Var) {
	v, it := f.Origin(v)
	if it == nil || len(it.Args) == 0 {
		return []lower.Var{v}
	}
	for _, arg := range it.Args {
		for _, source := range f.Sources(arg) {
			if !slices.Contains(vars, source) {
				vars = append(vars, source)
			}
		}
	}
	return vars
}

// Keys returns the variables in the key columns of atoms that v depends on.
func (f Flow) Keys(v lower.Var) (keys []lower.Var) {
	for _, source := range f.Sources(v) {
		if it := f.definitions[source]; it != nil && slices.Contains(it.Values, source) {
			keys = append(keys, it.Keys...)
		} else if it != nil && it.Kind == lower.Atom {
			keys = append(keys, source)
		}
	}
	return slices.DeleteFunc(keys, func(v lower.Var) bool { return f.Vars[v].Const != nil })
}

// OnlyReader returns the item that reads v, if nothing else in the rule, its head included, has
// to do with v but its definition. Otherwise it returns nil.
func (f Flow) OnlyReader(v lower.Var) (reader *lower.Item) {
	for _, it := range append(slices.Clip(f.steps), f.Head) {
		if it != f.definitions[v] && slices.Contains(slices.Concat(it.Args, it.Keys, it.Values), v) {
			if reader != nil {
				return nil
			}
			reader = it
		}
	}
	return reader
}

// Read reports whether v is a constant, or stands in more than one place of the rule.
func (f Flow) Read(v lower.Var) bool { return f.Mentions(v) > 1 || f.Vars[v].Const != nil }

// Mentions counts the places of the rule where v stands.
func (f Flow) Mentions(v lower.Var) (mentions int) {
	lower.Walk(append(slices.Clip(f.steps), f.Head), func(it *lower.Item) {
		for _, other := range slices.Concat(it.Args, it.Keys, it.Values) {
			if other == v {
				mentions++
			}
		}
		if it.Kind == lower.Reduce && it.Value == v {
			mentions++
		}
	})
	return mentions
}
