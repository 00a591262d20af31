package published

import (
	"path"
	"regexp"
	"testing"

	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	move           = rel.New3("move", number, text, number)
	state, accepts = rel.New1("state", number), rel.New1("accepts", number)
	distinguished  = rel.NewPartition("distinguished", state)

	letter = rule.NewVar[string]("letter")
)

// minimization distinguishes the states of a complete deterministic automaton.
func minimization(step *rel.Rel3[int, string, int]) rule.Set {
	return rule.Set{
		rule.When(step.At(x, anyText, anyNumber)).Then(state.At(x)),
		rule.When(accepts.At(x), state.At(y), rule.Not(accepts.At(y))).Then(distinguished.At(x, y)),
		rule.When(step.At(x, letter, w), step.At(y, letter, z), distinguished.At(w, z)).Then(distinguished.At(x, y)),
	}
}

func TestMinimalDFA(t *testing.T) {
	for file, want := range map[string][3]int{"armc1072/edge.tsv.gz": {3615, 1460, 27_347}, "armc550/edge.tsv": {1177, 651, 3245}} {
		t.Run(path.Dir(file), func(t *testing.T) {
			s := solve.MustCompile(minimization(move)).New()
			for _, row := range tsv(t, "dfa/"+file) {
				move.Insert(s, parse[int](t, row[1]), row[0], parse[int](t, row[2]))
			}
			insert1(t, s, accepts, tsv(t, "dfa/"+path.Dir(file)+"/accepts.tsv"))
			mustSolve(t, s)
			got := censusOf(distinguished.Blocks(s))
			wantEqual(t, "states, classes and equivalent pairs", [3]int{got.members, got.blocks, got.pairs}, want)
		})
	}
}

// In a deterministic system, bisimilar states are those that allow the same traces.
// So all states accept, and every missing transition leads to a sink that does not.
func TestBisimulation(t *testing.T) {
	const sinkState = -1
	sink, action := rule.Const(sinkState), rel.New1("action", text)
	total := rel.New3("total", number, text, number)
	program := solve.MustCompile(append(minimization(total),
		rule.When(move.At(x, letter, y)).Then(total.At(x, letter, y), action.At(letter), accepts.At(x), accepts.At(y)),
		rule.When(accepts.At(x), action.At(letter), rule.Not(move.At(x, letter, anyNumber))).Then(total.At(x, letter, sink)),
		rule.When(action.At(letter)).Then(total.At(sink, letter, sink)),
	))
	transition := regexp.MustCompile(`(?m)^\((\d+), "(.*)", (\d+)\)`)
	for name, want := range map[string][2]int{"vasy_8_38": {219, 838}, "vasy_10_56": {2112, 11_372}} {
		t.Run(name, func(t *testing.T) {
			skipIfShort(t, true)
			s := program.New()
			for _, match := range transition.FindAllStringSubmatch(dataset.Open(t, "lts/"+name+".aut.gz").String(), -1) {
				move.Insert(s, parse[int](t, match[1]), match[2], parse[int](t, match[3]))
			}
			mustSolve(t, s)
			classes, transitions := 0, 0
			for block := range distinguished.Blocks(s) {
				if block[0] == sinkState {
					continue
				}
				classes++
				for range move.Match(s, rule.Const(block[0]), anyText, anyNumber) {
					transitions++
				}
			}
			wantEqual(t, "classes and their transitions", [2]int{classes, transitions}, want)
		})
	}
}
