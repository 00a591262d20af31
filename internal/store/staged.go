package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
)

// BlockRows is the most keys that are staged at once.
const BlockRows = 2048

// Staged is keys, perhaps with repeats, that wait to be loaded into one index. The memory that they
// wait in goes on to hold them while they are sorted, and then the index's lists.
type Staged struct {
	index  *Index
	blocks []block
	n      int
	pages  ids.Pages
}

// block is n keys, column after column.
type block struct {
	cells []uint32
	n     int
	// The ids of the first column of the index's prefix, and later the groups, lie within these.
	least, most uint32
}

func (b *block) column(c int) []uint32 { return b.cells[c*b.n:][:b.n] }

func (b *block) measure(c int) {
	// Two of each halve the wait for the last comparison.
	column := b.column(c)
	least, most, least2, most2 := column[0], column[0], column[b.n-1], column[b.n-1]
	for i := 1; i < len(column); i += 2 {
		least, most, least2, most2 = min(least, column[i-1]), max(most, column[i-1]), min(least2, column[i]), max(most2, column[i])
	}
	b.least, b.most = min(least, least2), max(most, most2)
}

// Stage returns an empty stage for [Writer.Load]. The table must be plain, and keep its primary index.
func (t *Table) Stage() *Staged { return t.Primary.stage() }

func (x *Index) stage() *Staged {
	return &Staged{index: x, pages: ids.Pages{Words: (len(x.Prefix) + len(x.Rest)) * BlockRows}}
}

// Len counts the keys.
func (s *Staged) Len() int { return s.n }

// Add stages 1 to [BlockRows] keys, whose columns fill has to write. If that fails or panics, none is staged.
func (s *Staged) Add(n int, fill func(column int, ids []uint32) bool) bool {
	b, columns := block{n: n}, s.pages.Words/BlockRows
	if n == BlockRows {
		b.cells = s.pages.Take()
	} else {
		b.cells = make([]uint32, columns*n)
	}
	for c := range columns {
		if !fill(c, b.column(c)) {
			return false
		}
	}
	if prefix := s.index.Prefix; len(prefix) > 0 {
		b.measure(prefix[0])
	}
	s.blocks, s.n = append(s.blocks, b), s.n+n
	return true
}

// TouchedPage returns memory for [Staged.Offer] that has been written once. It may be called during Add.
func (s *Staged) TouchedPage() []uint32 {
	const pageWords = 1024 // of the operating system's
	page := make([]uint32, s.pages.Words)
	for at := 0; at < len(page); at += pageWords {
		page[at] = 0
	}
	return page
}

// Offer has the next full block stored in a page, unless that is nil.
func (s *Staged) Offer(page []uint32) { s.pages.Give(page) }

// CopyLast stages the keys that were last added to a stage for an index of the same columns.
func (s *Staged) CopyLast(other *Staged) {
	b := &other.blocks[len(other.blocks)-1]
	s.Add(b.n, func(c int, ids []uint32) bool { return copy(ids, b.column(c)) > 0 })
}

// addColumns is Add for keys at hand.
func (s *Staged) addColumns(columns [][]uint32) {
	s.Add(len(columns[0]), func(c int, ids []uint32) bool { return copy(ids, columns[c]) > 0 })
}

// group replaces the first column of the prefix by the number of each key's group. It reports
// whether the groups are only opened as they are filled, since those ids are their numbers.
func (s *Staged) group() (identity bool) {
	x := s.index
	if len(x.Prefix) == 0 {
		x.open(nil) // group 0
		return false
	}
	most, prefix := make([]uint32, len(x.Prefix)), make([][]uint32, len(x.Prefix))
	prefixOf := func(b *block) [][]uint32 {
		for at, c := range x.Prefix {
			prefix[at] = b.column(c)
		}
		return prefix
	}
	for _, b := range s.blocks {
		most[0] = max(most[0], b.most)
		for i, c := range x.Prefix[1:] {
			most[i+1] = max(most[i+1], slices.Max(b.column(c)))
		}
	}
	// Single ids with no wide gaps need no counting: a guess keeps them as their own numbers.
	groups := s.n / 4
	if !x.Groups.Identity() || int64(most[0]) > int64(s.n) {
		census := ids.NewCensus(s.n)
		for i := range s.blocks {
			census.Add(prefixOf(&s.blocks[i]))
		}
		groups = min(s.n, census.Count())
	}
	x.Groups.Expect(most, groups)
	identity = x.Groups.Identity()
	for i := 0; !identity && i < len(s.blocks); i++ {
		b := &s.blocks[i]
		x.Groups.AddAll(prefixOf(b), b.column(x.Prefix[0]))
		b.measure(x.Prefix[0])
	}
	x.Reach(uint32(x.Groups.Cap() - 1))
	return identity
}
