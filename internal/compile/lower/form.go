// Package lower checks declarations and rewrites them into a small normal form:
// one head a rule, numbered variables and relations, and no nested terms.
// Equivalences, partitions and ForAll become ordinary relations here, and Or
// ordinary rules, so later stages know little of them.
package lower

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/internal/value/vec"
)

// Program is a set of rules in normal form.
type Program struct {
	Relations []*Relation
	Numbers   map[*ir.Relation]int
	Rules     []*Rule
	// Sources are the user's rules, each once.
	Sources []*ir.Rule
	// Dicts makes each dictionary. Columns that a variable links share one.
	Dicts []func() dict.Dict
	// Before holds pairs of sources, the one to run first in front.
	Before [][2]*ir.Rule
}

// Relation is a declaration with what the program adds to it.
type Relation struct {
	*ir.Relation
	Dicts []int // for each key column
	// Derived says that some rule concludes it.
	Derived bool
	// Splits are the rules of a partition.
	Splits []Split
	// Hints are the directives about it.
	Hints []*ir.Directive
}

// Var numbers the variables of one rule.
type Var int

// NoDict is the dictionary of a variable that stands in no key column.
const NoDict = -1

// Variable describes a [Var].
type Variable struct {
	Name  string // empty if the compiler made it
	Type  vec.Vec
	Const vec.Vec // if not nil, the variable always has this value
	Dict  int
	// Output says that only the item that defines the variable may bind it.
	Output bool
}

// Kind says which fields of an [Item] are set.
type Kind uint8

// The kinds of item.
const (
	Atom    Kind = iota // Rel has a fact with Keys and Values
	Compute             // Out is Func of Args
	Test                // Test passes Args
	Same                // Args are equal: by Test, by Order, or else by ==
	Differ              // Args are unequal, by Test
	Each                // Out is an element of Args[0], by Spread
	Absent              // Body has no solution
	Reduce              // Out reduces Value over the solutions of Body
	Covers              // the atoms Body[0] and Body[1] have equally many solutions
)

// Item is one step of a rule's body. The Args of an item with a Body are the
// variables that the body takes from outside.
type Item struct {
	Kind         Kind
	Rel          int
	Keys, Values []Var
	Args         []Var
	Out, Value   Var
	Body         []*Item
	Func         kernel.Func
	Test         kernel.Test
	Spread       kernel.Spread
	NewReducer   func() kernel.Reducer
	Order        poset.Order
	// Guarded items can fail or call the user, and so run only after every item
	// before them.
	Guarded bool
	// Calls says that it calls the user.
	Calls bool
	// Binds says that a Same defines Args[0], as Let does and Eq does not.
	Binds bool
	// Shifts is as in [ir.Term].
	Shifts int
	// Term is what a Compute computes, or nil for the meet of two ordered columns.
	Term *ir.Term
	// Source is the premise it came from, and Position that premise's place in
	// the rule.
	Source   *ir.Premise
	Position int
}

// Outputs returns the variables that the item binds if they are not bound.
func (it *Item) Outputs() []Var {
	switch it.Kind {
	case Atom:
		return slices.Concat(it.Keys, it.Values)
	case Compute, Each, Reduce:
		return []Var{it.Out}
	default:
		if it.Binds {
			return it.Args[:1]
		}
		return nil
	}
}

// Inputs returns the variables that must be bound before the item.
func (it *Item) Inputs() []Var {
	if it.Binds {
		return it.Args[1:]
	}
	return it.Args
}

// Walk calls visit on the items and on every item inside them.
func Walk(items []*Item, visit func(*Item)) {
	for _, it := range items {
		visit(it)
		Walk(it.Body, visit)
	}
}

// Rule has one head. Its body is in an order in which it could run.
type Rule struct {
	Source *ir.Rule
	Vars   []Variable
	Body   []*Item
	// Finish computes the terms of Head once Body holds.
	Finish []*Item
	Head   *Item
	Schedule
}

// Schedule is what directives say about a rule.
type Schedule struct {
	// Ranks are the keys of its By directives, the first deciding.
	Ranks []Rank
	// Arrival is its FIFO or LIFO directive.
	Arrival *ir.Directive
	// Join is its Join directive.
	Join *ir.Directive
	// Sequenced says that a Before directive names it.
	Sequenced bool
}

// Ordered reports whether the rule's work waits in a queue of its own.
func (s *Schedule) Ordered() bool { return len(s.Ranks) > 0 || s.Arrival != nil || s.Sequenced }

// Rank is a key of the order of work.
type Rank struct {
	Steps  []*Item
	Key    Var
	Order  priority.Order
	Source *ir.Directive
}

// Laborious reports whether the rule does more than copy facts.
func (r *Rule) Laborious() bool {
	return len(r.Atoms()) > 1 || slices.ContainsFunc(slices.Concat(r.Body, r.Finish), func(it *Item) bool { return it.Guarded || it.Body != nil })
}

// Atoms returns the atoms that stand directly in the body.
func (r *Rule) Atoms() []*Item { return Atoms(r.Body) }

// Atoms returns the items that are atoms.
func Atoms(items []*Item) []*Item {
	return slices.DeleteFunc(slices.Clone(items), func(it *Item) bool { return it.Kind != Atom })
}

// Count returns how often v is among some variables.
func Count(vars []Var, v Var) (n int) {
	for _, other := range vars {
		if other == v {
			n++
		}
	}
	return n
}
