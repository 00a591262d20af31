package rule

import (
	"golang.org/x/exp/constraints"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/lattice"
)

type (
	termBox    = hide.Box[*ir.Term]
	termOpener = hide.Opener[*ir.Term]
)

// A Term stands for a value of type T in a rule.
type Term[T any] interface {
	// String prints the term as the expression that built it.
	String() string
	termOpener
	standsFor(T)
}

type term[T any] struct{ termBox }

func (term[T]) standsFor(T)      {}
func (t term[T]) String() string { return hide.Open(t).String() }

func newTerm[T any](t ir.Term) term[T] {
	t.Type, t.Unbox = &vec.Of[T]{}, kernel.UnboxAs[T]
	return term[T]{hide.In(&t)}
}

// terms unwraps its arguments, keeping a nil one for Compile to report.
func terms(wrapped ...termOpener) []*ir.Term {
	opened := make([]*ir.Term, len(wrapped))
	for i, t := range wrapped {
		opened[i] = hide.OpenOrZero(t)
	}
	return opened
}

// A Var is a [Term] that has one value throughout each instance of a rule.
type Var[T any] struct{ termBox }

// NewVar returns a variable that differs from every other. The name is only
// for printing.
func NewVar[T any](name string) Var[T] {
	return Var[T](newTerm[T](ir.Term{Kind: ir.Variable, Name: name}))
}

func (Var[T]) standsFor(T) {}

// String returns the variable's name.
func (v Var[T]) String() string { return hide.Open(v).String() }

// Const stands for v. An untyped constant needs its type spelled out, as in
// Const[Km](0).
func Const[T any](v T) Term[T] { return newTerm[T](ir.Term{Kind: ir.Constant, Value: vec.One(v)}) }

// Any matches every value in a column of a premise. Each use is independent.
func Any[T any]() Term[T] { return newTerm[T](ir.Term{Kind: ir.Wildcard}) }

// Threshold requires the value stored in an ordered column of a premise to be
// at or above v, which the rule binds elsewhere. Without it a variable there
// would be the stored value itself.
func Threshold[T any](v Term[T]) Term[T] {
	return newTerm[T](ir.Term{Kind: ir.Threshold, Name: "Threshold", Args: terms(v)})
}

// Add stands for a + b. A result that does not fit is solve.ErrOverflow.
func Add[T lattice.Number](a, b Term[T]) Term[T] { return arithmetic("Add", kernel.Add[T], 2, a, b) }

// Sub stands for a - b. A result that does not fit is solve.ErrOverflow.
func Sub[T lattice.Number](a, b Term[T]) Term[T] { return arithmetic("Sub", kernel.Sub[T], 1, a, b) }

// Mul stands for a * b. A result that does not fit is solve.ErrOverflow.
func Mul[T lattice.Number](a, b Term[T]) Term[T] { return arithmetic("Mul", kernel.Mul[T], 0, a, b) }

// Div stands for a / b, which for integers rounds towards zero. A zero divisor is
// solve.ErrDivision, for floats too, and a result that does not fit is
// solve.ErrOverflow. A premise written before it, such as [Ne], protects it.
func Div[T lattice.Number](a, b Term[T]) Term[T] { return arithmetic("Div", kernel.Div[T], 0, a, b) }

// Mod stands for a % b, which has the sign of a. A zero divisor is solve.ErrDivision.
func Mod[T constraints.Integer](a, b Term[T]) Term[T] {
	return arithmetic("Mod", kernel.Mod[T], 0, a, b)
}

func arithmetic[T lattice.Number](name string, f kernel.Func, shifts int, a, b Term[T]) Term[T] {
	if kernel.IsFloat[T]() {
		shifts = 0 // rounding can swallow a move
	}
	return newTerm[T](ir.Term{Kind: ir.Apply, Name: name, Func: f, Args: terms(a, b), Shifts: shifts, Undo: kernel.Undo[T](shifts)})
}

func apply[R any](name string, user *ir.UserFunc, f kernel.Func, args ...termOpener) Term[R] {
	return newTerm[R](ir.Term{Kind: ir.Apply, Name: name, User: user, Func: f, Args: terms(args...)})
}
