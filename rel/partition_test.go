package rel_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	state, accepts, output = kit.Unary("state"), kit.Unary("accepts"), kit.Binary("output")
	move                   = kit.Ternary("move") // letter, from, to
	apart                  = rel.NewPartition("apart", state)

	letter, x2, y2 = kit.Var("letter"), kit.Var("x2"), kit.Var("y2")

	byAcceptance = rule.Named("byAcceptance").When(accepts.At(x), state.At(y), rule.Not(accepts.At(y))).Then(apart.At(x, y))
	byOutput     = rule.Named("byOutput").When(output.At(x, x2), output.At(y, y2), rule.Ne(x2, y2)).Then(apart.At(x, y))
	byMove       = rule.Named("byMove").When(move.At(letter, x, x2), move.At(letter, y, y2), apart.At(x2, y2)).Then(apart.At(x, y))
)

// ring inserts an automaton that counts letter 0 up to size, and ignores letter 1.
func ring(s *solve.Solver, size int, accepting ...int) {
	for i := range size {
		state.Insert(s, i)
		move.Insert(s, 0, i, (i+1)%size)
		move.Insert(s, 1, i, i)
	}
	kit.Insert(s, accepts, accepting...)
}

func TestPartitionMinimizesAnAutomatonThroughEdits(t *testing.T) {
	kit.EveryWay(t, rule.Set{byAcceptance, byMove}, func(t *testing.T, s *solve.Solver) {
		kit.Solve(t, s)
		kit.WantBlocks(t, apart.Blocks(s), "")
		ring(s, 6)
		kit.Solve(t, s)
		kit.WantBlocks(t, apart.Blocks(s), "[0 1 2 3 4 5]")

		kit.Insert(s, accepts, 0, 3)
		kit.Solve(t, s)
		kit.WantBlocks(t, apart.Blocks(s), "[0 3]; [1 4]; [2 5]")
		for a := range 7 {
			for b := range 7 {
				kit.Equal(t, fmt.Sprint("apart ", a, b), apart.Has(s, a, b), a < 6 && b < 6 && a%3 != b%3)
			}
		}

		accepts.Retract(s, 3)
		kit.Insert(s, accepts, 2, 4)
		kit.Solve(t, s)
		kit.WantBlocks(t, apart.Blocks(s), "[0 2 4]; [1 3 5]")
	})
}

func TestPartitionShapes(t *testing.T) {
	rejects, next, coarse := kit.Unary("rejects"), kit.Binary("next"), rel.NewPartition("coarse", state)
	even := func(n int) bool { return n%2 == 0 }
	const halves, thirds, all = "[0 3]; [1 2 4 5]", "[0 3]; [1 4]; [2 5]", "[0]; [1]; [2]; [3]; [4]; [5]"
	for name, test := range map[string]struct {
		rules rule.Set
		want  string
	}{
		"two sets":         {rule.Set{byAcceptance}, halves},
		"two relations":    {rule.Set{rule.When(rejects.At(y), accepts.At(x)).Then(apart.At(y, x), apart.At(x, y))}, halves},
		"guards":           {rule.Set{rule.When(state.At(x), rule.If1(even, x), state.At(y), rule.If1(even, rule.Add(y, rule.Const(1)))).Then(apart.At(x, y))}, "[0 2 4]; [1 3 5]"},
		"labels":           {rule.Set{byOutput}, "[0 2 4]; [1 3 5]"},
		"labels by letter": {rule.Set{rule.When(move.At(letter, x, x2), move.At(letter, y, y2), rule.Ne(y2, x2)).Then(apart.At(x, y))}, all},
		"sets and labels":  {rule.Set{byOutput, byAcceptance}, "[0]; [3]; [2 4]; [1 5]"},
		"all three":        {rule.Set{byMove, byOutput, byAcceptance}, all},
		"moves alone":      {rule.Set{byMove}, "[0 1 2 3 4 5]"},
		"no letter":        {rule.Set{byAcceptance, rule.When(apart.At(y2, x2), next.At(y, y2), next.At(x, x2)).Then(apart.At(x, y))}, thirds},
		"a fixed letter":   {rule.Set{byAcceptance, rule.When(move.At(rule.Const(1), x, x2), move.At(rule.Const(1), y, y2), apart.At(x2, y2)).Then(apart.At(x, y))}, halves},
		"two steps": {rule.Set{byAcceptance,
			rule.When(next.At(x, z), next.At(z, x2), next.At(y, n), next.At(n, y2), apart.At(x2, y2)).Then(apart.At(x, y))}, thirds},
		"a choice of sides": {rule.Set{rule.When(rule.Or(accepts.At(x), rule.And(state.At(x), rule.Eq(x, rule.Const(3)))), rejects.At(y)).Then(apart.At(x, y))}, halves},
		"a choice of shapes": {rule.Set{rule.When(rule.Or(
			rule.And(accepts.At(x), rejects.At(y)), rule.And(next.At(x, x2), next.At(y, y2), apart.At(x2, y2)))).Then(apart.At(x, y))}, thirds},
		"another partition": {rule.Set{byMove,
			rule.When(accepts.At(x), rejects.At(y)).Then(coarse.At(x, y)), rule.When(coarse.At(x, y)).Then(apart.At(x, y))}, thirds},
	} {
		t.Run(name, func(t *testing.T) {
			kit.EveryWay(t, test.rules, func(t *testing.T, s *solve.Solver) {
				ring(s, 6, 0, 3)
				kit.Insert(s, rejects, 1, 2, 4, 5)
				for i := range 6 {
					next.Insert(s, i, (i+1)%6)
					output.Insert(s, i, 100+i%2)
				}
				kit.Solve(t, s)
				kit.WantBlocks(t, apart.Blocks(s), test.want)
			})
		})
	}
}

