// Package order steers how a program is solved without touching its rules.
// Directives are passed to solve.Compile, and none changes a result.
//
// [By], [FIFO], [LIFO] and [Before] choose what is done first:
//
//	solve.MustCompile(rule.Set{addDist}, order.By(addDist, d, cmp.Compare))
//
// Most programs need none. Without them a recursion over a totally ordered
// lattice runs best-first for as long as that pays, and any other in rounds.
//
// [Join], [Index], [Dense] and [Sparse] override the choice of join order,
// indexes and layout. Read the solver's Plan and Stats before using them.
package order

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/rule"
)

type (
	directiveBox   = hide.Box[*ir.Directive]
	relationOpener = hide.Opener[*ir.Relation]
)

// A Directive is one instruction to the solver.
type Directive struct{ directiveBox }

// String prints the directive as the expression that built it.
func (d Directive) String() string {
	if opened := hide.Open(d); opened != nil {
		return opened.String()
	}
	return "Directive{}"
}

func directive(d ir.Directive) Directive { return Directive{hide.In(&d)} }

func open(r *rule.Rule) *ir.Rule {
	if r == nil {
		return nil
	}
	return hide.Open(r)
}

// By runs the waiting instances of r in ascending order of key, which is any
// term over the rule's variables. A further By, or [FIFO] or [LIFO], for the
// same rule breaks ties.
//
// If key depends only on the premise whose fact has changed, that fact waits in
// the queue and key is computed as soon as it changes. Otherwise each instance
// of the rule waits, which costs more.
func By[T any](r *rule.Rule, key rule.Term[T], compare func(a, b T) int) Directive {
	d := ir.Directive{Kind: ir.By, Site: fault.Caller(), Rule: open(r), Key: hide.OpenOrZero(key)}
	if compare != nil {
		d.Order, d.Comparator = priority.By(compare), ir.User(compare)
	}
	return directive(d)
}

// FIFO runs r on the oldest change first, as a breadth-first search does.
func FIFO(r *rule.Rule) Directive {
	return directive(ir.Directive{Kind: ir.FIFO, Site: fault.Caller(), Rule: open(r)})
}

// LIFO runs r on the newest change first, as a depth-first search does.
func LIFO(r *rule.Rule) Directive {
	return directive(ir.Directive{Kind: ir.LIFO, Site: fault.Caller(), Rule: open(r)})
}

// Before runs second only while first has nothing waiting. It has no effect
// where first needs the finished conclusions of second.
func Before(first, second *rule.Rule) Directive {
	return directive(ir.Directive{Kind: ir.Before, Site: fault.Caller(), Rule: open(first), Other: open(second)})
}

// Join pins the order in which r joins its atoms: first those at the given
// positions among its premises, counted from 0, then the rest as written. A
// changed fact still comes before all of them.
func Join(r *rule.Rule, premises ...int) Directive {
	return directive(ir.Directive{Kind: ir.Join, Site: fault.Caller(), Rule: open(r), Positions: slices.Clone(premises)})
}

// A Relation is any relation of package rel.
type Relation interface {
	// Name returns the name the relation was declared with.
	Name() string
	relationOpener
}

// Index keeps an index of r on the given discrete columns, counted from 0, so
// that the first Match or Get to fix exactly those does not have to build one.
func Index(r Relation, columns ...int) Directive {
	return directive(ir.Directive{Kind: ir.Index, Site: fault.Caller(), Relation: hide.OpenOrZero(r), Positions: slices.Clone(columns)})
}

// Dense stores r in arrays and bitmaps from the start. That suits a relation
// that will hold a good share of all possible keys. It gives way where an array
// would exceed 256 MB.
func Dense(r Relation) Directive {
	return directive(ir.Directive{Kind: ir.Dense, Site: fault.Caller(), Relation: hide.OpenOrZero(r)})
}

// Sparse stores r in hash tables and lists however full it becomes.
func Sparse(r Relation) Directive {
	return directive(ir.Directive{Kind: ir.Sparse, Site: fault.Caller(), Relation: hide.OpenOrZero(r)})
}
