package rel_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestHasAndGetTakeThresholds(t *testing.T) {
	r := rel.New3("r", kit.Int, kit.Least, kit.Text)
	name := rule.NewVar[string]("name")
	inAndOutOfRules(t, rule.Set{rule.When(r.At(x, n, name)).Then(r.At(x, n, name))}, func(t *testing.T, s *solve.Solver) {
		kit.Equal(t, "Get when empty", fmt.Sprintln(r.Get(s, 1, 5)), " false\n")
		r.Insert(s, 1, 5, "a")
		r.Insert(s, 1, 9, "b")
		for range 2 {
			kit.Equal(t, "Has 4, 5, 6", fmt.Sprint(r.Has(s, 1, 4, "a"), r.Has(s, 1, 5, "a"), r.Has(s, 1, 6, "a")), "false true true")
			kit.Equal(t, "Has an unknown key", r.Has(s, 2, 5, "a"), false)
			kit.Equal(t, "Get within 7", fmt.Sprintln(r.Get(s, 1, 7)), "a true\n")
			kit.Equal(t, "Get within 4", fmt.Sprintln(r.Get(s, 1, 4)), " false\n")
			kit.Want(t, r.Match(s, x, rule.Const(7), name), "{1 5 a}")
			kit.Want(t, r.Match(s, x, rule.Threshold(rule.Const(9)), name), "{1 5 a}; {1 9 b}")
			kit.Solve(t, s)
		}
	})
}

// Each pattern is compared with a filter over a map, before and after edits, so
// that every index is both built and kept up to date.
func TestMatchOnEveryCombinationOfColumns(t *testing.T) {
	type row = rel.Row3[int, int, int]
	r, copied := kit.Ternary("r"), kit.Ternary("copied")
	s := solve.MustCompile(rule.Set{rule.When(r.At(x, y, z)).Then(copied.At(x, y, z))}).New()
	random, model := rand.New(rand.NewPCG(1, 2)), map[row]bool{}
	for round := range 6 {
		for range 300 {
			f := row{A: random.IntN(4), B: random.IntN(4), C: random.IntN(40)}
			if random.IntN(6) >= round {
				r.Insert(s, f.A, f.B, f.C)
				model[f] = true
			} else {
				r.Retract(s, f.A, f.B, f.C)
				delete(model, f)
			}
		}
		kit.Solve(t, s)
		for fixed := range 8 {
			terms, value := [3]rule.Term[int]{x, kit.Any, z}, random.IntN(4)
			want := maps.Clone(model)
			for c := range terms {
				if fixed>>c&1 == 1 {
					terms[c] = rule.Const(value)
					maps.DeleteFunc(want, func(f row, _ bool) bool { return [...]int{f.A, f.B, f.C}[c] != value })
				}
			}
			for _, r := range []*rel.Rel3[int, int, int]{r, copied} {
				got := slices.Collect(r.Match(s, terms[0], terms[1], terms[2]))
				if len(got) != len(want) || slices.ContainsFunc(got, func(f row) bool { return !want[f] }) {
					t.Fatalf("round %d, %s%v: got %v, want %v", round, r, terms, got, want)
				}
				kit.Equal(t, "Len", r.Len(s), len(model))
			}
		}
	}
}

func TestMatchTakesThePatternsOfAPremise(t *testing.T) {
	r, s := kit.Binary("r"), solve.MustCompile(nil).New()
	kit.InsertPairs(s, r, [][2]int{{1, 1}, {1, 2}, {2, 1}, {3, 3}})
	kit.WantPairs(t, r.Match(s, x, x), "1 1; 3 3")
	kit.WantPairs(t, r.Match(s, kit.Any, kit.Any), "1 1; 1 2; 2 1; 3 3")
	kit.WantPairs(t, r.Match(s, rule.Add(rule.Const(1), rule.Const(1)), y), "2 1")
	kit.WantPairs(t, r.Match(s, rule.Const(9), y), "")
	kit.WantPanic(t, solve.ErrInvalid, func() { _ = maps.Collect(r.Match(s, x, rule.Add(x, x))) })
	kit.WantPanic(t, solve.ErrInvalid, func() { _ = maps.Collect(r.Match(s, nil, y)) })
}

func TestMatchGoesThroughAnIndex(t *testing.T) {
	looks := 0
	counted := lattice.New(lattice.Funcs[int]{Leq: func(a, b int) bool { looks++; return a <= b }, Join: func(a, b int) int { return max(a, b) }})
	r, s := rel.New3("r", kit.Int, kit.Int, counted), solve.MustCompile(nil).New()
	for i := range 10_000 {
		r.Insert(s, i, i/2, 1)
	}
	looks = 0
	kit.Want(t, r.Match(s, x, rule.Const(50), rule.Const(1)), "{100 50 1}; {101 50 1}")
	kit.AtMost(t, "facts looked at", looks, 4)
}

func TestSequencesCanBeLeftAndUsedAgain(t *testing.T) {
	r, s := kit.Unary("r"), solve.MustCompile(nil).New()
	all, matching := r.All(s), r.Match(s, rule.Const(2))
	kit.Insert(s, r, 1, 2)
	for range all {
		break
	}
	kit.Solve(t, s)
	kit.Want(t, all, "1; 2")
	kit.Want(t, matching, "2")
}

func TestWritesDuringALoopWaitForItsEnd(t *testing.T) {
	r, other := kit.Unary("r"), kit.Unary("other")
	inAndOutOfRules(t, rule.Set{rule.When(r.At(x), other.At(x)).Then(r.At(x))}, func(t *testing.T, s *solve.Solver) {
		kit.Insert(s, r, 1, 2, 3)
		var seen []int
		for v := range r.All(s) {
			seen = append(seen, v)
			for range r.Match(s, rule.Const(v)) {
				r.Insert(s, v+10)
			}
			r.Retract(s, v)
			r.Insert(s, v+20)
			r.Retract(s, v+20)
			other.Insert(s, v)
			kit.Equal(t, "own write, other write", fmt.Sprint(r.Has(s, v+10), other.Has(s, v)), "false true")
		}
		kit.Want(t, slices.Values(seen), "1; 2; 3")
		kit.Equal(t, "written after the loop", r.Has(s, 11), true)
		kit.Solve(t, s)
		kit.Want(t, r.All(s), "11; 12; 13")
	})
}
