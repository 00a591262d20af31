package main

import (
	"math/big"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type (
	// A State is a state's name.
	State string
	// A Transition is the number of one line such as f(q1, q2) -> q.
	Transition int
)

// fewest is lattice.Min for big numbers: n states can call for a tree of 2ⁿ-1 nodes.
var fewest = lattice.New(lattice.Funcs[*big.Int]{
	Compare: func(a, b *big.Int) int { return b.Cmp(a) },
	Join: func(a, b *big.Int) *big.Int {
		if b.Cmp(a) < 0 {
			return b
		}
		return a
	},
})

// maxBits bounds the sizes, whose digits together can grow as the square of the states.
const maxBits = 1 << 14

var tooMany = new(big.Int).Lsh(big.NewInt(1), maxBits)

func plus(a, b *big.Int) *big.Int {
	if max(a.BitLen(), b.BitLen()) > maxBits {
		return tooMany
	}
	if sum := new(big.Int).Add(a, b); sum.BitLen() <= maxBits {
		return sum
	}
	return tooMany
}

var (
	states, transitions, places = lattice.Discrete[State](), lattice.Discrete[Transition](), lattice.Discrete[int]()

	final  = rel.New1("final", states)
	yields = rel.New3("yields", transitions, places, states) // its number of children, and its target
	child  = rel.New3("child", transitions, places, states)  // counted from 0

	usable     = rel.New1("usable", transitions)
	productive = rel.New1("productive", states)                  // some tree leads to it
	useful     = rel.New1("useful", states)                      // some accepting run passes it
	prefix     = rel.New3("prefix", transitions, places, fewest) // nodes in the root and the first children
	smallest   = rel.New2("smallest", states, fewest)
	root       = rel.New2("root", states, lattice.Min[Transition]()) // of a smallest tree

	t, i, anyPlace = rule.NewVar[Transition]("t"), rule.NewVar[int]("i"), rule.Any[int]()
	p, q           = rule.NewVar[State]("p"), rule.NewVar[State]("q")
	m, n           = rule.NewVar[*big.Int]("m"), rule.NewVar[*big.Int]("n")

	analysis = solve.MustCompile(rule.Set{
		rule.When(yields.At(t, anyPlace, q), rule.ForAll(child.At(t, anyPlace, p), productive.At(p))).
			Then(usable.At(t), productive.At(q)),

		rule.When(final.At(q), productive.At(q)).Then(useful.At(q)),
		rule.When(useful.At(q), yields.At(t, anyPlace, q), usable.At(t), child.At(t, anyPlace, p)).Then(useful.At(p)),

		// Sum cannot be part of a recursion, so the children are added one at a time.
		rule.When(usable.At(t)).Then(prefix.At(t, rule.Const(0), rule.Const(big.NewInt(1)))),
		rule.When(prefix.At(t, i, n), child.At(t, i, p), smallest.At(p, m)).
			Then(prefix.At(t, rule.Add(i, rule.Const(1)), rule.Call2(plus, n, m))),
		rule.When(yields.At(t, i, q), prefix.At(t, i, n)).Then(smallest.At(q, n)),
		rule.When(yields.At(t, i, q), smallest.At(q, n), prefix.At(t, i, rule.Threshold(n))).Then(root.At(q, t)),
	})
)