func TestOtherRulesReadAPartition(t *testing.T) {
	differs, least := kit.Unary("differs"), kit.Binary("least")
	kit.EveryWay(t, rule.Set{
		byAcceptance, byMove,
		rule.When(apart.At(rule.Const(0), y)).Then(differs.At(y)),
		rule.When(state.At(x), rule.Min(n, y, state.At(y), rule.Not(apart.At(x, y)))).Then(least.At(x, n)),
	}, func(t *testing.T, s *solve.Solver) {
		ring(s, 4, 0, 2)
		kit.Solve(t, s)
		kit.Want(t, differs.All(s), "1; 3")
		kit.WantPairs(t, least.All(s), "0 0; 1 1; 2 0; 3 1")
		accepts.Retract(s, 2)
		kit.Solve(t, s)
		kit.Want(t, differs.All(s), "1; 2; 3")
		kit.WantPairs(t, least.All(s), "0 0; 1 1; 2 2; 3 3")
	})
}

func TestPartitionNeverListsPairs(t *testing.T) {
	size := kit.Size(30_000)
	s := solve.MustCompile(rule.Set{byAcceptance, byMove}).New()
	ring(s, size, 0)
	kit.Solve(t, s)
	kit.Equal(t, "blocks", kit.Count(apart.Blocks(s)), size)
	for _, r := range s.Stats().Relations {
		kit.AtMost(t, "bytes of "+r.Name, r.Bytes, 300*size)
	}
}

func TestShapesThatAreNoRefinement(t *testing.T) {
	bad, back := rule.Named("bad"), rule.When(apart.At(x, kit.Any)).Then(accepts.At(x))
	for _, rules := range []rule.Set{
		{bad.When(output.At(x, y)).Then(apart.At(x, y))},
		{bad.When(state.At(x), state.At(y), rule.Lt(x, y)).Then(apart.At(x, y))},
		{bad.When(state.At(x)).Then(apart.At(x, x))},
		{bad.When(state.At(x)).Then(apart.At(x, rule.Const(0)))},
		{bad.When(output.At(x, z), output.At(y, z)).Then(apart.At(x, y))},
		{bad.When(apart.At(x, z), apart.At(z, y)).Then(apart.At(x, y))},
		{bad.When(output.At(x, x2), output.At(y, y2), rule.Lt(x2, y2)).Then(apart.At(x, y))},
		{bad.When(accepts.At(x), state.At(y)).Then(apart.At(x, y)), back},
	} {
		_, err := solve.Compile(rules)
		kit.WantError(t, err, solve.ErrPartition, "partition_test.go", "bad", "apart")
	}
}

func TestFactsThatFormNoPartition(t *testing.T) {
	left, right, other := kit.Unary("left"), kit.Unary("right"), kit.Binary("other")
	sides := rule.Named("sides").When(left.At(x), right.At(y)).Then(apart.At(x, y))
	lopsided := rule.Named("lopsided").When(output.At(x, x2), other.At(y, y2), rule.Ne(x2, y2)).Then(apart.At(x, y))
	p := solve.MustCompile(rule.Set{byAcceptance, byMove, byOutput, sides})
	for mentions, spoil := range map[string]func(*solve.Solver){
		"byMove|state 2 has no transition on 1":            func(s *solve.Solver) { move.Retract(s, 1, 2, 2) },
		"byMove|state 9 has no transition":                 func(s *solve.Solver) { state.Insert(s, 9) },
		"byMove|state 2 has more than one transition on 0": func(s *solve.Solver) { move.Insert(s, 0, 2, 1) },
		"byMove|state 9 is outside the universe|to state":  func(s *solve.Solver) { move.Insert(s, 0, 9, 1) },
		"byMove|state 8 is outside the universe":           func(s *solve.Solver) { move.Retract(s, 1, 2, 2); move.Insert(s, 1, 2, 8) },
		"byAcceptance|state 9 is outside the universe":     func(s *solve.Solver) { accepts.Insert(s, 9) },
		"byOutput|state 2 has no label":                    func(s *solve.Solver) { kit.InsertPairs(s, output, [][2]int{{0, 0}, {1, 1}}) },
		"sides|state 1 would be distinguished from itself": func(s *solve.Solver) { left.Insert(s, 1); right.Insert(s, 1) },
		"sides|state 2 is distinguished from neither":      func(s *solve.Solver) { accepts.Retract(s, 0); left.Insert(s, 0); right.Insert(s, 1) },
	} {
		t.Run(mentions, func(t *testing.T) {
			s := p.New()
			ring(s, 3, 0)
			kit.Solve(t, s)
			spoil(s)
			for range 2 {
				kit.Equal(t, "relation", kit.WantError(t, s.Solve(t.Context()), solve.ErrPartition, strings.Split(mentions, "|")...).Relation, "apart")
			}
		})
	}

	s := solve.MustCompile(rule.Set{lopsided}).New()
	kit.Insert(s, state, 0, 1)
	kit.InsertPairs(s, output, [][2]int{{0, 5}, {1, 6}})
	kit.InsertPairs(s, other, [][2]int{{0, 5}, {1, 7}})
	kit.WantError(t, s.Solve(t.Context()), solve.ErrPartition, "lopsided", "disagree about state 1")
	other.Retract(s, 1, 7)
	other.Insert(s, 1, 6)
	kit.Solve(t, s)
	kit.WantBlocks(t, apart.Blocks(s), "[0]; [1]")
}
