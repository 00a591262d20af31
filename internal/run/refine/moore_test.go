package refine

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/fpop/fpop/internal/compile/lower"
)

// refined returns the blocks of an automaton, and the number of passes.
func refined(accepting []uint8, letters [][]uint32) (blocks, passes int) {
	r := &Refinement{size: len(accepting), classes: newClasses(len(accepting)), relation: &lower.Relation{}}
	separate(r.classes, accepting, 2)
	m := newMoore(r.classes, letters)
	r.step = func() bool { return r.mooreStep(m) }
	if r.Advance(func() {}); r.blocks != nil {
		return len(r.blocks.blocks), m.passes
	}
	return r.classes.count(), m.passes
}

func TestRoundsGiveWayOnACycle(t *testing.T) {
	const n = 1 << 12
	accepting, next := make([]uint8, n), make([]uint32, n)
	for s := range next {
		next[s] = uint32(s+1) % n
	}
	accepting[0] = 1
	if blocks, passes := refined(accepting, [][]uint32{next}); blocks != n || passes > bits.Len(n) {
		t.Errorf("%d blocks after %d passes, want %d after at most %d", blocks, passes, n, bits.Len(n))
	}
}

func TestRoundsAgreeWithHopcroft(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		// Short steps and few accepting states make for many rounds.
		n := 1 + random.IntN(200)
		reach, rarity := 1+random.IntN(1+random.IntN(n)), 2+random.IntN(n)
		accepting, labels, letters := make([]uint8, n), make([]uint32, n), make([][]uint32, random.IntN(4))
		for s := range n {
			if random.IntN(rarity) == 0 {
				accepting[s], labels[s] = 1, 1
			}
			for c := range letters {
				letters[c] = append(letters[c], uint32((s+1+random.IntN(reach))%n))
			}
		}
		p := newPartition(n)
		p.separate(labels, 2)
		for h := newHopcroft(p, letters); h.step(); {
			continue
		}
		if blocks, _ := refined(accepting, letters); blocks != len(p.blocks) {
			t.Fatalf("%d blocks, want %d, for %v and %v", blocks, len(p.blocks), accepting, letters)
		}
	}
}
