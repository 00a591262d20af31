package order_test

import (
	"bytes"
	"cmp"
	"fmt"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	x, y, z     = kit.Var("x"), kit.Var("y"), kit.Var("z")
	link, reach = kit.Binary("link"), kit.Unary("reach")
)

// A trace records the values that rules conclude, in order.
type trace []int

func (tr *trace) of(v rule.Term[int]) rule.Term[int] {
	return rule.Call1(func(n int) int { *tr = append(*tr, n); return n }, v)
}

func descending(a, b int) int { return cmp.Compare(b, a) }

// Three chains begin at 10, 20 and 30, and each goes two steps.
func TestDirectivesDecideTheOrderOfWork(t *testing.T) {
	var tr trace
	step := rule.When(reach.At(x), link.At(x, y)).Then(reach.At(tr.of(y)))
	depth, level := rule.Call1(func(n int) int { return n % 10 }, x), rule.Const(0)
	for want, directives := range map[string][][]order.Directive{
		"[11 12 21 22 31 32]": {{order.By(step, x, cmp.Compare)}, {order.By(step, y, cmp.Compare)}, {order.By(step, level, cmp.Compare), order.By(step, x, cmp.Compare)}},
		"[31 32 21 22 11 12]": {{order.By(step, x, descending)}},
		"[11 21 31 12 22 32]": {{order.By(step, depth, cmp.Compare), order.By(step, x, cmp.Compare)}},
		"[31 21 11 32 22 12]": {{order.By(step, depth, cmp.Compare), order.By(step, y, descending)}},
		"[21 11 31 22 12 32]": {{order.FIFO(step)}, {order.By(step, level, cmp.Compare), order.FIFO(step)}},
		"[31 32 11 12 21 22]": {{order.LIFO(step)}, {order.By(step, level, cmp.Compare), order.LIFO(step)}},
		"[31 11 21 22 12 32]": {{order.By(step, depth, cmp.Compare), order.LIFO(step)}},
	} {
		for _, directives := range directives {
			t.Run(fmt.Sprint(directives), func(t *testing.T) {
				tr = nil
				s := solve.MustCompile(rule.Set{step}, directives...).New(solve.Workers(1))
				for _, start := range []int{20, 10, 30} {
					reach.Insert(s, start)
					kit.InsertPairs(s, link, [][2]int{{start, start + 1}, {start + 1, start + 2}})
				}
				kit.Solve(t, s)
				kit.Equal(t, "order", fmt.Sprint(tr), want)
			})
		}
	}
}

func TestByTakesAnyKeyType(t *testing.T) {
	var tr trace
	digits := func(n int) []byte { return fmt.Append(nil, n) }
	step := rule.When(reach.At(x), link.At(x, y)).Then(reach.At(tr.of(y)))
	s := solve.MustCompile(rule.Set{step}, order.By(step, rule.Call1(digits, y), bytes.Compare)).New(solve.Workers(1))
	reach.Insert(s, 0)
	kit.InsertPairs(s, link, [][2]int{{0, 9}, {0, 100}, {0, 20}})
	kit.Solve(t, s)
	kit.Equal(t, "order", fmt.Sprint(tr), "[100 20 9]")
}

func TestBeforeLetsOneRuleFinishFirst(t *testing.T) {
	var tr trace
	jump, hopped := kit.Binary("jump"), kit.Unary("hopped")
	walk := rule.When(reach.At(x), link.At(x, y)).Then(reach.At(tr.of(y)))
	for name, hop := range map[string]*rule.Rule{
		"in one recursion": rule.When(reach.At(x), jump.At(x, y)).Then(reach.At(tr.of(y))),
		"in two":           rule.When(hopped.At(x), jump.At(x, y)).Then(hopped.At(tr.of(y))),
	} {
		for want, directive := range map[string]order.Directive{"[1 2 3 10 20]": order.Before(walk, hop), "[10 20 1 2 3]": order.Before(hop, walk)} {
			tr = nil
			s := solve.MustCompile(rule.Set{walk, hop}, directive).New(solve.Workers(1))
			reach.Insert(s, 0)
			hopped.Insert(s, 0)
			kit.InsertPairs(s, link, kit.Chain(3))
			kit.InsertPairs(s, jump, [][2]int{{0, 10}, {10, 20}})
			kit.Solve(t, s)
			kit.Equal(t, "order "+name, fmt.Sprint(tr), want)
		}
	}
}

func TestBeforeCannotOverrideANegation(t *testing.T) {
	cutOff := kit.Unary("cutOff")
	walk := rule.When(reach.At(x), link.At(x, y)).Then(reach.At(y))
	rest := rule.When(link.At(kit.Any, y), rule.Not(reach.At(y))).Then(cutOff.At(y))
	s := solve.MustCompile(rule.Set{walk, rest}, order.Before(rest, walk)).New()
	kit.InsertPairs(s, link, kit.Chain(4))
	reach.Insert(s, 2)
	kit.Solve(t, s)
	kit.Want(t, cutOff.All(s), "1")
}

func TestNonsenseComparatorChangesNoResult(t *testing.T) {
	edges := kit.Grid(5, 1, 9)
	for name, compare := range map[string]func(a, b int) int{
		"all equal":   func(int, int) int { return 0 },
		"all less":    func(int, int) int { return -1 },
		"never equal": func(a, b int) int { return cmp.Or(cmp.Compare(a, b), 1) },
		"circular":    func(a, b int) int { return (a%3-b%3+4)%3 - 1 },
	} {
		for _, key := range []rule.Term[int]{kit.D, kit.W} {
			t.Run(fmt.Sprint(name, " by ", key), func(t *testing.T) {
				s := kit.Paths(solve.MustCompile(rule.Set{kit.Relax}, order.By(kit.Relax, key, compare)), edges)
				kit.Solve(t, s)
				kit.WantDistances(t, s, edges)
			})
		}
	}
}
