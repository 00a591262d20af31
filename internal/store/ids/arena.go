package ids

import (
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

const (
	pageBits = 16
	pageSize = 1 << pageBits
	// ownPage is the size from which a block is allocated alone, so that
	// freeing it returns the memory.
	ownPage   = pageSize / 4
	mostPages = 1 << (32 - pageBits)
	outgrown  = "an index has outgrown the 4 GB that it can address"
)

// capacity returns the size of a class: 0 to 8, 10, 12, 14, 16, 20 and so on.
func capacity(class uint8) int { return int(capacities[class]) }

var capacities = func() (sizes [256]uint32) {
	for class := range uint32(120) {
		if sizes[class] = class; class >= 8 {
			sizes[class] = (4 + class&3) << (class>>2 - 1)
		}
	}
	return sizes
}()

// classFor returns the least class whose capacity is at least n.
func classFor(n int) uint8 {
	if n <= 8 {
		return uint8(n)
	}
	top := bits.Len(uint(n - 1))
	return uint8(4*top - 7 + (n-1)>>(top-3)&3)
}

// arena hands out blocks of words from large pages, so that a million small
// sets are a few allocations that the garbage collector need not look into.
// An address is a page number and an offset.
type arena[W uint32 | uint64] struct {
	pages [][]W
	spare []uint32   // the numbers of released pages
	idle  [][]W      // pages from before a reset
	free  [][]uint32 // addresses, by class
	// held is released blocks that may still be read, while holding.
	held    []block
	holding bool
	next    uint32 // the address of the unused end of the newest shared page
	room    int
	regular int // the size of that page
	skip    int // how many page numbers after each new one belong to other forks
}

type block struct {
	at    uint32
	class uint8
}

func (a *arena[W]) block(at uint32) []W { return a.pages[at>>pageBits][at&(pageSize-1):] }

// alloc returns the address of a block of n words with unspecified contents.
func (a *arena[W]) alloc(n int) uint32 {
	class := classFor(n)
	size := capacity(class)
	if size >= ownPage {
		return a.addPage(make([]W, size))
	}
	if int(class) < len(a.free) && len(a.free[class]) > 0 {
		last := len(a.free[class]) - 1
		at := a.free[class][last]
		a.free[class] = a.free[class][:last]
		return at
	}
	if a.room < size {
		page := a.sharedPage(size)
		a.next, a.room = a.addPage(page), len(page)
	}
	at := a.next
	a.next, a.room = at+uint32(size), a.room-size
	return at
}

func (a *arena[W]) addPage(words []W) uint32 {
	if last := len(a.spare) - 1; last >= 0 {
		page := a.spare[last]
		a.spare, a.pages[page] = a.spare[:last], words
		return page << pageBits
	}
	if len(a.pages) >= mostPages {
		panic(outgrown)
	}
	page := uint32(len(a.pages))
	a.pages = append(append(a.pages, words), make([][]W, a.skip)...)
	return page << pageBits
}

// release takes back a block that alloc gave for n words.
func (a *arena[W]) release(at uint32, n int) {
	if b := (block{at, classFor(n)}); a.holding {
		a.held = vec.Push(a.held, b)
	} else {
		a.reuse(b)
	}
}

func (a *arena[W]) reuse(b block) {
	if capacity(b.class) >= ownPage {
		a.pages[b.at>>pageBits], a.spare = nil, append(a.spare, b.at>>pageBits)
		return
	}
	a.free = vec.Resize(a.free, max(len(a.free), int(b.class)+1))
	a.free[b.class] = vec.Push(a.free[b.class], b.at)
}

// hold reuses what was held, and says whether to hold from now on.
func (a *arena[W]) hold(holding bool) {
	for _, b := range a.held {
		a.reuse(b)
	}
	a.held, a.holding = a.held[:0], holding
}

func (a *arena[W]) words() (n int) {
	for _, page := range a.pages {
		n += len(page)
	}
	return n
}

func (a *arena[W]) clone() arena[W] {
	c := *a
	c.pages, c.spare, c.free = slices.Clone(a.pages), slices.Clone(a.spare), slices.Clone(a.free)
	for class, free := range c.free {
		c.free[class] = slices.Clone(free)
	}
	for i, page := range c.pages {
		c.pages[i] = slices.Clone(page)
	}
	c.held, c.idle = slices.Clone(a.held), nil
	c.hold(false)
	return c
}

// reset takes back every block. Those to come lie end to end in the largest pages.
func (a *arena[W]) reset() {
	idle := a.idle
	for _, page := range a.pages {
		if len(page) == pageSize || len(page) == a.regular && len(idle) == 0 {
			idle = append(idle, page)
		}
	}
	clear(a.pages)
	*a = arena[W]{pages: a.pages[:0], idle: idle, regular: a.regular}
}

// sharedPage returns a page for small blocks, of at least the given size.
func (a *arena[W]) sharedPage(size int) (page []W) {
	if last := len(a.idle) - 1; last >= 0 {
		if page, a.idle = a.idle[last], a.idle[:last]; len(page) >= size {
			return page
		}
	}
	a.regular = min(pageSize, max(128, 2*a.regular, size))
	return make([]W, a.regular)
}
