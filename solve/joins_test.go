package solve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestDerivationsAreNotCounted(t *testing.T) {
	levels, rules := []*rel.Rel1[int]{kit.Unary("p0")}, rule.Set{}
	for i := range 7 {
		levels = append(levels, kit.Unary(fmt.Sprint("p", i+1)))
		rules = append(rules, rule.When(levels[i].At(x), levels[i].At(kit.Any)).Then(levels[i+1].At(x)))
	}
	kit.EveryWay(t, rules, func(t *testing.T, s *solve.Solver) {
		kit.Insert(s, levels[0], 0, 1)
		kit.Solve(t, s)
		kit.Want(t, levels[7].All(s), "0; 1") // each by 2^127 derivations
		levels[0].Retract(s, 0)
		kit.Solve(t, s)
		kit.Want(t, levels[7].All(s), "1")
	})
}

func permutations[T any](items []T) (all [][]T) {
	if len(items) == 0 {
		return [][]T{nil}
	}
	for i, last := range items {
		for _, rest := range permutations(slices.Concat(items[:i], items[i+1:])) {
			all = append(all, append(rest, last))
		}
	}
	return all
}

// A plan that crosses the two node premises takes 10^10 steps, and so meets the deadline.
func TestNoOrderOfPremisesIsACliff(t *testing.T) {
	node := kit.Unary("node")
	premises := []rule.Premise{node.At(x), node.At(y), link.At(x, y), reach.At(x)}
	walk := func(t *testing.T, s *solve.Solver, length int) {
		kit.InsertRange(s, node, length+1)
		kit.InsertPairs(s, link, kit.Chain(length))
		reach.Insert(s, 0)
		kit.AtMost(t, "firings", kit.Work(t, s), 2*length)
		kit.Equal(t, "reached", reach.Len(s), length+1)
	}
	kit.EveryWay(t, rule.Set{rule.When(premises...).Then(reach.At(y))}, func(t *testing.T, s *solve.Solver) { walk(t, s, 1000) })
	if testing.Short() {
		return
	}
	for _, body := range permutations(premises) {
		walk(t, solve.MustCompile(rule.Set{rule.When(body...).Then(reach.At(y))}).New(), 100_000)
	}
}

func TestThirtyPremisesArePlanned(t *testing.T) {
	far, body, last := kit.Binary("far"), []rule.Premise{}, x
	for i := range 30 {
		next := kit.Var(fmt.Sprint("x", i))
		body, last = append(body, link.At(last, next)), next
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	kit.EveryWay(t, rule.Set{rule.When(body...).Then(far.At(x, last))}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, link, kit.Chain(31))
		kit.Solve(t, s)
		kit.WantPairs(t, far.All(s), "0 30; 1 31")
	})
}

func TestWorkersSeeEachOthersFacts(t *testing.T) {
	seed, left, right, both, top := kit.Unary("seed"), kit.Unary("left"), kit.Unary("right"), kit.Unary("both"), rel.New1("top", kit.Most)
	rules := rule.Set{
		rule.When(seed.At(x)).Then(left.At(x)),
		rule.When(seed.At(x)).Then(right.At(x)),
		rule.When(left.At(x), right.At(x)).Then(both.At(x)),
		rule.When(both.At(x)).Then(top.At(x)),
	}
	size := kit.Size(10_000)
	test := func(t *testing.T, s *solve.Solver) {
		for i := range size {
			seed.Insert(s, i+1)
		}
		kit.Solve(t, s)
		kit.Equal(t, "both", both.Len(s), size)
		kit.Want(t, top.All(s), fmt.Sprint(size))
	}
	t.Run("in strata", func(t *testing.T) { kit.EveryWay(t, rules, test) })
	t.Run("in one recursion", func(t *testing.T) { kit.EveryWay(t, append(rules, rule.When(both.At(x)).Then(seed.At(x))), test) })
}

// rows solves s, and returns how many rows the steps of its plans yielded meanwhile.
func rows(t *testing.T, s *solve.Solver) (n int) {
	t.Helper()
	for _, step := range s.Stats().Steps {
		n -= step.Rows
	}
	kit.Solve(t, s)
	for _, step := range s.Stats().Steps {
		n += step.Rows
	}
	return n
}

