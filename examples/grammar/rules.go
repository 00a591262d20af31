package main

import (
	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Terminals may include epsilon, which stands for whatever comes afterwards.
type Terminals = lattice.Set[cfg.Symbol]

// A State is the kernel of an LR(1) item set: its dots and their lookaheads. It is
// built up as a lattice value, and then serves as a key.
type State = lattice.Map[cfg.Dot, Terminals]

var (
	symbol, dot, kernel = lattice.Discrete[cfg.Symbol](), lattice.Discrete[cfg.Dot](), lattice.Discrete[State]()
	terminals           = lattice.PowerSet[cfg.Symbol]()

	// first has no fact for a symbol that derives nothing, and holds epsilon for one
	// that is nullable. The terminals are inserted. rest is first for all that is
	// after a dot.
	first = rel.New2("first", symbol, terminals)
	rest  = rel.New2("rest", dot, terminals)
	// follow has no fact for a symbol that no sentence uses. The start is inserted.
	// after is follow for the head of a dot's production.
	follow = rel.New2("follow", symbol, terminals)
	after  = rel.New2("after", dot, terminals)

	// closure gives the items that a dot brings into any state.
	closure = rel.New3("closure", dot, dot, terminals)
	// The first state is inserted.
	state   = rel.New1("state", kernel)
	leaves  = rel.New2("leaves", kernel, symbol)
	goTo    = rel.New3("goTo", kernel, symbol, kernel)
	reduces = rel.New3("reduces", kernel, dot, terminals)
	// conflict holds of a state and the terminals on which it has two actions.
	conflict = rel.New2("conflict", kernel, terminals)

	x, a        = rule.NewVar[cfg.Symbol]("x"), rule.NewVar[cfg.Symbol]("a")
	d, e, f, g  = rule.NewVar[cfg.Dot]("d"), rule.NewVar[cfg.Dot]("e"), rule.NewVar[cfg.Dot]("f"), rule.NewVar[cfg.Dot]("g")
	ts, us      = rule.NewVar[Terminals]("ts"), rule.NewVar[Terminals]("us")
	k, target   = rule.NewVar[State]("k"), rule.NewVar[State]("target")
	anything    = rule.Any[Terminals]()
	anySymbol   = rule.Any[cfg.Symbol]()
	anyDot      = rule.Any[cfg.Dot]()
	onlyEpsilon = rule.Const(lattice.SetOf(epsilon))
	tsThenUs    = rule.Call2(concat, ts, us)
	lookahead   = rule.Call3(inherit, ts, k, d)

	analysis = solve.MustCompile(rule.Set{
		rule.Named("restEnd").When(cfg.Ends.At(d, anySymbol)).Then(rest.At(d, onlyEpsilon)),
		rule.Named("restStep").When(cfg.Next.At(d, x, e), first.At(x, ts), rest.At(e, us)).Then(rest.At(d, tsThenUs)),
		rule.Named("first").When(cfg.Begins.At(a, d), rest.At(d, ts)).Then(first.At(a, ts)),

		rule.Named("enter").When(follow.At(a, us), cfg.Begins.At(a, d), rest.At(d, anything)).Then(after.At(d, us)),
		rule.Named("follow").
			When(after.At(d, us), cfg.Next.At(d, x, e), rest.At(e, ts)).
			Then(follow.At(x, tsThenUs), after.At(e, us)),

		rule.Named("self").When(rest.At(d, anything)).Then(closure.At(d, d, onlyEpsilon)),
		rule.Named("close").
			When(closure.At(d, e, us), cfg.Next.At(e, a, f), rest.At(f, ts), cfg.Begins.At(a, g), rest.At(g, anything)).
			Then(closure.At(d, g, tsThenUs)),
		rule.Named("leave").
			When(state.At(k), rule.Each(d, k, dots), closure.At(d, e, anything), cfg.Next.At(e, x, anyDot)).
			Then(leaves.At(k, x)),
		rule.Named("goTo").
			When(leaves.At(k, x), rule.Fold(target, State{}, lattice.Pointwise[cfg.Dot](terminals).Join,
				rule.Call2(lattice.Entry, f, lookahead),
				rule.Each(d, k, dots), closure.At(d, e, ts), cfg.Next.At(e, x, f))).
			Then(goTo.At(k, x, target), state.At(target)),
		rule.Named("reduce").
			When(state.At(k), rule.Each(d, k, dots), closure.At(d, e, ts), cfg.Ends.At(e, anySymbol)).
			Then(reduces.At(k, e, lookahead)),

		rule.Named("shiftReduce").
			When(reduces.At(k, anyDot, ts), leaves.At(k, x), rule.If2(Terminals.Has, ts, x)).
			Then(conflict.At(k, rule.Call1(lattice.Singleton, x))),
		rule.Named("reduceReduce").
			When(reduces.At(k, d, ts), reduces.At(k, e, us), rule.Ne(d, e)).
			Then(conflict.At(k, rule.Call2(Terminals.Intersect, ts, us))),
	})
)
