package rel_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestLatticeColumnsInAnyPositionJoinEachOnItsOwn(t *testing.T) {
	in, out := rel.New5("in", kit.Least, kit.Text, kit.Most, kit.Int, kit.Least), rel.New5("out", kit.Text, kit.Least, kit.Int, kit.Least, kit.Most)
	name := rule.NewVar[string]("name")
	kit.EveryWay(t, rule.Set{rule.When(in.At(x, name, y, n, z)).Then(out.At(name, x, n, z, y))}, func(t *testing.T, s *solve.Solver) {
		in.Insert(s, 3, "k", 1, 0, 10)
		in.Insert(s, 10, "k", 5, 0, 3)
		in.Insert(s, 7, "k", 7, 1, 7)
		kit.Want(t, in.All(s), "{3 k 5 0 3}; {7 k 7 1 7}")
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "{k 3 0 3 5}; {k 7 1 7 7}")

		in.Retract(s, 3, "k", 5, 0, 3) // their join was never inserted
		in.Retract(s, 3, "k", 1, 0, 10)
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "{k 10 0 3 5}; {k 7 1 7 7}")
	})
}

// wantKeys closes a chain of the given distinct values under transitivity.
func wantKeys[T comparable](t *testing.T, values ...T) {
	t.Run(fmt.Sprintf("%T", values), func(t *testing.T) {
		key := lattice.Discrete[T]()
		before, u, v, w := rel.New2("before", key, key), rule.NewVar[T]("u"), rule.NewVar[T]("v"), rule.NewVar[T]("w")
		s := solve.MustCompile(rule.Set{rule.When(before.At(u, v), before.At(v, w)).Then(before.At(u, w))}).New()
		for i, value := range values[1:] {
			before.Insert(s, values[i], value)
		}
		kit.Solve(t, s)
		for i, a := range values {
			for j, b := range values {
				kit.Equal(t, fmt.Sprint("Has ", a, b), before.Has(s, a, b), i < j)
			}
		}
		for a, b := range before.All(s) {
			i := slices.Index(values, a)
			kit.Equal(t, fmt.Sprint("in order ", a, b), 0 <= i && i < slices.Index(values, b), true)
		}
	})
}

func TestAnyComparableTypeIsAKey(t *testing.T) {
	type (
		id    int32
		point struct {
			name string
			x    float64
		}
	)
	wantKeys(t, 0, -1, 1, math.MaxInt, math.MinInt, 1<<32, 1<<32+1, 1<<20)
	wantKeys[int8](t, math.MinInt8, -1, 0, math.MaxInt8)
	wantKeys[uint32](t, math.MaxUint32, 0, 1<<31)
	wantKeys[uint64](t, math.MaxUint64, 0, 1<<63, math.MaxUint32)
	wantKeys[id](t, math.MinInt32, 5, -1, math.MaxInt32)
	wantKeys(t, true, false)
	wantKeys(t, "", "a", "A", "\x00", "é")
	wantKeys(t, math.Inf(1), 0.5, math.Inf(-1), 0)
	wantKeys(t, 1i, 1, 0)
	wantKeys(t, point{"a", 1}, point{"a", 2}, point{})
	wantKeys(t, [2]byte{1, 2}, [2]byte{2, 1}, [2]byte{})
	wantKeys(t, new(int), nil, new(int))
	wantKeys(t, make(chan int), nil)
	wantKeys[any](t, 1, int8(1), "1", nil, point{})
	wantKeys(t, lattice.SetOf(1, 2), lattice.SetOf[int](), lattice.SetOf(2))
	wantKeys(t, lattice.SeqOf(1, 2), lattice.SeqOf(2, 1), lattice.SeqOf[int]())
}

// prefixes is a user's lattice, of values that == cannot compare. It joins two
// slices to what they both begin with.
type prefixes struct{}

func (p prefixes) Leq(a, b []int) bool { return len(p.Join(a, b)) == len(b) }

func (prefixes) Join(a, b []int) []int {
	i := 0
	for i < min(len(a), len(b)) && a[i] == b[i] {
		i++
	}
	return a[:i]
}

func TestLatticeValuesNeedNotBeComparable(t *testing.T) {
	link, common, path := kit.Binary("link"), rel.New2[int, []int]("common", kit.Int, prefixes{}), rule.NewVar[[]int]("path")
	kit.EveryWay(t, rule.Set{rule.When(common.At(x, path), link.At(x, y)).Then(common.At(y, path))}, func(t *testing.T, s *solve.Solver) {
		kit.InsertPairs(s, link, [][2]int{{1, 3}, {2, 3}})
		common.Insert(s, 1, []int{7, 8, 9})
		common.Insert(s, 2, []int{7, 8, 0})
		kit.Solve(t, s)
		kit.WantPairs(t, common.All(s), "1 [7 8 9]; 2 [7 8 0]; 3 [7 8]")
		common.Retract(s, 2, []int{7, 8, 0})
		kit.Solve(t, s)
		kit.WantPairs(t, common.All(s), "1 [7 8 9]; 3 [7 8 9]")
	})
}

func TestBrokenJoinIsCaught(t *testing.T) {
	for name, join := range map[string]func(a, b int) int{
		"plus":    func(a, b int) int { return a + b },
		"minimum": func(a, b int) int { return min(a, b) },
		"first":   func(a, _ int) int { return a },
		"latest":  func(_, b int) int { return b },
	} {
		t.Run(name, func(t *testing.T) {
			in, out := kit.Unary("in"), rel.New1("out", lattice.New(lattice.Funcs[int]{Name: name, Leq: func(a, b int) bool { return a <= b }, Join: join}))
			p := solve.MustCompile(rule.Set{rule.When(in.At(n)).Then(out.At(n))})
			for _, target := range []*rel.Rel1[int]{in, out} {
				s := p.New()
				kit.Insert(s, target, 1, 2, 3)
				kit.Equal(t, "relation", kit.WantError(t, s.Solve(t.Context()), solve.ErrLattice, name, "latticetest").Relation, "out")
			}
		})
	}
}

func TestRelationsAreKnownByIdentityNotName(t *testing.T) {
	first, second := kit.Unary("same"), kit.Unary("same")
	s := solve.MustCompile(rule.Set{rule.When(first.At(n)).Then(second.At(rule.Add(n, n)))}).New()
	first.Insert(s, 1)
	kit.Solve(t, s)
	kit.Want(t, first.All(s), "1")
	kit.Want(t, second.All(s), "2")
	kit.Equal(t, "names", fmt.Sprint(first.Name(), " ", second), "same same")
}

func TestBadDeclarationsPanicWithTheirName(t *testing.T) {
	for want, declare := range map[string]func(){
		"column 1 of r has a nil order": func() { rel.New2[int, int]("r", kit.Int, nil) },
		"universe of partition p":       func() { rel.NewPartition[int]("p", nil) },
		"nil or ordered":                func() { rel.NewPartition("p", rel.New1("u", kit.Least)) },
	} {
		kit.Mentions(t, fmt.Sprint(kit.Panic(declare)), want)
	}
}
