// Package ir is what the public packages declare, with the types erased:
// relations, terms, premises, rules and directives. Nothing here is checked,
// and nothing changes once built.
package ir

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/internal/value/vec"
)

// Column is a key column if it has NewDict, and else an ordered one.
type Column struct {
	Type    vec.Vec // an empty column of the type
	NewDict func() dict.Dict
	Order   poset.Order
	// Place counts the earlier columns of the same sort.
	Place int
	// Final marks an ordered column of a hidden relation whose values never improve.
	Final bool
}

// IsKey reports whether the column is discrete.
func (c *Column) IsKey() bool { return c.NewDict != nil }

// RelationKind tells ordinary relations from the two that stand for blocks.
type RelationKind int

// The kinds of relation. A partition or an equivalence is stored as pairs of
// a member and the leader of its block.
const (
	Ordinary RelationKind = iota
	Partition
	Equivalence
)

// Relation is a declared relation.
type Relation struct {
	Name     string
	Kind     RelationKind
	Columns  []Column
	Keys     int           // how many columns are discrete
	Orders   []poset.Order // those of the other columns
	Universe *Relation     // of a partition
	Hidden   bool          // made by the compiler
}

// Blocks reports whether r is a partition or an equivalence.
func (r *Relation) Blocks() bool { return r.Kind != Ordinary }

// Front reports whether r keeps several facts under one key, as some order has no Join.
func (r *Relation) Front() bool {
	return slices.ContainsFunc(r.Orders, func(o poset.Order) bool { return !o.Traits().Joins })
}

// NewRelation returns an ordinary relation.
func NewRelation(name string, columns ...Column) *Relation {
	r := &Relation{Name: name, Columns: columns}
	for i := range columns {
		if c := &columns[i]; c.IsKey() {
			c.Place = r.Keys
			r.Keys++
		} else {
			c.Place = len(r.Orders)
			r.Orders = append(r.Orders, c.Order)
		}
	}
	return r
}

// TermKind says which fields of a [Term] are set.
type TermKind int

// The kinds of term.
const (
	Variable  TermKind = iota // identified by its address
	Constant                  // Value
	Wildcard                  // a new variable at each use
	Threshold                 // Args[0]
	Apply                     // Func on Args
	Traced                    // Args[0] with what it was computed from; only in a hidden relation's head
)

// Term is an argument of an atom, a function or a guard.
type Term struct {
	Kind  TermKind
	Name  string
	Type  vec.Vec
	Value vec.Vec
	Args  []*Term
	Func  kernel.Func
	User  *UserFunc
	// Shifts counts the first arguments that move the result by exactly as much as
	// they move themselves.
	Shifts int
	// Undo, for a sum or a difference of integers, gives each argument from the result and the other.
	Undo [2]kernel.Func
	// Unbox is set if the term comes from the user.
	Unbox kernel.Unbox
}

// PremiseKind says which fields of a [Premise] are set.
type PremiseKind int

// The kinds of premise.
const (
	Atom      PremiseKind = iota // Relation at Args
	Stored                       // an Atom on a member and its leader
	Equal                        // Test on Args
	Unequal                      // Test on Args
	Guard                        // Test on Args
	Let                          // Args[0] is Args[1]
	Each                         // Args[0] is an element of Args[1], by Spread
	Not                          // Body[0]
	ForAll                       // Body[1] for each Body[0]
	Aggregate                    // Args[0] reduces Args[1] over Body
	Unpack                       // Args[1:] are the parts of Args[0], by Unpacker
	And                          // all of Body
	Or                           // one of Body
	None                         // Body has no solution
	Union                        // an Or that runs inside its rule: Body are its branches, and Args what it binds
	Branch                       // an And of a Union
)

// Premise is one condition of a rule, or an atom of its head.
type Premise struct {
	Kind       PremiseKind
	Name       string
	Relation   *Relation
	Args       []*Term
	Body       []*Premise
	Test       kernel.Test
	Inequality *kernel.Inequality // what Test is, for Lt to Ge
	Spread     kernel.Spread
	Unpacker   *kernel.Unpacker
	NewReducer func() kernel.Reducer
	User       *UserFunc
	Start      vec.Vec // of a Fold
}

// Rule concludes its heads wherever its body holds.
type Rule struct {
	Name        string
	Site        fault.Site
	Body, Heads []*Premise
}

// Label is the rule's name, or one made from where it is written.
func (r *Rule) Label() string {
	if r.Name != "" {
		return r.Name
	}
	head := "nothing"
	if len(r.Heads) > 0 && r.Heads[0] != nil {
		head = r.Heads[0].Relation.Name
	}
	return fmt.Sprintf("%s@%s:%d", head, filepath.Base(r.Site.File), r.Site.Line)
}

// Blame attributes err to the rule.
func (r *Rule) Blame(err error) *fault.Error {
	return &fault.Error{Site: r.Site, Rule: r.Label(), Err: err}
}

// DirectiveKind says which fields of a [Directive] are set.
type DirectiveKind int

// The kinds of directive.
const (
	By     DirectiveKind = iota // Rule, Key, Order
	FIFO                        // Rule
	LIFO                        // Rule
	Before                      // Rule, Other
	Join                        // Rule, Positions
	Index                       // Relation, Positions
	Dense                       // Relation
	Sparse                      // Relation
)

// Directive steers how a program is solved.
type Directive struct {
	Kind        DirectiveKind
	Site        fault.Site
	Rule, Other *Rule
	Key         *Term
	Order       priority.Order
	Comparator  *UserFunc
	Relation    *Relation
	Positions   []int
}

// Unwrapped returns what a Threshold is of, or else t.
func (t *Term) Unwrapped() *Term {
	if t.Kind == Threshold {
		return t.Args[0]
	}
	return t
}

// Reaches returns the test that a threshold is at or below a stored value.
func Reaches(order poset.Order) kernel.Test {
	return kernel.Filter(func(args []vec.Vec, i int) bool { return order.Leq(args[0], uint32(i), args[1], uint32(i)) })
}

// Walk calls visit on t and every term inside it, nil ones included.
func (t *Term) Walk(visit func(*Term)) {
	visit(t)
	if t != nil {
		for _, arg := range t.Args {
			arg.Walk(visit)
		}
	}
}

// Walk calls visit on p and every premise inside it, nil ones included.
func (p *Premise) Walk(visit func(*Premise)) {
	visit(p)
	if p != nil {
		for _, inner := range p.Body {
			inner.Walk(visit)
		}
	}
}

// WalkTerms calls visit on every term in p, at any depth.
func (p *Premise) WalkTerms(visit func(*Term)) {
	p.Walk(func(p *Premise) {
		if p != nil {
			for _, arg := range p.Args {
				arg.Walk(visit)
			}
		}
	})
}
