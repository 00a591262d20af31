package rule_test

import (
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A node is out once all its children are.
var allChildren = rule.Named("allChildren").When(item.At(x), rule.ForAll(link.At(x, y), out.At(y))).Then(out.At(x))

func TestForAllInRecursionThroughEdits(t *testing.T) {
	kit.EveryWay(t, rule.Set{allChildren}, func(t *testing.T, s *solve.Solver) {
		kit.InsertRange(s, item, 5)
		kit.InsertPairs(s, link, [][2]int{{0, 1}, {0, 2}, {1, 2}, {3, 4}, {4, 3}, {4, 2}})
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "0; 1; 2")

		link.Insert(s, 1, 3)
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "2")

		link.Retract(s, 4, 3)
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "0; 1; 2; 3; 4")

		link.Insert(s, 2, 0) // a cycle must not hold itself up
		kit.Solve(t, s)
		kit.Want(t, out.All(s), "")
	})
}

// The children come true one by one. Looking at all of them each time would take
// billions of steps, and so meet the deadline.
func TestForAllIsLinearInItsChildren(t *testing.T) {
	children, root := kit.Size(100_000), -1
	s := solve.MustCompile(rule.Set{allChildren}).New()
	item.Insert(s, root)
	for i := range children {
		item.Insert(s, i)
		link.Insert(s, root, i)
		if i > 0 {
			link.Insert(s, i, i-1)
		}
	}
	kit.AtMost(t, "firings", kit.Work(t, s), 2*children)
	kit.Equal(t, "root", out.Has(s, root), true)
	kit.Equal(t, "nodes", out.Len(s), children+1)
}
