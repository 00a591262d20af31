// Package ids holds the pointer-free containers that the store is built from:
// [Keys] numbers tuples of ids, and [Buckets] keeps a set for each number.
// Both change their representation as they fill.
package ids

// Layout overrides the choice between dense and sparse representations.
type Layout uint8

// The layouts.
const (
	Auto Layout = iota
	Dense
	Sparse
	// Packed is Auto for a table that rules never look into: it saves memory where Auto saves time.
	Packed
)

// hash mixes a tuple into 32 well-spread bits.
func hash(tuple []uint32) uint32 {
	h := uint64(0)
	for _, id := range tuple {
		h = mix(h, id)
	}
	return uint32(h >> 32)
}

func mix(h uint64, id uint32) uint64 {
	const golden = 0x9e3779b97f4a7c15
	return (h>>29 ^ h ^ uint64(id)) * golden
}

// reduce maps a hash to a slot below n.
func reduce(h uint32, n int) int { return int(uint64(h) * uint64(n) >> 32) }

// equal is slices.Equal for tuples known to be as long as each other.
func equal(a, b []uint32) bool {
	for i, id := range b {
		if a[i] != id {
			return false
		}
	}
	return true
}

// shiftsBack reports whether, in a table with linear probing, the entry at slot
// whose hash points to home may move back to fill hole.
func shiftsBack(hole, slot, home int) bool {
	if hole < slot {
		return home <= hole || home > slot
	}
	return home <= hole && home > slot
}
