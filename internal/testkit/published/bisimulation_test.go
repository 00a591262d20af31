package published

import (
	"regexp"
	"testing"

	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestStrongBisimulation(t *testing.T) {
	program := solve.MustCompile(rule.Set{
		rule.When(move.At(x, anyText, y)).Then(state.At(x), state.At(y)),
		rule.When(move.At(x, letter, w), state.At(y), rule.ForAll(move.At(y, letter, z), distinguished.At(w, z))).Then(distinguished.At(x, y)),
	})
	transition := regexp.MustCompile(`(?m)^\((\d+), "(.*)", (\d+)\)`)
	for file, want := range map[string][3]int{
		"vasy_0_1.aut": {289, 9, 20}, "cwi_1_2.aut": {1952, 1132, 1432}, "vasy_5_9.aut": {5486, 145, 284},
		"vasy_8_38.aut.gz": {8921, 219, 838}, "vasy_10_56.aut.gz": {10_849, 2112, 11_372},
	} {
		t.Run(file, func(t *testing.T) {
			s := program.New()
			for _, match := range transition.FindAllStringSubmatch(dataset.Open(t, "lts/"+file).String(), -1) {
				move.Insert(s, parse[int](t, match[1]), match[2], parse[int](t, match[3]))
			}
			mustSolve(t, s)
			class, classes := map[int]int{}, 0
			for block := range distinguished.Blocks(s) {
				for _, member := range block {
					class[member] = classes
				}
				classes++
			}
			quotient := map[rel.Row3[int, string, int]]bool{}
			for m := range move.All(s) {
				m.A, m.C = class[m.A], class[m.C]
				quotient[m] = true
			}
			wantEqual(t, "states, classes and their transitions", [3]int{len(class), classes, len(quotient)}, want)
		})
	}
}
