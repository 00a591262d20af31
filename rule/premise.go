package rule

import (
	"cmp"
	"iter"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
)

type (
	premiseBox    = hide.Box[*ir.Premise]
	premiseOpener = hide.Opener[*ir.Premise]
)

// A Premise is a condition on the variables of a rule.
type Premise interface {
	// String prints the premise as the expression that built it.
	String() string
	premiseOpener
}

// An Atom is a relation applied to terms, as made by the relation's At method.
// It serves as a premise and as a head.
type Atom struct{ premiseBox }

// String prints the atom as the expression that built it.
func (a Atom) String() string { return hide.Open(a).String() }

type premise struct{ premiseBox }

func (p premise) String() string { return hide.Open(p).String() }

func newPremise(p ir.Premise) Premise { return premise{hide.In(&p)} }

func premises[P Premise](wrapped ...P) []*ir.Premise {
	opened := make([]*ir.Premise, len(wrapped))
	for i, p := range wrapped {
		opened[i] = hide.OpenOrZero(p)
	}
	return opened
}

// Eq holds if a == b. It only tests: use [Let] to bind a variable.
func Eq[T comparable](a, b Term[T]) Premise {
	return newPremise(ir.Premise{Kind: ir.Equal, Name: "Eq", Test: kernel.Equal[T](true), Args: terms(a, b)})
}

// Ne holds if a != b.
func Ne[T comparable](a, b Term[T]) Premise {
	return newPremise(ir.Premise{Kind: ir.Unequal, Name: "Ne", Test: kernel.Equal[T](false), Args: terms(a, b)})
}

// Lt holds if a < b.
func Lt[T cmp.Ordered](a, b Term[T]) Premise {
	return inequality("Lt", 0, true, a, b)
}

// Le holds if a <= b.
func Le[T cmp.Ordered](a, b Term[T]) Premise {
	return inequality("Le", 0, false, a, b)
}

// Gt holds if a > b.
func Gt[T cmp.Ordered](a, b Term[T]) Premise {
	return inequality("Gt", 1, true, a, b)
}

// Ge holds if a >= b.
func Ge[T cmp.Ordered](a, b Term[T]) Premise {
	return inequality("Ge", 1, false, a, b)
}

// inequality says which of a and b is the lesser.
func inequality[T cmp.Ordered](name string, lesser int, strict bool, a, b Term[T]) Premise {
	p := guard(name, nil, kernel.Less[T](!strict, lesser == 1), a, b)
	hide.Open(p).Inequality = &kernel.Inequality{Ordering: kernel.Natural[T]{}, Lesser: lesser, Strict: strict}
	return p
}

func guard(name string, user *ir.UserFunc, test kernel.Test, args ...termOpener) Premise {
	return newPremise(ir.Premise{Kind: ir.Guard, Name: name, User: user, Test: test, Args: terms(args...)})
}

// Let binds v to the value of t. If the rule also binds v elsewhere, the two
// values must be equal.
func Let[T any](v Var[T], t Term[T]) Premise {
	return newPremise(ir.Premise{Kind: ir.Let, Name: "Let", Args: terms(v, t)})
}

// Each binds v to every element that elements yields for the value of
// collection. It may take an unfinished lattice value apart, provided that a
// greater value yields at least the same elements. An aggregate counts elements that
// are == once.
func Each[T, C any](v Var[T], collection Term[C], elements func(C) iter.Seq[T]) Premise {
	return newPremise(ir.Premise{
		Kind: ir.Each, Name: "Each", User: ir.User(elements), Spread: kernel.Each(elements), Args: terms(v, collection),
	})
}

// Not holds if no fact matches a. The rule must bind a's variables elsewhere;
// [Any] marks a column that does not matter. A variable in an ordered column
// must equal the stored value. The relation cannot depend on the rule's heads.
func Not(a Atom) Premise {
	return newPremise(ir.Premise{Kind: ir.Not, Name: "Not", Body: premises(a)})
}

// None holds if nothing satisfies body. The variables that the rule does not bind
// outside it are its own. The relations inside cannot depend on the rule's heads.
func None(body ...Premise) Premise {
	return newPremise(ir.Premise{Kind: ir.None, Name: "None", Body: premises(body...)})
}

// And holds if all of body does, and so if it is empty. It makes one branch of an
// [Or] out of several premises, or one value of premises that rules share.
func And(body ...Premise) Premise {
	return newPremise(ir.Premise{Kind: ir.And, Name: "And", Body: premises(body...)})
}

// Or holds if some branch does, and so never if there is none. The rule means what
// one rule for each branch would, so a branch may be recursive. A variable that is
// also used outside the Or must be bound by every branch, or outside.
//
// An aggregate counts a binding once, however many branches give it. A branch's own
// variables, [Any] included, are part of the binding.
func Or(branches ...Premise) Premise {
	return newPremise(ir.Premise{Kind: ir.Or, Name: "Or", Body: premises(branches...)})
}

func unpack(name string, user *ir.UserFunc, unpacker *kernel.Unpacker, args ...termOpener) Premise {
	return newPremise(ir.Premise{Kind: ir.Unpack, Name: name, User: user, Unpacker: unpacker, Args: terms(args...)})
}

// ForAll holds if every match of over is also a match of holds, and so if over
// has none. Variables that the rule does not bind elsewhere range over the
// matches of over. The relation of holds may depend on the rule's heads; that
// of over may not.
//
// The work is linear in the matches of over when its terms are distinct
// variables, constants and Any, its ordered columns are Any, and holds uses no
// function and takes no threshold from outside. Otherwise each new fact of
// holds checks its whole group again.
func ForAll(over, holds Atom) Premise {
	return newPremise(ir.Premise{Kind: ir.ForAll, Name: "ForAll", Body: premises(over, holds)})
}
