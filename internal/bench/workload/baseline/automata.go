package baseline

import (
	"math/bits"

	"github.com/fpop/fpop/internal/bench/workload"
)

// Moore counts the classes of a complete automaton by renumbering each state after its
// class and its successor's, until nothing splits. That is the fastest way on random
// automata, and quadratic on a cycle.
func Moore(in workload.Input) workload.Answer {
	edge := in["edge"]
	n, letters := bound(edge, 1), bound(edge, 0)
	step, class, refined := make([]int32, letters*n), make([]int32, n), make([]int32, n)
	for row := range edge.Rows() {
		step[int(row[0])*n+int(row[1])] = row[2]
	}
	for _, s := range in["accepts"].Cells {
		class[s] = 1
	}
	width := bits.Len(uint(n)) + 1
	slots, keys := make([]int32, 1<<width), make([]uint64, 0, n)
	for classes, stable := 0, 0; ; {
		for c := range letters {
			clear(slots)
			keys = keys[:0]
			for s, t := range step[c*n:][:n] {
				key := uint64(class[s])<<32 | uint64(class[t])
				i := int(key * 0x9E3779B97F4A7C15 >> (64 - width))
				for slots[i] != 0 && keys[slots[i]-1] != key {
					i = (i + 1) & (len(slots) - 1)
				}
				if slots[i] == 0 {
					keys = append(keys, key)
					slots[i] = int32(len(keys))
				}
				refined[s] = slots[i]
			}
			class, refined = refined, class
			if stable++; len(keys) != classes {
				classes, stable = len(keys), 0
			}
			if stable == letters {
				return workload.Answer{Size: int64(classes)}
			}
		}
	}
}

// Hopcroft counts the classes of a complete automaton in O(n log n) time for each letter.
func Hopcroft(in workload.Input) workload.Answer {
	edge := in["edge"]
	n, letters := bound(edge, 1), bound(edge, 0)
	arrivals := &workload.Table{Width: 2, Cells: make([]int32, 0, 2*edge.Len())}
	for row := range edge.Rows() {
		arrivals.Add(row[2]*int32(letters)+row[0], row[1])
	}
	before, p := adjacency(arrivals, n*letters, 0, 1), newPartition(n)
	for _, s := range in["accepts"].Cells {
		p.mark(s)
	}
	p.split()
	var splitter []int32
	// A new block is the smaller half of an old one, so only new blocks need be splitters.
	for b := 1; b < len(p.blocks); b++ {
		splitter = append(splitter[:0], p.states[p.blocks[b].start:p.blocks[b].end]...)
		for c := range int32(letters) {
			for _, t := range splitter {
				for _, s := range before.of(t*int32(letters) + c) {
					p.mark(s)
				}
			}
			p.split()
		}
	}
	return workload.Answer{Size: int64(len(p.blocks))}
}

// partition keeps each block together in states, with its marked members first.
type partition struct {
	states  []int32
	places  []place
	blocks  []block
	touched []int32
}

type (
	place struct{ block, index int32 }
	block struct{ start, unmarked, end int32 }
)

func newPartition(n int) *partition {
	p := &partition{states: make([]int32, n), places: make([]place, n), blocks: append(make([]block, 0, n), block{end: int32(n)})}
	for s := range int32(n) {
		p.states[s], p.places[s].index = s, s
	}
	return p
}

func (p *partition) mark(s int32) {
	at := p.places[s]
	b := &p.blocks[at.block]
	if at.index < b.unmarked {
		return
	}
	if b.unmarked == b.start {
		p.touched = append(p.touched, at.block)
	}
	other := p.states[b.unmarked]
	p.states[at.index], p.places[other].index = other, at.index
	p.states[b.unmarked], p.places[s].index = s, b.unmarked
	b.unmarked++
}

func (p *partition) split() {
	for _, i := range p.touched {
		old := p.blocks[i]
		small, large := block{old.start, old.start, old.unmarked}, block{old.unmarked, old.unmarked, old.end}
		if small.end-small.start > large.end-large.start {
			small, large = large, small
		}
		if p.blocks[i] = large; small.start < small.end {
			for _, s := range p.states[small.start:small.end] {
				p.places[s].block = int32(len(p.blocks))
			}
			p.blocks = append(p.blocks, small)
		}
	}
	p.touched = p.touched[:0]
}
