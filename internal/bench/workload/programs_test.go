package workload_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// largeProgram is a problem that keeps its rules, so that compiling them can be measured.
type largeProgram struct {
	problem
	source rule.Set
}

// ring is a cycle through n vertices, numbered from first.
func ring(first, n int32) *workload.Table {
	t := &workload.Table{Width: 2}
	for v := range n {
		t.Add(first+v, first+(v+1)%n)
	}
	return t
}

// manyRules has 1,000 rules over 300 relations, of which 298 end up as all pairs of a
// ring of 8. The remaining one puts unrelated keys in the dictionary before the ring's.
func manyRules(name string, unrelated int32, recursive bool) largeProgram {
	const rules, relations, vertices = 1000, 298, 8
	edge, other, derived := newPairs("edge"), newPairs("other"), make([]*pairs, relations)
	for n := range derived {
		derived[n] = newPairs(fmt.Sprint("r", n))
	}
	source := rule.Set{
		rule.When(edge.At(x, y)).Then(derived[0].At(x, y)),
		rule.When(other.At(x, x), edge.At(x, y)).Then(derived[0].At(x, y)),
		rule.When(derived[0].At(x, y), edge.At(y, z)).Then(derived[0].At(x, z)),
	}
	random := rand.New(rand.NewPCG(1, 1))
	for n := 0; len(source) < rules; n++ {
		head := 1 + n%(relations-1)
		second := random.IntN(head)
		if recursive && n >= relations {
			second = random.IntN(relations)
		}
		source = append(source, rule.When(derived[head-1].At(x, y), derived[second].At(y, z)).Then(derived[head].At(x, z)))
	}
	return largeProgram{problem{
		name,
		workload.Rules{Program: solve.MustCompile(source), Insert: insert2(other, edge), Answer: sizeOf(derived[relations-1].Len)},
		workload.Input{"other": ring(0, unrelated), "edge": ring(unrelated, vertices)},
		workload.Answer{Size: vertices * vertices},
	}, source}
}

// longRule walks 30 edges of a ring, with its premises in order or shuffled.
func longRule(name string, shuffled bool) largeProgram {
	const length, vertices = 30, 10_000
	edge, walk := newPairs("edge"), newPairs("walk")
	var premises []rule.Premise
	end := x
	for n := range length {
		next := variable(fmt.Sprint("v", n))
		premises, end = append(premises, edge.At(end, next)), next
	}
	if shuffled {
		rand.New(rand.NewPCG(1, 1)).Shuffle(length, func(i, j int) { premises[i], premises[j] = premises[j], premises[i] })
	}
	source := rule.Set{rule.When(premises...).Then(walk.At(x, end))}
	return largeProgram{problem{
		name,
		workload.Rules{Program: solve.MustCompile(source), Insert: insert2(edge), Answer: sizeOf(walk.Len)},
		workload.Input{"edge": ring(0, vertices)},
		workload.Answer{Size: vertices},
	}, source}
}

func largePrograms() []largeProgram {
	return []largeProgram{
		manyRules("1000-rules/layered", 0, false),
		manyRules("1000-rules/recursive", 0, true),
		longRule("30-premises/in-order", false),
		longRule("30-premises/shuffled", true),
	}
}

func TestLargePrograms(t *testing.T) {
	for _, p := range largePrograms() {
		p.solved(t, 2)
	}
}

func BenchmarkLargeProgram(b *testing.B) {
	for _, p := range append(largePrograms(), manyRules("1000-rules/million-keys", 1_000_000, false)) {
		b.Run(p.name+"/compile", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				solve.MustCompile(p.source)
			}
		})
		b.Run(p.name+"/solve", func(b *testing.B) { p.measure(b, 1) })
	}
}