// inEveryOrder runs a test with a rule's premises in each order.
func inEveryOrder(t *testing.T, body []rule.Premise, head rule.Atom, test func(*testing.T, *solve.Solver)) {
	t.Helper()
	for _, order := range permutations(body) {
		s := solve.MustCompile(rule.Set{rule.When(order...).Then(head)}).New(solve.Workers(1))
		if test(t, s); t.Failed() {
			t.Fatalf("in the order %v:\n%s%v", order, s.Plan(), s.Stats().Steps)
		}
	}
}

// many is enough facts for a product to stand out.
const many = 2000

var (
	p1, q1, out1 = kit.Unary("p"), kit.Unary("q"), kit.Unary("out")
	p2, q2, out2 = kit.Binary("p"), kit.Binary("q"), kit.Binary("out")
	lo, hi, at   = kit.Var("lo"), kit.Var("hi"), kit.Var("at")
)

func TestAddressesInSpans(t *testing.T) {
	body := []rule.Premise{p2.At(lo, hi), q1.At(x), rule.Le(lo, x), rule.Lt(x, hi)}
	inEveryOrder(t, body, out2.At(x, lo), func(t *testing.T, s *solve.Solver) {
		for i := range many {
			p2.Insert(s, 10*i, 10*i+10)
			q1.Insert(s, 10*i+3)
		}
		kit.AtMost(t, "rows", rows(t, s), 8*many)
		q1.Insert(s, 10*many/2)
		kit.AtMost(t, "rows for an address", rows(t, s), 20)
		p2.Insert(s, 3, 23)
		kit.AtMost(t, "rows for a span", rows(t, s), 20)
		p2.Retract(s, 500, 510)
		kit.AtMost(t, "rows for a removal", rows(t, s), 40)
		kit.Equal(t, "matches", out2.Len(s), many+2)
	})
}

func TestNeighboursByValue(t *testing.T) {
	for name, c := range map[string]struct {
		body []rule.Premise
		head rule.Atom
		want int
	}{
		"the next greater":   {[]rule.Premise{p1.At(x), rule.Min(y, at, p1.At(at), rule.Gt(at, x))}, out2.At(x, y), many - 1},
		"the last not above": {[]rule.Premise{p1.At(x), rule.Max(y, at, p1.At(at), rule.Le(at, rule.Sub(x, one)))}, out2.At(x, y), many - 1},
		"a smaller one":      {[]rule.Premise{p1.At(x), p1.At(y), rule.Lt(y, x)}, out2.At(x, x), many - 1},
		"no smaller one":     {[]rule.Premise{p1.At(x), rule.None(p1.At(y), rule.Lt(y, x))}, out2.At(x, x), 1},
		"a band":             {[]rule.Premise{p1.At(x), p1.At(y), rule.Lt(x, y), rule.Le(rule.Sub(y, x), rule.Const(6))}, out2.At(x, y), 2*many - 3},
	} {
		t.Run(name, func(t *testing.T) {
			inEveryOrder(t, c.body, c.head, func(t *testing.T, s *solve.Solver) {
				for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(many) {
					p1.Insert(s, 3*i)
				}
				kit.AtMost(t, "rows", rows(t, s), 12*many)
				kit.Equal(t, "facts", out2.Len(s), c.want)
			})
		})
	}
}

func TestClockTouchesWhatItPasses(t *testing.T) {
	for name, alive := range map[string]rule.Premise{
		"expiry": rule.Le(at, y), "lifetime": rule.Lt(at, rule.Add(y, one)),
		"age": rule.Lt(rule.Sub(at, y), one),
	} {
		t.Run(name, func(t *testing.T) {
			inEveryOrder(t, []rule.Premise{q1.At(at), p2.At(x, y), alive}, out1.At(x), func(t *testing.T, s *solve.Solver) {
				for i := range many {
					p2.Insert(s, -i, i)
				}
				now := 0
				q1.Insert(s, now)
				kit.Solve(t, s)
				for _, step := range []int{1, 1, 5, -3, 1} {
					q1.Retract(s, now)
					now += step
					q1.Insert(s, now)
					kit.AtMost(t, "rows", rows(t, s), 80)
					kit.Equal(t, "alive", out1.Len(s), many-now)
				}
			})
		})
	}
}

