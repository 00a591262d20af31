package refine

import "github.com/fpop/fpop/internal/value/vec"

// classes is a partition as a number for each state, refined by a pass over all the states.
type classes struct {
	of []uint32
	// origins has, for each class, the one that it was part of when the pass began, and its
	// label in that pass. A class keeps its number for the first label that is met in it.
	origins []origin
	// slots is a hash table of the classes that the pass has made. Older ones count as empty.
	slots []uint32
}

type origin struct{ class, label uint32 }

// newClasses returns n states in one class.
func newClasses(n int) *classes { return &classes{of: make([]uint32, n), origins: make([]origin, 1)} }

func (c *classes) count() int { return len(c.origins) }

// separate parts the states that have different labels, which are below bound.
func separate[L uint8 | uint32](c *classes, labels []L, bound int) {
	for class := range c.origins {
		c.origins[class].label = vec.None
	}
	if pairs := int64(c.count()) * int64(bound); pairs <= int64(len(c.of)) {
		separateByGrid(c, labels, bound)
	} else {
		separateByHash(c, labels)
	}
}

// separateByGrid has a slot for each pair of a class and a label.
func separateByGrid[L uint8 | uint32](c *classes, labels []L, bound int) {
	grid, labels := c.room(c.count()*bound), labels[:len(c.of)]
	for i := range grid {
		grid[i] = vec.None
	}
	for s, class := range c.of {
		slot := &grid[int(class)*bound+int(labels[s])]
		if *slot == vec.None {
			if *slot = class; c.origins[class].label != vec.None {
				*slot, c.origins = uint32(len(c.origins)), vec.Push(c.origins, origin{})
			}
			c.origins[class].label = 0
		}
		c.of[s] = *slot
	}
	clear(grid)
}

// room returns n slots.
func (c *classes) room(n int) []uint32 {
	if n > len(c.slots) {
		c.slots = make([]uint32, n)
	}
	return c.slots[:n]
}

func separateByHash[L uint8 | uint32](c *classes, labels []L) {
	old, n := uint32(c.count()), len(c.of)
	// There cannot be more classes than states.
	size := max(0, n-int(old))*5/4 + 1
	origins, slots, labels := c.origins, c.room(size), labels[:n]
	for s, class := range c.of {
		label, first := uint32(labels[s]), &origins[class].label
		if *first == label {
			continue
		} else if *first == vec.None {
			*first = label
			continue
		}
		const golden = 0x9e3779b97f4a7c15
		hash := (uint64(class)*golden>>32 ^ uint64(class)<<32 ^ uint64(label)) * golden >> 32
		i, want := int(hash*uint64(size)>>32), origin{class, label}
		for slots[i] >= old && origins[slots[i]] != want {
			if i++; i == size {
				i = 0
			}
		}
		if slots[i] < old {
			slots[i], origins = uint32(len(origins)), vec.Push(origins, want)
		}
		c.of[s] = slots[i]
	}
	c.origins = origins
}

// moore refines classes by those of each state's successors, a letter at a time. A round of all
// the letters reads memory nearly in order, and most automata take only a few. But some take as
// many as they have states, so it gives up after a few rounds that fail to double the classes.
// That leaves O(log n) rounds of O(k n) time.
type moore struct {
	*classes
	letters [][]uint32
	labels  []uint32
	// passes counts them, and idle the latest that parted nothing.
	passes, idle int
	// began is how many classes there were before this round, and slow counts the rounds that did not double them.
	began, slow int
}

func newMoore(c *classes, letters [][]uint32) *moore {
	return &moore{classes: c, letters: letters, began: c.count()}
}

// stable reports whether each letter takes the members of a class into one class.
func (m *moore) stable() bool { return m.idle == len(m.letters) || m.count() >= len(m.of) }

// stalled reports whether the rest is better left to Hopcroft's algorithm, which costs about as much as ten rounds.
func (m *moore) stalled() bool { return m.slow >= 5 }

func (m *moore) pass() {
	before := m.count()
	m.labels = vec.Gather(m.labels, m.of, m.letters[m.passes%len(m.letters)])
	separate(m.classes, m.labels, before)
	if m.idle++; m.count() > before {
		m.idle = 0
	}
	if m.passes++; m.passes%len(m.letters) == 0 {
		if m.count() < 2*m.began {
			m.slow++
		}
		m.began = m.count()
	}
}
