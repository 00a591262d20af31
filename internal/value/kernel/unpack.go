package kernel

import "github.com/fpop/fpop/internal/value/vec"

// Parts is what a function that takes a value apart returns. Those it has no use
// for are empty structs.
type Parts[A, B, C, D any] struct {
	A  A
	B  B
	C  C
	D  D
	OK bool
}

// Unpacker calls such a function once, and then reads its results.
type Unpacker struct {
	// Call gives a column like Type, which the others take.
	Call  Func
	Type  vec.Vec
	OK    Test
	Parts [4]Func
}

// Unpack returns the loops over f.
func Unpack[T, A, B, C, D any](f func(T) Parts[A, B, C, D]) *Unpacker {
	return &Unpacker{
		Call: map1(f),
		Type: &vec.Of[Parts[A, B, C, D]]{},
		OK:   Filter(func(args []vec.Vec, i int) bool { return vec.Values[Parts[A, B, C, D]](args[0])[i].OK }),
		Parts: [4]Func{
			Project(func(p *Parts[A, B, C, D]) A { return p.A }), Project(func(p *Parts[A, B, C, D]) B { return p.B }),
			Project(func(p *Parts[A, B, C, D]) C { return p.C }), Project(func(p *Parts[A, B, C, D]) D { return p.D }),
		},
	}
}

func map1[T, R any](f func(T) R) Func {
	return Map(func(args []vec.Vec, out []R, from, to int) {
		for i, v := range vec.Values[T](args[0])[from:to] {
			out[from+i] = f(v)
		}
	})
}

// Project returns the loop over a function that is too quick to need polling.
func Project[T, R any](f func(*T) R) Func {
	return func(_ Poller, out vec.Vec, args []vec.Vec, n int) {
		values, results := vec.Values[T](args[0]), vec.Sized[R](out, n)
		for i := range results {
			results[i] = f(&values[i])
		}
	}
}