// The ordered index keeps up with facts that come and go, while their ids are used again.
func TestRangesThroughChurn(t *testing.T) {
	word := rule.NewVar[string]("word")
	from, to := rule.NewVar[string]("from"), rule.NewVar[string]("to")
	words, spans, in := rel.New1("words", kit.Text), rel.New2("spans", kit.Text, kit.Text), rel.New2("in", kit.Text, kit.Text)
	s := solve.MustCompile(rule.Set{rule.When(spans.At(from, to), words.At(word), rule.Ge(word, from), rule.Gt(to, word)).Then(in.At(from, word))}).New()
	random, name := rand.New(rand.NewPCG(1, 2)), func(n int) string { return fmt.Sprintf("%06d", n) }
	var held, starts []int
	for round := range 40 {
		for range 300 {
			n := random.IntN(100_000)
			if words.Insert(s, name(n)); !slices.Contains(held, n) {
				held = append(held, n)
			}
		}
		for range min(round, 12) {
			starts = append(starts, 40*len(starts)+100_000/40*round+random.IntN(40))
			spans.Insert(s, name(starts[len(starts)-1]), name(starts[len(starts)-1]+500))
		}
		for ; len(held) > 5000-100*round; held = held[1:] {
			words.Retract(s, name(held[0]))
		}
		if kit.Solve(t, s); round == 30 {
			s = s.Clone()
		}
		want := 0
		for _, start := range starts {
			for _, n := range held {
				if start <= n && n < start+500 {
					want++
				}
			}
		}
		kit.Equal(t, "matches", in.Len(s), want)
	}
}

func TestNothingIsInRangeOfNaN(t *testing.T) {
	f, limit := rule.NewVar[float64]("f"), rule.NewVar[float64]("limit")
	numbers, below := rel.New1("numbers", lattice.Discrete[float64]()), rel.New1("below", lattice.Discrete[float64]())
	root := rule.Call1(func(n int) float64 { return math.Sqrt(float64(n)) }, x)
	s := solve.MustCompile(rule.Set{rule.When(p1.At(x), rule.Let(limit, root), numbers.At(f), rule.Le(f, limit)).Then(below.At(f))}).New()
	for i := range many {
		numbers.Insert(s, float64(i))
	}
	kit.Insert(s, p1, -1, 4)
	kit.Solve(t, s)
	kit.Want(t, below.All(s), "0; 1; 2")
}

func TestComputedKeysFromEitherSide(t *testing.T) {
	next := func(of rule.Term[int]) rule.Term[int] { return rule.Call1(func(n int) int { return n + 1 }, of) }
	double := func(of rule.Term[int]) rule.Term[int] { return rule.Mul(of, rule.Const(2)) }
	p, q := p2.At(x, lo), q2.At(y, hi)
	for name, body := range map[string][]rule.Premise{
		"Add in an atom":        {p, q2.At(rule.Add(x, one), hi)},
		"Eq":                    {p, q, rule.Eq(y, rule.Add(x, one))},
		"Let":                   {p, q, rule.Let(x, rule.Sub(y, one))},
		"Mul on both sides":     {p, q, rule.Eq(double(y), double(rule.Add(x, one)))},
		"a function in an atom": {p, q2.At(next(x), hi)},
		"a function in a Let":   {p, q, rule.Let(y, next(x))},
		"two functions":         {p, q, rule.Eq(next(y), next(next(x)))},
		"a guarded function":    {p, rule.If1(func(n int) bool { return n >= 0 }, x), q2.At(next(x), hi)},
		"Not":                   {p, rule.Let(hi, lo), rule.Not(out2.At(next(x), kit.Any)), q2.At(rule.Add(x, one), kit.Any)},
	} {
		t.Run(name, func(t *testing.T) {
			pairs := kit.Ternary("pairs")
			inEveryOrder(t, body, pairs.At(x, lo, hi), func(t *testing.T, s *solve.Solver) {
				for i := range many {
					p2.Insert(s, i, -i)
					q2.Insert(s, i+1, -i)
				}
				out2.Insert(s, -1, 0)
				kit.AtMost(t, "rows", rows(t, s), 16*many)
				for i := range 4 {
					work := 0
					for _, edit := range []func(){
						func() { p2.Insert(s, many+i, 0) }, func() { q2.Insert(s, many+i+1, 0) }, func() { out2.Insert(s, -2-i, 0) },
						func() { p2.Retract(s, i, -i) }, func() { q2.Retract(s, 100+i, -99-i) },
					} {
						edit()
						work += rows(t, s)
					}
					if i > 0 { // the first round builds indexes
						kit.AtMost(t, "rows for five edits", work, 150)
					}
					kit.Equal(t, "pairs", pairs.Len(s), many-i-1)
				}
			})
		})
	}
}

