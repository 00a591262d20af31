package lattice

import "fmt"

// A Poset orders the values of one column. Greater means more is known, so
// under [Min] the smaller number is the greater value.
type Poset[T any] interface {
	// Leq reports whether b says at least as much as a.
	Leq(a, b T) bool
}

// A Lattice is a [Poset] in which any two values merge into one. It needs no
// bottom: an absent fact is below every value.
type Lattice[T any] interface {
	Poset[T]
	// Join returns the least value that is at or above both a and b.
	Join(a, b T) T
}

// Funcs lists what an order can do. A nil field is an operation it lacks.
type Funcs[T any] struct {
	// Name is how the order prints.
	Name string
	// Leq reports whether b says at least as much as a.
	Leq func(a, b T) bool
	// Join returns the least value at or above both.
	Join func(a, b T) T
	// Meet returns the greatest value at or below both.
	Meet func(a, b T) T
	// Widen is given a value and a greater one, and returns a bound on both
	// such that repeated widening stops changing.
	Widen func(old, next T) T
	// Compare is set only for a total order. It is negative when a is
	// strictly below b, zero when they are equal, and positive otherwise.
	Compare func(a, b T) int
	// Bottom returns the least value.
	Bottom func() T
	// Top returns the greatest value.
	Top func() T
}

// FuncsOf reports what p can do. It finds the methods of p that have the name
// and signature of a field of [Funcs], and takes the name from String.
func FuncsOf[T any](p Poset[T]) Funcs[T] {
	if p, ok := p.(interface{ funcs() Funcs[T] }); ok {
		return p.funcs()
	}
	f := Funcs[T]{Name: fmt.Sprintf("%T", p), Leq: p.Leq}
	if p, ok := p.(fmt.Stringer); ok {
		f.Name = p.String()
	}
	if p, ok := p.(Lattice[T]); ok {
		f.Join = p.Join
	}
	if p, ok := p.(interface{ Meet(a, b T) T }); ok {
		f.Meet = p.Meet
	}
	if p, ok := p.(interface{ Widen(old, next T) T }); ok {
		f.Widen = p.Widen
	}
	if p, ok := p.(interface{ Compare(a, b T) int }); ok {
		f.Compare = p.Compare
	}
	if p, ok := p.(interface{ Bottom() T }); ok {
		f.Bottom = p.Bottom
	}
	if p, ok := p.(interface{ Top() T }); ok {
		f.Top = p.Top
	}
	return f
}

// New makes a lattice of plain functions. It needs Join, and one of Leq and
// Compare; it panics without them.
func New[T any](f Funcs[T]) Lattice[T] {
	if f.Name == "" {
		f.Name = "New"
	}
	if compare := f.Compare; f.Leq == nil && compare != nil {
		f.Leq = func(a, b T) bool { return compare(a, b) <= 0 }
	}
	if f.Leq == nil || f.Join == nil {
		panic(fmt.Sprintf("lattice: %s lacks Leq or Join; set both, or implement Poset for an order without a Join", f.Name))
	}
	return funcLattice[T]{funcPoset[T]{&f}}
}

// OrderOnly is l without its Join. A relation with such a column merges nothing,
// and keeps every fact that no other dominates: a Pareto front.
func OrderOnly[T any](l Poset[T]) Poset[T] {
	f := FuncsOf(l)
	f.Name, f.Join, f.Widen = "OrderOnly("+f.Name+")", nil, nil
	return funcPoset[T]{&f}
}

// Dual is l upside down, for greatest fixed points and must-analyses: its Join
// is the Meet of l. It panics if l has no Meet.
func Dual[T any](l Lattice[T]) Lattice[T] {
	f := FuncsOf(l)
	if f.Meet == nil {
		panic(fmt.Sprintf("lattice: %s has no Meet to serve as the Join of its Dual; give it one", f.Name))
	}
	dual := Funcs[T]{
		Name: "Dual(" + f.Name + ")",
		Leq:  func(a, b T) bool { return f.Leq(b, a) },
		Join: f.Meet, Meet: f.Join, Bottom: f.Top, Top: f.Bottom,
	}
	if f.Compare != nil {
		dual.Compare = func(a, b T) int { return f.Compare(b, a) }
	}
	return New(dual)
}

type funcPoset[T any] struct{ f *Funcs[T] }

func (p funcPoset[T]) funcs() Funcs[T] { return *p.f }
func (p funcPoset[T]) Leq(a, b T) bool { return p.f.Leq(a, b) }
func (p funcPoset[T]) String() string  { return p.f.Name }

type funcLattice[T any] struct{ funcPoset[T] }

func (l funcLattice[T]) Join(a, b T) T { return l.f.Join(a, b) }

func always[T any](v T) func() T { return func() T { return v } }
