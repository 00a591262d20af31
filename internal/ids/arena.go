package ids

import (
	"math/bits"
	"slices"
)

const (
	pageBits = 16
	pageSize = 1 << pageBits
	// ownPage is the size from which a block is allocated alone, so that
	// freeing it returns the memory.
	ownPage = pageSize / 4
)

// capacity returns the size of a class: 0, 1, 2, 3, 4, 6, 8, 12, 16 and so on.
func capacity(class uint8) int {
	if class == 0 {
		return 0
	}
	return (2 + int(class&1)) << (class >> 1) >> 1
}

// classFor returns the least class whose capacity is at least n.
func classFor(n int) uint8 {
	if n <= 4 {
		return uint8(n)
	}
	top := bits.Len(uint(n - 1))
	return uint8(2*top - 1 + (n-1)>>(top-2)&1)
}

// arena hands out blocks of words from large pages, so that a million small
// sets are a few allocations that the garbage collector need not look into.
// An address is a page number and an offset.
type arena[W uint32 | uint64] struct {
	pages   [][]W
	spare   []uint32 // the numbers of released pages
	free    []uint32 // by class: the address+1 of a block whose first word links to the next
	next    uint32   // the address of the unused end of the newest shared page
	room    int
	regular int // the size of that page
}

func (a *arena[W]) block(at uint32) []W { return a.pages[at>>pageBits][at&(pageSize-1):] }

// alloc returns the address of a block of n words with unspecified contents.
func (a *arena[W]) alloc(n int) uint32 {
	class := classFor(n)
	size := capacity(class)
	if size >= ownPage {
		return a.addPage(size)
	}
	if int(class) < len(a.free) && a.free[class] != 0 {
		at := a.free[class] - 1
		a.free[class] = uint32(a.block(at)[0])
		return at
	}
	if a.room < size {
		a.regular = min(pageSize, max(128, 2*a.regular, size))
		a.next, a.room = a.addPage(a.regular), a.regular
	}
	at := a.next
	a.next, a.room = at+uint32(size), a.room-size
	return at
}

func (a *arena[W]) addPage(size int) uint32 {
	if last := len(a.spare) - 1; last >= 0 {
		page := a.spare[last]
		a.spare, a.pages[page] = a.spare[:last], make([]W, size)
		return page << pageBits
	}
	if len(a.pages) == 1<<(32-pageBits) {
		panic("an index has outgrown the 4 GB that it can address")
	}
	a.pages = append(a.pages, make([]W, size))
	return uint32(len(a.pages)-1) << pageBits
}

// release takes back a block that alloc gave for n words.
func (a *arena[W]) release(at uint32, n int) {
	class := classFor(n)
	if capacity(class) >= ownPage {
		a.pages[at>>pageBits], a.spare = nil, append(a.spare, at>>pageBits)
		return
	}
	if a.free == nil {
		a.free = make([]uint32, classFor(ownPage))
	}
	a.block(at)[0], a.free[class] = W(a.free[class]), at+1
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
	for i, page := range c.pages {
		c.pages[i] = slices.Clone(page)
	}
	return c
}
