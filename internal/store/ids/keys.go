package ids

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Keys gives each tuple of a fixed width a small number, and takes it back.
// While the tuples fill enough of their range they index a grid directly;
// otherwise they are hashed. Only Renumber changes their numbers.
type Keys struct {
	width   int
	layout  Layout
	hashed  bool
	direct  bool
	present []bool // by position, if direct
	live    int
	fullAt  int      // the size at which the hash table is to be replaced
	slots   int      // of the hash table
	cells   []uint32 // grid: number+1 or 0; hash table: that, then the tuple
	// seen has a bit for each hashed tuple, so that most searches for an absent one end there.
	seen    []uint8
	extents []uint32 // how many ids a grid has room for in each column but the first
	first   uint32   // the id at which a grid's first column begins
	where   []uint32 // the position of each number in cells, or vec.None
	free    []uint32
	pages   [][]uint32 // wide tuples
	// Bounds, if not nil, is the greatest id that each column is likely to come to.
	Bounds []uint32
}

// NewKeys returns an empty numbering of tuples of the given width.
func NewKeys(width int, layout Layout) Keys { return Keys{width: width, layout: layout} }

// Len counts the tuples.
func (k *Keys) Len() int { return k.live }

// Cap is one more than the greatest number ever given.
func (k *Keys) Cap() int { return len(k.where) + len(k.present) }

// Live reports whether a tuple has the number n.
func (k *Keys) Live(n uint32) bool {
	if k.direct {
		return k.present[n]
	}
	return k.where[n] != vec.None
}

// Clear forgets every tuple, in time proportional to their number.
func (k *Keys) Clear() {
	if len(k.cells) > 4*smallGrid || k.direct {
		*k = NewKeys(k.width, k.layout)
		return
	}
	for _, at := range k.where {
		if at != vec.None {
			k.cells[at] = 0
		}
	}
	clear(k.seen)
	k.live, k.where, k.free = 0, k.where[:0], k.free[:0]
}

// position returns where tuple is or would go, or -1 if that is off the grid.
func (k *Keys) position(tuple []uint32) int {
	if k.wide() {
		return k.widePosition(tuple, hash(tuple))
	}
	if k.hashed {
		stride := k.width + 1
		for at := reduce(hash(tuple), k.slots) * stride; ; at += stride {
			if at == len(k.cells) {
				at = 0
			}
			if k.cells[at] == 0 || equal(k.cells[at+1:], tuple) {
				return at
			}
		}
	}
	return k.cell(tuple, len(k.cells))
}

// cell returns the position of tuple in a grid of the given size, or -1.
func (k *Keys) cell(tuple []uint32, cells int) int {
	var cell uint64
	if k.width > 0 {
		cell = uint64(tuple[0] - k.first)
	}
	for c, extent := range k.extents {
		id := tuple[c+1]
		if id >= extent {
			return -1
		}
		cell = cell*uint64(extent) + uint64(id)
	}
	if cell >= uint64(cells) {
		return -1
	}
	return int(cell)
}

// Find returns the number of tuple, or vec.None.
func (k *Keys) Find(tuple []uint32) uint32 {
	if k.direct {
		return own(k.present, uint32(k.cell(tuple, len(k.present))))
	}
	if at := k.position(tuple); at >= 0 {
		return k.cells[at] - 1
	}
	return vec.None
}

// Add returns the number of tuple, and whether it is new.
func (k *Keys) Add(tuple []uint32) (n uint32, fresh bool) {
	if k.direct {
		return k.addDirect(tuple)
	}
	if k.wide() && k.live < k.fullAt {
		return k.addWide(tuple)
	}
	at := k.position(tuple)
	if at >= 0 && k.cells[at] != 0 {
		return k.cells[at] - 1, false
	}
	if at < 0 || k.hashed && k.live >= k.fullAt {
		k.makeRoom(tuple, k.live)
		at = k.position(tuple)
	}
	n = k.unused()
	k.place(at, n, tuple)
	return n, true
}

// unused returns a number for a new tuple.
func (k *Keys) unused() (n uint32) {
	k.live++
	if last := len(k.free) - 1; last >= 0 {
		n, k.free = k.free[last], k.free[:last]
		return n
	}
	return k.number(0)
}

// number returns a number that has never been used, for the tuple at a position.
func (k *Keys) number(at uint32) uint32 {
	if len(k.where) == cap(k.where) {
		k.where = vec.Reserve(k.where, k.nextRoom())
	}
	k.where = append(k.where, at)
	return uint32(len(k.where) - 1)
}

// nextRoom leaps to the size of a grid once that is in sight. Memory that is never
// touched costs next to nothing, whereas each copy on the way there is paid in full.
func (k *Keys) nextRoom() int {
	n := len(k.where)
	if !k.hashed && n < len(k.cells) && n >= smallGrid {
		return min(max(len(k.cells), n+n/2), 2*cellsPerKey*n)
	}
	return max(2*n, 8)
}

// Room is how many numbers can be given before k grows. Whatever is kept by number
// does well to grow in step.
func (k *Keys) Room() int { return cap(k.where) + cap(k.present) }

func (k *Keys) place(at int, n uint32, tuple []uint32) {
	k.cells[at], k.where[n] = n+1, uint32(at)
	if k.wide() {
		k.placeWide(at, n, tuple, hash(tuple))
	} else if k.hashed {
		for c, id := range tuple {
			k.cells[at+1+c] = id
		}
		h := hash(tuple)
		k.seen[reduce(h, k.slots)] |= 1 << (h % 8)
	}
}

// Tuple writes the tuple that has the number n to out.
func (k *Keys) Tuple(n uint32, out []uint32) {
	if k.wide() {
		copy(out, k.paged(n))
		return
	}
	at := n
	if !k.direct {
		at = k.where[n]
	}
	if k.hashed {
		copy(out, k.cells[at+1:][:k.width])
		return
	}
	for c := len(k.extents); c > 0; c-- {
		out[c], at = at%k.extents[c-1], at/k.extents[c-1]
	}
	if k.width > 0 {
		out[0] = at + k.first
	}
}

// Remove takes back the number n.
func (k *Keys) Remove(n uint32) {
	if k.live--; k.direct {
		k.present[n] = false
		return
	}
	hole := int(k.where[n])
	k.where[n], k.free = vec.None, append(k.free, n)
	if k.wide() {
		k.closeWide(hole)
		return
	}
	for stride, at := k.width+1, hole; k.hashed; {
		if at += stride; at == len(k.cells) {
			at = 0
		}
		if k.cells[at] == 0 {
			break
		}
		if tuple := k.cells[at+1:][:k.width]; shiftsBack(hole, at, reduce(hash(tuple), k.slots)*stride) {
			k.place(hole, k.cells[at]-1, tuple)
			hole = at
		}
	}
	k.cells[hole] = 0
}

// Trim gives back spare capacity.
func (k *Keys) Trim() { k.where = vec.Trim(k.where) }

// Bytes is the memory in use.
func (k *Keys) Bytes() int {
	words := cap(k.cells) + cap(k.where) + cap(k.free)
	for _, page := range k.pages {
		words += cap(page)
	}
	return 4*words + cap(k.seen) + cap(k.present)
}

// Clone returns an independent copy.
func (k *Keys) Clone() Keys {
	c := *k
	c.seen, c.present = slices.Clone(k.seen), slices.Clone(k.present)
	c.cells, c.where, c.free = slices.Clone(k.cells), slices.Clone(k.where), slices.Clone(k.free)
	c.pages = slices.Clone(k.pages)
	for i, page := range c.pages {
		c.pages[i] = slices.Clone(page)
	}
	return c
}