func TestRecursionThroughAFunction(t *testing.T) {
	before := rule.Call1(func(n int) int { return n - 1 }, x)
	inEveryOrder(t, []rule.Premise{p1.At(x), out1.At(before)}, out1.At(x), func(t *testing.T, s *solve.Solver) {
		kit.InsertRange(s, p1, many)
		out1.Insert(s, 0)
		kit.AtMost(t, "rows", rows(t, s), 12*many)
		kit.Equal(t, "reached", out1.Len(s), many)
	})
}

func TestFunctionsSeeOnlyWhatPremisesBeforeThemAllow(t *testing.T) {
	allowed := kit.Unary("allowed")
	half := rule.Call1(func(n int) int { return n / (1 - n%2) / 2 }, x)
	s := solve.MustCompile(rule.Set{rule.When(p1.At(x), allowed.At(x), q2.At(y, hi), rule.Eq(y, half)).Then(out2.At(x, hi))}).New()
	kit.InsertRange(s, p1, many)
	for i := range many / 2 {
		allowed.Insert(s, 2*i)
		q2.Insert(s, i, 0)
	}
	kit.Solve(t, s)
	for i := range 3 {
		p1.Insert(s, many+2*i+1)
		q2.Insert(s, i, 1)
		kit.Solve(t, s)
	}
	kit.Equal(t, "pairs", out2.Len(s), many/2+3)
}

func TestEarlyArithmeticFailsOnlyInItsTurn(t *testing.T) {
	for name, c := range map[string]struct {
		term rule.Term[int]
		bad  int
		err  error
	}{"Add": {rule.Add(x, one), math.MaxInt, solve.ErrOverflow}, "Div": {rule.Div(rule.Const(many), x), 0, solve.ErrDivision}} {
		t.Run(name, func(t *testing.T) {
			rules := rule.Set{rule.When(p1.At(x), p2.At(x, lo), q1.At(y), rule.Eq(y, c.term)).Then(out2.At(x, lo))}
			kit.EveryWay(t, rules, func(t *testing.T, s *solve.Solver) {
				for i := 1; i < 300; i++ {
					p1.Insert(s, i)
					p2.Insert(s, i, 0)
					q1.Insert(s, i)
				}
				p1.Insert(s, c.bad)
				kit.Solve(t, s)
				q1.Insert(s, 300)
				kit.Solve(t, s)
				p2.Insert(s, c.bad, 0)
				kit.WantError(t, s.Solve(t.Context()), c.err)
			})
		})
	}
}

func TestFiltersComeBeforeProducts(t *testing.T) {
	few := func(v rule.Term[int]) rule.Premise { return rule.If1(func(n int) bool { return n < 3 }, v) }
	for name, filters := range map[string][]rule.Premise{
		"built in": {rule.Lt(rule.Add(x, lo), rule.Const(6)), rule.Lt(rule.Add(y, hi), rule.Const(6))},
		"guards":   {few(x), few(y)},
	} {
		t.Run(name, func(t *testing.T) {
			inEveryOrder(t, append(filters, p2.At(x, lo), q2.At(y, hi)), out2.At(lo, hi), func(t *testing.T, s *solve.Solver) {
				for i := range many {
					p2.Insert(s, i, i)
					q2.Insert(s, i, i)
				}
				kit.AtMost(t, "rows", rows(t, s), 12*many)
				kit.Equal(t, "pairs", out2.Len(s), 9)
			})
		})
	}
}

