package latticetest_test

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/lattice/latticetest"
)

type flags struct{}

func (flags) Leq(a, b uint8) bool   { return a&^b == 0 }
func (flags) Join(a, b uint8) uint8 { return a | b }
func (flags) Meet(a, b uint8) uint8 { return a & b }

func TestFlags(t *testing.T) {
	latticetest.Check(t, flags{}, rapid.Uint8())
	latticetest.Monotone(t, bits.OnesCount8, flags{}, lattice.Max[int](), rapid.Uint8())
}
