package rel_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	unmatched = rule.ForAll(move.At(letter, y, y2), apart.At(x2, y2))
	byChoice  = rule.Named("byChoice").When(move.At(letter, x, x2), state.At(y), unmatched).Then(apart.At(x, y))
)

// machines inserts two with the same traces: 0 is a.(b + c), and 3 is a.b + a.c.
func machines(s *solve.Solver) {
	const a, b, c = 10, 11, 12
	kit.InsertRange(s, state, 6)
	kit.InsertTriples(s, move, [][3]int{{a, 0, 1}, {b, 1, 2}, {c, 1, 2}, {a, 3, 4}, {a, 3, 5}, {b, 4, 2}, {c, 5, 2}})
}

func TestBisimulationThroughEdits(t *testing.T) {
	kit.EveryWay(t, rule.Set{byChoice}, func(t *testing.T, s *solve.Solver) {
		kit.Solve(t, s)
		machines(s)
		kit.Solve(t, s)
		kit.WantBlocks(t, apart.Blocks(s), "[0]; [1]; [2]; [3]; [4]; [5]")
		kit.InsertTriples(s, move, [][3]int{{12, 4, 2}, {11, 5, 2}})
		kit.Solve(t, s)
		kit.WantBlocks(t, apart.Blocks(s), "[0 3]; [1 4 5]; [2]")
		move.Retract(s, 11, 5, 2)
		kit.Solve(t, s)
		kit.WantBlocks(t, apart.Blocks(s), "[0]; [1 4]; [2]; [3]; [5]")
	})
}

func TestWhyShowsAMoveThatCannotBeMatched(t *testing.T) {
	s := solve.MustCompile(rule.Set{byChoice}).New(solve.Explain())
	kit.InsertRange(s, state, 5)
	kit.InsertTriples(s, move, [][3]int{{10, 0, 1}, {11, 1, 1}, {10, 2, 3}, {10, 2, 4}})
	kit.Solve(t, s)
	why, err := s.Why(apart.At(rule.Const(0), rule.Const(2)))
	kit.Equal(t, "error", err, nil)
	kit.Mentions(t, why.String(), "move(10, 0, 1)  inserted", "state(2)  inserted", "move(10, 2, 3)", "move(10, 2, 4)",
		"apart(1, 3)  by byChoice", "apart(1, 4)  by byChoice", "move(11, 1, 1)", "apart(0, 2)  by byChoice")
}

func TestShapesOfBisimulation(t *testing.T) {
	visible, node := kit.Unary("visible"), kit.Unary("node")
	for name, test := range map[string]struct {
		rules rule.Set
		want  string
	}{
		"turned round": {rule.Set{rule.When(rule.ForAll(move.At(letter, y, y2), apart.At(y2, x2)), node.At(y), move.At(letter, x, x2)).Then(apart.At(y, x))},
			"[0]; [1]; [2]; [3]; [4]; [5]"},
		"no letter": {rule.Set{rule.When(move.At(kit.Any, x, x2), state.At(y), rule.ForAll(move.At(kit.Any, y, y2), apart.At(x2, y2))).Then(apart.At(x, y))},
			"[0 3]; [1 4 5]; [2]"},
		"some letters": {rule.Set{rule.When(visible.At(letter), move.At(letter, x, x2), state.At(y), unmatched).Then(apart.At(x, y))},
			"[0]; [1 4]; [2 5]; [3]"},
	} {
		t.Run(name, func(t *testing.T) {
			kit.EveryWay(t, test.rules, func(t *testing.T, s *solve.Solver) {
				machines(s)
				kit.InsertRange(s, node, 6)
				kit.Insert(s, visible, 10, 11)
				kit.Solve(t, s)
				kit.WantBlocks(t, apart.Blocks(s), test.want)
			})
		})
	}
}

func TestMistakesWithBisimulation(t *testing.T) {
	for _, body := range [][]rule.Premise{
		{move.At(letter, x, x2), state.At(y), rule.Lt(x, y), unmatched},
		{move.At(letter, x, x2), move.At(letter, y, kit.Any), unmatched},
		{move.At(letter, x, x2), state.At(y), state.At(y2), unmatched},
		{move.At(letter, x, x2), state.At(y), rule.ForAll(move.At(x, y, y2), apart.At(x2, y2))},
		{move.At(letter, x, x2), state.At(y), rule.ForAll(move.At(letter, y, y2), apart.At(y2, rule.Const(0)))},
		{move.At(letter, x, x2), state.At(y), unmatched, apart.At(x, x2)},
	} {
		_, err := solve.Compile(rule.Set{rule.When(body...).Then(apart.At(x, y))})
		kit.WantError(t, err, solve.ErrPartition, "apart")
	}
	other := kit.Ternary("other")
	for text, r := range map[string]*rule.Rule{
		"state 7 is outside the universe": rule.When(move.At(letter, x, z), rule.Let(x2, rule.Const(7)), state.At(y), unmatched).Then(apart.At(x, y)),
		"state 0 is left out":             rule.When(move.At(letter, x, x2), state.At(y), rule.Ne(y, rule.Const(0)), unmatched).Then(apart.At(x, y)),
		"disagree about state 3 on 10":    rule.When(other.At(letter, x, x2), state.At(y), unmatched).Then(apart.At(x, y)),
	} {
		s := solve.MustCompile(rule.Set{r}).New()
		machines(s)
		other.Insert(s, 10, 0, 1)
		kit.WantError(t, s.Solve(t.Context()), solve.ErrPartition, text)
	}
}

// A chain needs as many rounds as it has states, and has a letter of its own for every few.
func TestBisimulationNeverListsPairs(t *testing.T) {
	size := kit.Size(50_000)
	s := solve.MustCompile(rule.Set{byChoice}).New()
	kit.InsertRange(s, state, 2*size+2)
	for i := range 2 * size {
		move.Insert(s, i/1000, i, i&^1+2)
		move.Insert(s, i/1000, i, i&^1+3)
	}
	kit.Solve(t, s)
	kit.Equal(t, "blocks", kit.Count(apart.Blocks(s)), size+1)
}