func TestInvariantPremisesAreJoinedOnce(t *testing.T) {
	inEveryOrder(t, []rule.Premise{reach.At(x), link.At(x, y), p2.At(lo, hi), rule.Gt(lo, hi)}, reach.At(y), func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, link, kit.Chain(many))
		for i := range many {
			p2.Insert(s, i, many-2)
		}
		reach.Insert(s, 0)
		kit.AtMost(t, "rows", rows(t, s), 10*many)
		kit.Equal(t, "reached", reach.Len(s), many+1)
		p2.Retract(s, many-1, many-2)
		kit.Solve(t, s)
		kit.Equal(t, "reached without it", reach.Len(s), 1)
	})
}

func TestCoarseAndFineAttributes(t *testing.T) {
	triple, coarse, fine := kit.Ternary("triple"), rule.Const(-1), rule.Const(-2)
	body := []rule.Premise{triple.At(x, coarse, lo), triple.At(x, fine, hi), triple.At(y, coarse, lo), triple.At(y, fine, hi)}
	inEveryOrder(t, body, out2.At(x, y), func(t *testing.T, s *solve.Solver) {
		for i := range many {
			triple.Insert(s, i, -1, i/2%2)
			triple.Insert(s, i, -2, i/2)
		}
		kit.AtMost(t, "rows", rows(t, s), 16*many)
		kit.Equal(t, "pairs", out2.Len(s), 2*many)
	})
}

func TestIgnoredColumnsAreProjectedAway(t *testing.T) {
	visit, pairs := kit.Ternary("visit"), kit.Ternary("pairs")
	body := []rule.Premise{visit.At(at, x, kit.Any), visit.At(at, y, kit.Any)}
	inEveryOrder(t, body, pairs.At(x, y, at), func(t *testing.T, s *solve.Solver) {
		for i := range 10 * 20 * 40 {
			visit.Insert(s, i%10, i/10%20, i)
		}
		kit.AtMost(t, "firings", kit.Work(t, s), 2*10*20*20)
		kit.Equal(t, "pairs", pairs.Len(s), 10*20*20)
	})
}

func TestWideRowsTakeLittleMoreThanTheirIDs(t *testing.T) {
	const side = 250
	wide := rel.New8("wide", kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int, kit.Int)
	s := solve.MustCompile(rule.Set{rule.When(p2.At(x, lo), q2.At(y, hi)).Then(wide.At(x, y, lo, hi, x, y, lo, hi))}).New()
	for i := range side {
		p2.Insert(s, i, i)
		q2.Insert(s, i, i)
	}
	kit.Solve(t, s)
	for _, r := range s.Stats().Relations {
		if r.Name == "wide" {
			kit.AtMost(t, "bytes for each fact", r.Bytes/r.Facts, 64)
		}
	}
	for i := range side / 10 {
		p2.Retract(s, i, i)
	}
	kit.Solve(t, s)
	kit.Equal(t, "facts", wide.Len(s), side*(side-side/10))
	kit.Equal(t, "the last is there", wide.Has(s.Clone(), side-1, 0, side-1, 0, side-1, 0, side-1, 0), true)
}

func TestLookupByValuesThatNoFactHas(t *testing.T) {
	wide := rel.New4("wide", kit.Int, kit.Int, kit.Int, kit.Int)
	s := solve.MustCompile(rule.Set{rule.When(p1.At(x), wide.At(rule.Sub(x, one), rule.Add(x, one), y, kit.Any)).Then(out2.At(x, y))}).New()
	for i := range many {
		p1.Insert(s, 4*i+1)
		wide.Insert(s, 4*many, 4*many+2, i%2, -4*i-4)
	}
	p1.Insert(s, 4*many+1)
	kit.Solve(t, s)
	kit.Equal(t, "pairs", out2.Len(s), 2)
}

func TestAPlansMemoryGrowsInStepWithItsRule(t *testing.T) {
	held := func(premises int) int {
		body, kept := []rule.Premise{nat.At(x)}, kit.Unary("kept")
		for i := range premises {
			body = append(body, rule.None(arc.At(y, z), nat.At(rule.Add(x, rule.Const(i))), rule.Lt(z, y)))
		}
		before, s := liveBytes(), solve.MustCompile(rule.Set{rule.When(body...).Then(kept.At(x))}).New()
		nat.Insert(s, 1)
		kit.Solve(t, s)
		defer func() { kit.Equal(t, "facts", kept.Len(s), 1) }()
		return liveBytes() - before
	}
	kit.AtMost(t, "the bytes for four times the premises", held(400), 7*held(100))
}
