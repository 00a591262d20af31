package ids

import (
	"math"
	"math/bits"

	"github.com/fpop/fpop/internal/value/vec"
)

// Census estimates how many different tuples it has been shown, from how many bits their hashes leave clear.
type Census struct {
	bits   []uint64
	hashes []uint64
}

// NewCensus returns a census that is right to a few percent for up to n tuples, if n is in the thousands.
func NewCensus(n int) *Census { return &Census{bits: make([]uint64, n/128+1)} }

// Add shows it the tuples of some columns.
func (c *Census) Add(columns [][]uint32) {
	c.hashes = vec.Resize(c.hashes, len(columns[0]))
	hashes := c.hashes
	clear(hashes)
	for _, column := range columns {
		for i, id := range column[:len(hashes)] {
			hashes[i] = mix(hashes[i], id)
		}
	}
	for _, h := range hashes {
		// Without one more round, ids in sequence would collide less than chance has it.
		bit := reduce(uint32(mix(h, 0)>>32), 64*len(c.bits))
		c.bits[bit/64] |= 1 << (bit % 64)
	}
}

// Count returns the estimate.
func (c *Census) Count() int {
	all, unset := float64(64*len(c.bits)), 1
	for _, word := range c.bits {
		unset += bits.OnesCount64(^word)
	}
	return max(0, int(all*math.Log(all/float64(unset))))
}
