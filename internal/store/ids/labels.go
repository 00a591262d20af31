package ids

import (
	"cmp"
	"maps"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Labels gives each id of a numbered family of sets a label other than 0.
type Labels struct {
	// few has the ids and labels of each small set in pairs. A larger one is in many.
	few    Buckets
	many   []*labelling
	pairs  []uint32
	widest int // the most words of any labelling
}

// fewLabels is the most that a search reads through.
const fewLabels = 48

// labelling is the labels of one large set: in a map while it is sparse, and else by id. Whole
// sets get one label, so a short code stands for it until there have been too many. Each bit of
// the codes is a bitmap of its own, so that a set is labelled a word at a time.
type labelling struct {
	n, words int // the ids, and the length of a bitmap that could hold them
	sparse   map[uint32]uint32
	planes   [][]uint64
	coded    []uint32 // the label of each code
	wide     []uint32
}

// mostCodes keeps the planes within a byte for each id.
const mostCodes = 256

// NewLabels returns an empty family.
func NewLabels() Labels { return Labels{few: NewBuckets(2, Auto, Never)} }

// Get returns the label of an id in set g, or 0.
func (l *Labels) Get(g, id uint32) uint32 {
	if uint(g) >= uint(len(l.many)) {
		return 0
	}
	if m := l.many[g]; m != nil {
		return m.get(id)
	}
	for pairs := l.few.List(g); len(pairs) > 1; pairs = pairs[2:] {
		if pairs[0] == id {
			return pairs[1]
		}
	}
	return 0
}

// Missing returns the ids of s that set g lacks.
func (l *Labels) Missing(g uint32, s Set, scratch *Scratch) Set {
	if int(g) >= len(l.many) || l.many[g] == nil && l.few.Len(g) == 0 {
		return s
	}
	m := l.many[g]
	if s.Bits == nil || m != nil && m.coded == nil {
		scratch.ids = slices.DeleteFunc(s.AppendTo(scratch.ids[:0]), func(id uint32) bool { return l.Get(g, id) != 0 })
		return Set{IDs: scratch.ids, N: len(scratch.ids)}
	}
	scratch.bits = append(scratch.bits[:0], s.Bits...)
	words := scratch.bits
	for pairs := l.few.List(g); len(pairs) > 1; pairs = pairs[2:] {
		if id := pairs[0]; int(id/64) < len(words) {
			words[id/64] &^= 1 << (id % 64)
		}
	}
	for bit := 0; m != nil && bit < len(m.planes); bit++ {
		for i, word := range m.planes[bit][:min(m.words, len(words))] {
			words[i] &^= word
		}
	}
	return scratch.fromBits()
}

// Add gives a label to some ids that are new to set g.
func (l *Labels) Add(g uint32, s Set, label uint32) {
	if int(g) >= len(l.many) {
		l.many = vec.Resize(l.many, int(g)+1)
		l.few.Reach(g)
	}
	if l.many[g] == nil && l.few.Len(g)+s.N <= fewLabels {
		l.pairs = vec.Resize(s.AppendTo(l.pairs[:0]), 2*s.N)
		for i := s.N - 1; i >= 0; i-- {
			l.pairs[2*i], l.pairs[2*i+1] = l.pairs[i], label
		}
		l.few.Add(g, Set{IDs: l.pairs, N: s.N})
		return
	}
	if l.many[g] == nil {
		m, pairs := &labelling{}, l.few.List(g)
		m.fit(len(pairs)/2+s.N, l.words(s))
		for ; len(pairs) > 1; pairs = pairs[2:] {
			m.add(Set{IDs: pairs[:1], N: 1}, pairs[1], int(pairs[0]/64)+1)
		}
		l.many[g] = m
		l.few.release(&l.few.heads[g])
	}
	l.many[g].add(s, label, l.words(s))
}

// words is that of a set, or of the widest so far if that is near, since most will come to be as wide.
func (l *Labels) words(s Set) int {
	words := s.words()
	if l.widest = max(l.widest, words); 4*words >= l.widest {
		return l.widest
	}
	return words
}

// Remove takes out an id that set g has.
func (l *Labels) Remove(g, id uint32) {
	switch m := l.many[g]; {
	case m == nil:
		l.few.Remove(g, []uint32{id, l.Get(g, id)})
	case m.n == 1:
		l.many[g] = nil
	default:
		m.n--
		m.remove(id)
	}
}

func (m *labelling) get(id uint32) uint32 {
	switch {
	case m.sparse != nil:
		return m.sparse[id]
	case int(id/64) >= m.words:
		return 0
	case m.wide != nil:
		return m.wide[id]
	}
	code := uint64(0)
	for bit, plane := range m.planes {
		code |= plane[id/64] >> (id % 64) & 1 << bit
	}
	return m.coded[code]
}

func (m *labelling) remove(id uint32) {
	if delete(m.sparse, id); m.wide != nil {
		m.wide[id] = 0
	}
	for _, plane := range m.planes {
		plane[id/64] &^= 1 << (id % 64)
	}
}

func (m *labelling) add(s Set, label uint32, words int) {
	m.n += s.N
	m.fit(m.n, words)
	m.label(s, label)
}

func (m *labelling) label(s Set, label uint32) {
	if m.coded != nil && m.coded[len(m.coded)-1] != label {
		if m.coded = append(m.coded, label); len(m.coded) > mostCodes {
			m.widen()
		} else if len(m.coded) > 1<<len(m.planes) {
			m.planes = append(m.planes, make([]uint64, m.words))
		}
	}
	if m.coded != nil {
		for bit, plane := range m.planes {
			if (len(m.coded)-1)>>bit&1 != 0 {
				s.orInto(plane)
			}
		}
		return
	}
	set := func(id uint32) bool {
		if m.wide != nil {
			m.wide[id] = label
		} else {
			m.sparse[id] = label
		}
		return true
	}
	for _, id := range s.IDs {
		set(id)
	}
	s.EachBit(set)
}

func (m *labelling) widen() {
	wide := make([]uint32, 64*m.words)
	for id := range wide {
		wide[id] = m.get(uint32(id))
	}
	m.wide, m.planes, m.coded = wide, nil, nil
}

// fit chooses the form for n ids, some of which need a bitmap of the given words. A map takes
// about as much memory for each entry as the planes do for two words, and far longer to write.
func (m *labelling) fit(n, words int) {
	switch dense := m.coded != nil || m.wide != nil; {
	case dense && words <= m.words:
	case dense && words <= 8*max(n, fewLabels):
		for bit := range m.planes {
			m.planes[bit] = vec.Resize(m.planes[bit], words)
		}
		if m.words = words; m.wide != nil {
			m.wide = vec.Resize(m.wide, 64*words)
		}
	case max(words, m.words) <= 2*n:
		m.thicken(max(words, m.words))
	case m.sparse == nil:
		sparse := map[uint32]uint32{}
		for id := range uint32(64 * m.words) {
			if label := m.get(id); label != 0 {
				sparse[id] = label
			}
		}
		*m = labelling{n: m.n, words: words, sparse: sparse}
	default:
		m.words = max(words, m.words)
	}
}

// thicken moves the labels out of the map.
func (m *labelling) thicken(words int) {
	sparse := m.sparse
	*m = labelling{n: m.n, words: words, coded: []uint32{0}}
	for _, id := range slices.SortedFunc(maps.Keys(sparse), func(a, b uint32) int { return cmp.Compare(sparse[a], sparse[b]) }) {
		m.label(Set{IDs: []uint32{id}, N: 1}, sparse[id])
	}
}

// Clone returns an independent copy.
func (l *Labels) Clone() Labels {
	c := Labels{few: l.few.Clone(), many: make([]*labelling, len(l.many))}
	for g, m := range l.many {
		if m != nil {
			c.many[g] = &labelling{m.n, m.words, maps.Clone(m.sparse), nil, slices.Clone(m.coded), slices.Clone(m.wide)}
			for _, plane := range m.planes {
				c.many[g].planes = append(c.many[g].planes, slices.Clone(plane))
			}
		}
	}
	return c
}

// Bytes is about the memory in use.
func (l *Labels) Bytes() int {
	const mapEntry = 16
	n := l.few.Bytes() + 8*cap(l.many)
	for _, m := range l.many {
		if m != nil {
			n += mapEntry*len(m.sparse) + 8*m.words*len(m.planes) + 4*(cap(m.coded)+cap(m.wide))
		}
	}
	return n
}
