package solve_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// ladder leads from each vertex below n to the next two, in no order.
func ladder(n int) (arcs [][2]int) {
	for _, v := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
		arcs = append(arcs, [2]int{v, v + 1}, [2]int{v, min(n, v+2)})
	}
	return arcs
}

// visits counts the tasks of all waves.
func visits(s *solve.Solver) (n int) {
	for _, step := range s.Stats().Steps {
		if strings.HasPrefix(step.Step, "on ") {
			n += step.Rows
		}
	}
	return n
}

func TestSetsPassThroughADeepGraphInAFewSweeps(t *testing.T) {
	const n = 2000
	beyond := kit.Binary("beyond")
	for name, c := range map[string]struct {
		large
		groups, facts int
	}{
		"acyclic": {large{rules: ancestors(0).rules, arcs: ladder(n)}, n, n * (n + 1) / 2},
		"cyclic":  {large{rules: ancestors(0).rules, arcs: append(ladder(n), [2]int{n, 0})}, n, (n + 1) * (n + 1)},
		"two relations": {large{rules: rule.Set{
			rule.When(arc.At(x, y)).Then(beyond.At(x, y)),
			rule.When(arc.At(x, y), ancestor.At(y, z)).Then(beyond.At(x, z)),
			rule.When(beyond.At(x, z)).Then(ancestor.At(x, z)),
		}, arcs: ladder(n)}, 2 * n, n * (n + 1) / 2},
	} {
		t.Run(name, func(t *testing.T) {
			s := c.solver(solve.Workers(1))
			kit.Solve(t, s)
			kit.Equal(t, "facts", ancestor.Len(s), c.facts)
			kit.AtMost(t, "visits", visits(s), 10*c.groups) // rounds alone make over a hundred for each
		})
	}
}

func TestSweepsCanBeStoppedAndEditedAnywhere(t *testing.T) {
	const n = 1200
	for _, edits := range []bool{false, true} {
		s, stops := large{rules: ancestors(0).rules, arcs: ladder(n)}.solver(solve.MaxUpdates(20_011)), 0
		for ; errors.Is(s.Solve(t.Context()), solve.ErrLimit); stops++ {
			if edits && stops < 20 {
				arc.Insert(s, 50*stops, 50*stops+7)
			}
			if edits && stops == 20 {
				arc.Retract(s, 0, 2)
			}
		}
		if !s.Solved() || stops < 30 {
			t.Fatalf("solved: %v, after %d stops; want many", s.Solved(), stops)
		}
		kit.Equal(t, "facts", ancestor.Len(s), n*(n+1)/2)
	}
}
