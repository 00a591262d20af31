package random

import (
	"context"
	"flag"
	"os"
	"runtime/debug"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/naive"
)

// TestMain makes runs repeatable. To search further, pass -rapid.seed=0 and a
// larger -rapid.checks.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "400", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	// The heap is mostly tiny and the garbage plenty.
	debug.SetGCPercent(1000)
	debug.SetMemoryLimit(1 << 30)
	os.Exit(m.Run())
}

// tooLarge ends a run that the reference would take too long over.
type tooLarge struct{}

func forPrograms(t *testing.T, levels int, orders []*naive.Order, test func(*compiled)) {
	rapid.Check(t, func(t *rapid.T) {
		defer func() {
			if cause := recover(); cause != nil && cause != (tooLarge{}) {
				panic(cause)
			}
		}()
		g := &generator{T: t}
		g.size = pick(g, 4, 4, 4, 4, 8, 8, 8, 8, 16, 64)
		g.program(1+g.spread(levels), orders)
		test(g.compile())
	})
}

func TestSplitInserts(t *testing.T) {
	forPrograms(t, 3, exactOrders, func(c *compiled) {
		m := c.machine()
		for range 1 + c.below(3) {
			m.insert(c.spread(6 * c.size))
			m.solve()
		}
	})
}

func TestEdits(t *testing.T) {
	forPrograms(t, 3, exactOrders, func(c *compiled) {
		m, spare := c.machine(), c.machine()
		m.insert(c.spread(4 * c.size))
		insert := func() { m.insert(1 + c.below(3)) }
		retract, solve := func() { m.retract() }, func() { m.solve() }
		actions := []func(){
			insert, insert, insert, retract, retract, retract, retract, solve, solve, solve, solve,
			func() { m.stop() }, func() { m.stop() }, func() { m.creep() }, func() { m.solveUntil() },
			func() { spare = m.clone() }, func() { m.merge(spare) }, func() { c.Log("swap"); m, spare = spare, m },
		}
		for range c.spread(24) {
			pick(c.generator, actions...)()
		}
		m.solve()
		spare.solve()
	})
}

func TestWideningBoundsTheFixedPoint(t *testing.T) {
	forPrograms(t, 1, []*naive.Order{wideningBits, wideningBits, minOrder}, func(c *compiled) {
		m := c.machine()
		for range 3 {
			m.insert(c.spread(2 * c.size))
			m.retract()
			want := m.reference()
			if err := m.s.Solve(context.Background()); err != nil {
				c.Fatal(err)
			}
			for r, facts := range want {
				for fact := range facts {
					if !c.relations[r].has(m.s, fact) {
						c.Fatalf("%s%v is missing", r.Name, fact)
					}
				}
			}
		}
	})
}
