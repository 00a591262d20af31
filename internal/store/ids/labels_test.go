package ids

import (
	"math/rand/v2"
	"testing"
)

// The sizes take a set through every form.
func TestLabelsAgreeWithAMap(t *testing.T) {
	for seed := range uint64(20) {
		random, labels, want := rand.New(rand.NewPCG(seed, 0)), NewLabels(), map[uint32]uint32{}
		span := 1 << (6 + random.IntN(9))
		for label := uint32(1); label < uint32(10+seed*30); label++ {
			var union Union
			if random.IntN(200) == 0 {
				span = min(1<<18, 64*span)
			}
			for range 1 + random.IntN(12) {
				if id := uint32(random.IntN(span)); want[id] == 0 {
					want[id] = label
					union.Add(Set{IDs: []uint32{id}, N: 1})
				} else {
					labels.Add(3, union.Set(), label)
					union.Clear()
					labels.Remove(3, id)
					delete(want, id)
				}
			}
			labels.Add(3, union.Set(), label)
		}
		labels = labels.Clone()
		for id := range uint32(min(span, 1<<12)) {
			want[id] += 0
		}
		for id, label := range want {
			if got := labels.Get(3, id); got != label {
				t.Fatalf("seed %d: the label of %d is %d, want %d", seed, id, got, label)
			}
		}
	}
}
