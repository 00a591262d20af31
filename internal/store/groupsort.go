package store

import (
	"math"
	"math/bits"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// ranges cuts the groups of a load into runs with about as many keys each.
type ranges struct {
	// Range i has the groups from starts[i] up to starts[i+1].
	starts []uint32
	// Group g is in range of[(g-starts[0])>>shift].
	of    []uint16
	shift uint
}

func (r *ranges) count() int { return len(r.starts) - 1 }

func (r *ranges) rangeOf(g uint32) uint16 { return r.of[(g-r.starts[0])>>r.shift] }

// cut chooses ranges from a sample of the groups, which lie from first to last.
func (s *Staged) cut(first, last uint32) *ranges {
	const binBits, stride = 12, 31
	if s.n < LoadShare || first == last {
		return &ranges{starts: []uint32{first, last + 1}, of: make([]uint16, 2), shift: 31}
	}
	r := &ranges{starts: []uint32{first}, shift: uint(max(0, bits.Len32(last-first)-binBits))}
	bins := make([]int32, (last-first)>>r.shift+1)
	for _, b := range s.blocks {
		for i, groups := 0, b.column(s.index.Prefix[0]); i < len(groups); i += stride {
			bins[(groups[i]-first)>>r.shift]++
		}
	}
	// More ranges are smaller, but take more pages to deal to. A million keys make 40.
	each, filled := int32(25*math.Sqrt(float64(s.n))/stride), int32(0)
	r.of = make([]uint16, len(bins))
	for bin, sampled := range bins {
		if filled >= each {
			r.starts, filled = append(r.starts, first+uint32(bin)<<r.shift), 0
		}
		r.of[bin], filled = uint16(len(r.starts)-1), filled+sampled
	}
	r.starts = append(r.starts, last+1)
	return r
}

// pile is the keys that one goroutine has dealt to one range, each as its group and then its entry.
type pile struct {
	// The last page is open, and in use up to at.
	open  []uint32
	at    int
	pages [][]uint32
}

// sorter is one goroutine's memory for sorting keys by group. It keeps the order within a group.
type sorter struct {
	*ranges
	index *Index
	pages ids.Pages
	// The entries of the ith group of the last range to be sorted end at ends[i].
	ends, entries []uint32
	_             [64]byte // keeps sorters off each other's cache lines
}

// deal returns the keys of some blocks in a pile for each range, and takes the blocks' memory.
func (s *sorter) deal(blocks []block) []pile {
	x, piles := s.index, make([]pile, s.count())
	var groups []uint32
	for _, b := range blocks {
		if len(x.Prefix) > 0 {
			groups = b.column(x.Prefix[0])
		} else {
			groups = vec.Resize(groups, b.n)
		}
		if len(blocks) == 1 && len(piles) == 1 {
			piles[0].open = make([]uint32, b.n*(1+x.Width))
		}
		s.dealBlock(&b, groups, piles)
		s.pages.Give(b.cells)
	}
	for i := range piles {
		piles[i].close()
	}
	return piles
}

// dealBlock has a loop for each common width, which is twice as quick as the general one.
func (s *sorter) dealBlock(b *block, groups []uint32, piles []pile) {
	rest := s.index.Rest
	for k := 0; k < len(groups); {
		switch len(rest) {
		case 1:
			k += s.dealSingles(piles, groups[k:], b.column(rest[0])[k:])
		case 2:
			k += s.dealPairs(piles, groups[k:], b.column(rest[0])[k:], b.column(rest[1])[k:])
		}
		if k == len(groups) {
			break
		}
		p := &piles[s.rangeOf(groups[k])]
		if p.at+1+len(rest) > len(p.open) {
			p.close()
			p.open, p.at = s.pages.Take(), 0
		}
		row := p.open[p.at:][:1+len(rest)]
		for at, c := range rest {
			row[1+at] = b.cells[c*b.n+k]
		}
		row[0], p.at, k = groups[k], p.at+len(row), k+1
	}
}

// dealSingles deals keys until a pile needs a page, and counts them.
func (r *ranges) dealSingles(piles []pile, groups, as []uint32) int {
	first, shift, of, as := r.starts[0], r.shift&31, r.of, as[:len(groups)]
	for k, g := range groups {
		p := &piles[of[(g-first)>>shift]]
		open, at := p.open, uint(p.at)
		if at >= uint(len(open)) || at+1 >= uint(len(open)) {
			return k
		}
		open[at], open[at+1], p.at = g, as[k], int(at+2)
	}
	return len(groups)
}

func (r *ranges) dealPairs(piles []pile, groups, as, bs []uint32) int {
	first, shift, of, as, bs := r.starts[0], r.shift&31, r.of, as[:len(groups)], bs[:len(groups)]
	for k, g := range groups {
		p := &piles[of[(g-first)>>shift]]
		open, at := p.open, uint(p.at)
		if at+2 >= uint(len(open)) {
			return k
		}
		open[at], open[at+1], open[at+2], p.at = g, as[k], bs[k], int(at+3)
	}
	return len(groups)
}

func (p *pile) close() {
	if p.at > 0 {
		p.pages = append(p.pages, p.open[:p.at])
	}
}

// sort sets ends and entries to range i of some dealers' piles, and takes their memory.
func (s *sorter) sort(hands [][]pile, i int) {
	first, width := s.starts[i], s.index.Width
	s.ends = vec.Resize(s.ends[:0], int(s.starts[i+1]-first))
	ends, total := s.ends, uint32(0)
	clear(ends)
	for _, piles := range hands {
		for _, page := range piles[i].pages {
			for at := 0; at < len(page); at += 1 + width {
				ends[page[at]-first] += uint32(width)
			}
		}
	}
	for g, words := range ends {
		ends[g], total = total, total+words
	}
	s.entries = vec.Resize(s.entries[:0], int(total))
	for _, piles := range hands {
		for _, page := range piles[i].pages {
			place(s.entries, ends, page, first, width)
			s.pages.Give(page[:cap(page)])
		}
	}
}

// place copies the entries in a page of a pile to the ends of their groups.
func place(entries, ends, page []uint32, first uint32, width int) {
	switch width {
	case 1:
		for at := 1; at < len(page); at += 2 {
			end := &ends[page[at-1]-first]
			entries[*end] = page[at]
			*end++
		}
	case 2:
		for at := 2; at < len(page); at += 3 {
			end := &ends[page[at-2]-first]
			to := *end
			entries[to], entries[to+1], *end = page[at-1], page[at], to+2
		}
	default:
		for ; len(page) > 0; page = page[1+width:] {
			end := &ends[page[0]-first]
			*end += uint32(copy(entries[*end:], page[1:1+width]))
		}
	}
}
