package ids

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// scanWords is the most that a search reads through without a hash table: two cache lines.
const scanWords = 32

type form uint8

const (
	list    form = iota // entries in order of arrival
	single              // a list of one id, kept in the head
	indexed             // a list, then a hash table of positions+1 with twice its capacity
	bitmap              // a bit for each id
)

type head struct {
	at    [1]uint32 // the address of the block, or the only id of a single
	n     uint32
	pool  uint16
	class uint8 // of the capacity in entries, or for a bitmap in words; 0 if the block is not its own
	form  form
}

const headBytes = 12

// pool is the memory of a family. One that borrows reads two, and a head says which.
type pool struct {
	lists   arena[uint32]
	bitmaps arena[uint64]
	widest  int // the most words that a bitmap has needed
}

// Buckets is a numbered family of sets of tuples of one width. A set is a list,
// with a hash table beside it once long; a set of single ids becomes a bitmap
// once dense.
type Buckets struct {
	Width  int
	layout Layout
	search Search
	// shrunk says that an entry has been removed.
	shrunk bool
	// scattered says that the buckets are borrowed from a large family.
	scattered bool
	heads     []head
	pools     []*pool
}

// Search is the longest list, in words, that has no hash table.
type Search int

// The ways to search.
const (
	// Often is for joins and for telling what is new.
	Often Search = scanWords
	// Seldom keeps a query in constant time at little cost in memory.
	Seldom Search = 16 * scanWords
	// Never may read through a whole list.
	Never Search = math.MaxInt
)

// NewBuckets returns an empty family.
func NewBuckets(width int, layout Layout, search Search) Buckets {
	return Buckets{Width: width, layout: layout, search: search}
}

// Reach makes sure that buckets up to g exist.
func (b *Buckets) Reach(g uint32) {
	if int(g) >= len(b.heads) {
		b.grow(int(g) + 1)
	}
}

func (b *Buckets) grow(n int) {
	if b.heads = vec.Resize(b.heads, n); len(b.pools) == 0 {
		b.pools = append(b.pools, &pool{})
	}
}

// Reserve makes room for n buckets.
func (b *Buckets) Reserve(n int) { b.heads = vec.Reserve(b.heads, n) }

// Count returns how many buckets exist.
func (b *Buckets) Count() int { return len(b.heads) }

// Len counts the entries of bucket g.
func (b *Buckets) Len(g uint32) int { return int(b.heads[g].n) }

// Set returns a view of bucket g that is valid until g is next written.
func (b *Buckets) Set(g uint32) Set { return b.view(&b.heads[g]) }

func (b *Buckets) view(h *head) Set {
	switch {
	case h.n == 0:
		return Set{}
	case h.form == bitmap:
		return Set{Bits: b.bitmap(h), N: int(h.n)}
	default:
		return Set{IDs: b.list(h)[:int(h.n)*b.Width], N: int(h.n)}
	}
}

func (b *Buckets) list(h *head) []uint32 {
	if h.form == single {
		return h.at[:]
	}
	return b.pools[h.pool].lists.block(h.at[0])
}

func (b *Buckets) bitmap(h *head) []uint64 {
	return b.pools[h.pool].bitmaps.block(h.at[0])[:capacity(h.class)]
}

func (b *Buckets) listWords(h *head) int {
	if h.form == indexed {
		return capacity(h.class) * (b.Width + 2)
	}
	return capacity(h.class) * b.Width
}

func (b *Buckets) listForm(class uint8) form {
	if capacity(class)*b.Width > int(b.search) {
		return indexed
	}
	return list
}

// release frees the block of h, which may be a copy of a bucket's former head.
func (b *Buckets) release(h *head) {
	switch {
	case h.class == 0:
	case h.form == bitmap:
		b.pools[h.pool].bitmaps.release(h.at[0], capacity(h.class))
	default:
		b.pools[h.pool].lists.release(h.at[0], b.listWords(h))
	}
	*h = head{}
}

// Clear empties every bucket and forgets their number, keeping the memory.
func (b *Buckets) Clear() {
	for g := range b.heads {
		b.release(&b.heads[g])
	}
	b.heads = b.heads[:0]
}

// Reset is Clear after which sets lie in the order of their arrival, so that another core can read
// them straight through. The family must not have borrowed.
func (b *Buckets) Reset() {
	clear(b.heads)
	b.heads = b.heads[:0]
	for _, p := range b.pools {
		p.lists.reset()
		p.bitmaps.reset()
	}
}

// Emptied returns an empty family like b.
func (b *Buckets) Emptied() Buckets { return NewBuckets(b.Width, b.layout, b.search) }

// Listed reports whether bucket g keeps its entries in order of arrival.
func (b *Buckets) Listed(g uint32) bool { return b.heads[g].form != bitmap }

// Push puts a copy of s in a new last bucket and returns its number.
func (b *Buckets) Push(s Set) uint32 {
	g := uint32(len(b.heads))
	b.Reach(g)
	b.Add(g, s)
	return g
}

// IsSearchable reports whether MakeSearchable would do nothing.
func (b *Buckets) IsSearchable(search Search) bool { return b.search <= search }

// MakeSearchable gives every list that is too long for search a hash table, now and from now on.
func (b *Buckets) MakeSearchable(search Search) {
	if b.IsSearchable(search) {
		return
	}
	b.search = search
	for g := range b.heads {
		if h := &b.heads[g]; h.form == list && max(int(h.n), capacity(h.class))*b.Width > int(search) {
			b.relist(uint32(g), max(h.class, classFor(int(h.n))))
		}
	}
}

// Trim gives back spare capacity.
func (b *Buckets) Trim() { b.heads = vec.Trim(b.heads) }

// Bytes is the memory in use.
func (b *Buckets) Bytes() int {
	n := headBytes * cap(b.heads)
	for _, s := range b.pools {
		n += 4*s.lists.words() + 8*s.bitmaps.words()
	}
	return n
}

// Clone returns an independent copy.
func (b *Buckets) Clone() Buckets {
	c := *b
	c.heads, c.pools = slices.Clone(b.heads), slices.Clone(b.pools)
	for i, s := range c.pools {
		c.pools[i] = &pool{s.lists.clone(), s.bitmaps.clone(), s.widest}
	}
	return c
}

// List is Set for a bucket that is a list, and nil for any other.
func (b *Buckets) List(g uint32) []uint32 {
	h := &b.heads[g]
	if h.form == bitmap || h.n == 0 {
		return nil
	}
	return b.list(h)[:int(h.n)*b.Width]
}

// Searchable reports whether HasID is quick on bucket g.
func (b *Buckets) Searchable(g uint32) bool {
	h := &b.heads[g]
	return h.form != list || h.n <= scanWords
}
