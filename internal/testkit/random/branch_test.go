package random

import (
	"testing"

	"pgregory.net/rapid"
)

// TestManyOrs has rules with enough Ors to need hidden relations, over relations so
// small and full that they still fire.
func TestManyOrs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		defer skipIfTooLarge()
		g := &generator{T: t, size: 4}
		if g.chance(60) {
			return
		}
		m := g.manyOrs().machine()
		for _, n := range []int{16, 2, 0} {
			m.insert(n)
			m.retract()
			m.retract()
			m.solve()
		}
	})
}

// skipIfTooLarge is deferred to end a case that the reference gives up on.
func skipIfTooLarge() {
	if cause := recover(); cause != nil && cause != (tooLarge{}) {
		panic(cause)
	}
}
