package solve_test

import (
	"fmt"
	"iter"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The first few edits may build edit state.
func TestAnEditCostsWhatItChanges(t *testing.T) {
	const size, first, edits = 12_000, 10, 50
	for _, kind := range kit.Edits() {
		t.Run(kind.Name, func(t *testing.T) {
			s, edit := kind.Setup(size)
			kit.Solve(t, s)
			work := 0
			for i := range first + edits {
				holds := edit(i)
				if effort := kit.Effort(t, s); i >= first {
					work += effort
				}
				kit.Equal(t, fmt.Sprint("the result after edit ", i), holds(), true)
			}
			kit.AtMost(t, "work for each edit", work/edits, size/20)
		})
	}
}

func TestAnEditToAFrontIsLinearInIt(t *testing.T) {
	const size = 400
	compared := 0
	order := lattice.OrderOnly(lattice.New(lattice.Funcs[int]{
		Leq: func(a, b int) bool { compared++; return a >= b }, Join: func(a, b int) int { return min(a, b) },
	}))
	offer, front, shown := kit.Binary("offer"), rel.New2("front", order, order), kit.Binary("shown")
	s := solve.MustCompile(rule.Set{rule.When(offer.At(x, y)).Then(front.At(x, y)), rule.When(front.At(x, y)).Then(shown.At(x, y))}).New()
	for i := range size {
		kit.InsertPairs(s, offer, [][2]int{{2 * i, 2 * (size - i)}, {2*i + 1, 2*(size-i) + 1}})
	}
	kit.Solve(t, s)
	compared = 0
	offer.Retract(s, 20, 2*size-20)
	kit.AtMost(t, "firings of both rules", kit.Work(t, s), 2*size+1)
	kit.AtMost(t, "comparisons", compared, 40*size)
	kit.WantPairs(t, shown.Removed(s), fmt.Sprint(20, 2*size-20))
	kit.WantPairs(t, shown.Added(s), fmt.Sprint(21, 2*size-19))
}

func TestAGreatRemovalCostsAboutAFreshSolve(t *testing.T) {
	const size = 300
	path := kit.Binary("path")
	for _, cut := range []int{size * 95 / 100, size / 2} {
		s := solve.MustCompile(rule.Set{rule.When(link.At(x, y)).Then(path.At(x, y)), rule.When(path.At(x, y), path.At(y, z)).Then(path.At(x, z))}).New(solve.Workers(1))
		kit.InsertPairs(s, link, kit.Chain(size))
		fresh := kit.Effort(t, s)
		link.Retract(s, cut, cut+1)
		kit.AtMost(t, "work", kit.Effort(t, s), fresh*3/2)
		kit.Equal(t, "pairs", path.Len(s), cut*(cut+1)/2+(size-cut-1)*(size-cut)/2)
	}
}

func TestARemovalFromADenseRelationStaysDense(t *testing.T) {
	parent, level := kit.Binary("parent"), kit.Binary("level")
	s := solve.MustCompile(rule.Set{rule.When(level.At(m, n), parent.At(x, m), parent.At(y, n)).Then(level.At(x, y))}).New(solve.Workers(1))
	level.Insert(s, 1, 1)
	for v := 2; v < 1<<12; v++ {
		parent.Insert(s, v, v/2)
	}
	kit.Solve(t, s)
	facts := level.Len(s)
	parent.Retract(s, 3, 1)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	kit.Solve(t, s)
	runtime.ReadMemStats(&after)
	kit.Equal(t, "facts", level.Len(s), 1+(1<<22-1)/3)
	kit.Equal(t, "removed", pairs(level.Removed(s)), facts-level.Len(s))
	kit.AtMost(t, "bytes allocated", int(after.TotalAlloc-before.TotalAlloc), 4*facts)
	kit.Equal(t, "facts by their second column", pairs(level.Match(s, kit.Any, rule.Const(1<<11))), 1<<10)
}

func pairs(facts iter.Seq2[int, int]) (n int) {
	for range facts {
		n++
	}
	return n
}

func TestAnEditWakesOnlyTheRulesThatReadIt(t *testing.T) {
	var rules rule.Set
	in, out := make([]*rel.Rel2[int, int], 500), make([]*rel.Rel2[int, int], 500)
	for i := range in {
		in[i], out[i] = kit.Binary(fmt.Sprint("in", i)), kit.Binary(fmt.Sprint("out", i))
	}
	for i := range in {
		rules = append(rules, rule.When(in[i].At(x, y)).Then(out[i].At(x, y)), rule.When(out[i].At(x, y), in[i].At(y, z)).Then(out[(i+1)%len(in)].At(x, z)))
	}
	s := solve.MustCompile(rules).New()
	for _, r := range in {
		kit.InsertPairs(s, r, [][2]int{{-1, -2}, {0, 1}})
	}
	kit.Solve(t, s)
	in[7].Retract(s, 0, 1)
	kit.AtMost(t, "work", kit.Effort(t, s), 100)
	kit.WantPairs(t, out[7].All(s), "-1 -2")
}

func TestKeysAreFreedBesideManyOtherFacts(t *testing.T) {
	const keyBytes = 10_000
	open, seen, text := rel.New1("open", kit.Text), rel.New1("seen", kit.Text), rule.NewVar[string]("text")
	s := solve.MustCompile(rule.Set{rule.When(open.At(text)).Then(seen.At(text)), spread}).New()
	kit.InsertPairs(s, link, kit.Chain(10_000))
	bytes := func() (n int) {
		for _, r := range s.Stats().Relations {
			if r.Name == "open" || r.Name == "seen" {
				n += r.Bytes
			}
		}
		return n
	}
	for i := range 200 {
		key := fmt.Sprint(i, strings.Repeat("x", keyBytes))
		open.Insert(s, key)
		kit.Solve(t, s)
		kit.AtMost(t, "the bytes of a live key", keyBytes, bytes())
		open.Retract(s, key)
		kit.Solve(t, s)
		kit.Want(t, seen.Removed(s), key)
	}
	kit.AtMost(t, "bytes", bytes(), 2*keyBytes)
}

func TestManyValuesInsertedUnderOneKeyLeaveOneByOne(t *testing.T) {
	s := paths.New()
	for d := range 1000 {
		kit.Dist.Insert(s, 0, d)
	}
	for d := range 999 {
		kit.Dist.Retract(s, 0, d)
		kit.Solve(t, s)
		kit.WantPairs(t, kit.Dist.All(s), fmt.Sprint(0, d+1))
	}
}

func TestFloatsAreSummedExactly(t *testing.T) {
	float, f, sum := lattice.Discrete[float64](), rule.NewVar[float64]("f"), rule.NewVar[float64]("sum")
	item, total := rel.New2("item", kit.Int, float), rel.New1("total", float)
	p := solve.MustCompile(rule.Set{rule.When(rule.Sum(sum, f, item.At(kit.Any, f))).Then(total.At(sum))})
	for want, values := range map[float64][]float64{
		1:               {1e100, 1, -1e100},
		0.6:             {0.1, 0.2, 0.3},
		1 + 0x1p-52:     {1, 0x1p-53, 0x1p-200},
		math.MaxFloat64: {math.MaxFloat64, math.MaxFloat64, -math.MaxFloat64, 1},
		math.Inf(-1):    {math.Inf(-1), math.MaxFloat64},
	} {
		s := p.New()
		for i, v := range values {
			item.Insert(s, i, v)
		}
		kit.Solve(t, s)
		kit.Want(t, total.All(s), fmt.Sprint(want))
	}
}

// Each operation is one edit and its Solve. First-solves is the dearest of the ten edits before, which
// build edit state, as a multiple of inserting all the facts and solving.
func BenchmarkEdit(b *testing.B) {
	for _, kind := range kit.Edits() {
		for _, size := range []int{20_000, 200_000} {
			b.Run(fmt.Sprint(kind.Name, "/n=", size), func(b *testing.B) {
				start := time.Now()
				s, edit := kind.Setup(size)
				kit.Solve(b, s)
				fresh, worst := time.Since(start), time.Duration(0)
				for i := range 10 {
					edit(i)
					start = time.Now()
					kit.Solve(b, s)
					worst = max(worst, time.Since(start))
				}
				for i := 10; b.Loop(); i++ {
					edit(i)
					if err := s.Solve(b.Context()); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(worst)/float64(fresh), "first-solves")
			})
		}
	}
}

func TestRemovalsFromAClosureNeedNoSecondIndexOnIt(t *testing.T) {
	path := kit.Binary("path")
	s := solve.MustCompile(rule.Set{rule.When(link.At(x, y)).Then(path.At(x, y)), rule.When(link.At(x, y), path.At(y, z)).Then(path.At(x, z))}).New()
	for v := range 300 {
		kit.InsertPairs(s, link, [][2]int{{v, (v + 1) % 300}, {v, (v + 2) % 300}})
	}
	for v := range 5 {
		link.Retract(s, v, v+2)
		kit.Solve(t, s)
	}
	kit.Mentions(t, s.Plan(), "path by [0]\n")
}
