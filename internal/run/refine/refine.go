// Package refine splits states into the coarsest blocks that transitions
// respect, by Hopcroft's algorithm: O(k n log n) time and O(k n) space for n
// states and k letters.
package refine

// Partition is a partition of the states 0 to n-1 that can only be refined.
// The members of a block stand together in one array.
type Partition struct {
	members []uint32
	states  []state
	blocks  []block
	touched []uint32 // the blocks that have marked members
}

type state struct{ block, at uint32 }

// A block is members[from:to], of which those before unmarked are marked.
type block struct{ from, unmarked, to uint32 }

// New returns n states in one block.
func New(n int) *Partition {
	p := &Partition{members: make([]uint32, n), states: make([]state, n), blocks: make([]block, 1, n+1)}
	for s := range uint32(n) {
		p.members[s], p.states[s].at = s, s
	}
	p.blocks[0].to = uint32(n)
	return p
}

// Block returns the number of a state's block, which is less than n.
func (p *Partition) Block(s uint32) uint32 { return p.states[s].block }

// mark must be called at most once for a state between splits.
func (p *Partition) mark(s uint32) {
	st := &p.states[s]
	b := &p.blocks[st.block]
	if b.to-b.from == 1 {
		return
	}
	if b.unmarked == b.from {
		p.touched = append(p.touched, st.block)
	}
	other := p.members[b.unmarked]
	p.members[st.at], p.states[other].at = other, st.at
	p.members[b.unmarked], st.at = s, b.unmarked
	b.unmarked++
}

// split parts the marked members of each block from the rest. The smaller part
// becomes a new block, so a state changes block at most log n times.
func (p *Partition) split() {
	for _, number := range p.touched {
		b := &p.blocks[number]
		small, large := block{b.from, b.from, b.unmarked}, block{b.unmarked, b.unmarked, b.to}
		if small.to-small.from > large.to-large.from {
			small, large = large, small
		}
		if *b = large; small.from < small.to {
			for _, s := range p.members[small.from:small.to] {
				p.states[s].block = uint32(len(p.blocks))
			}
			p.blocks = append(p.blocks, small)
		}
	}
	p.touched = p.touched[:0]
}

// inverse lists the states that a function takes to each value.
type inverse struct{ starts, states []uint32 }

func invert(image []uint32, values int) inverse {
	v := inverse{make([]uint32, values+2), make([]uint32, len(image))}
	for _, to := range image {
		v.starts[to+2]++
	}
	for i := 2; i < len(v.starts); i++ {
		v.starts[i] += v.starts[i-1]
	}
	for s, to := range image {
		v.states[v.starts[to+1]] = uint32(s)
		v.starts[to+1]++
	}
	return v
}

func (p *Partition) markAll(v inverse, value uint32) {
	for _, s := range v.states[v.starts[value]:v.starts[value+1]] {
		p.mark(s)
	}
}

// Separate parts the states that have different labels, which are below count.
func (p *Partition) Separate(labels []uint32, count int) {
	v := invert(labels, count)
	for label := range uint32(count) {
		p.markAll(v, label)
		p.split()
	}
}

// Stabilize parts states until each letter takes the members of a block into
// one block. A letter gives the successor of every state. It calls poll often.
func (p *Partition) Stabilize(letters [][]uint32, poll func()) {
	inverses := make([]inverse, len(letters))
	for c, next := range letters {
		poll()
		inverses[c] = invert(next, len(next))
	}
	// Splitting by every block but the first also splits by the first. Taking the
	// newest first keeps splitters small.
	var waiting, splitter []uint32
	for queued, steps := uint32(1), 0; ; steps++ {
		for ; int(queued) < len(p.blocks); queued++ {
			waiting = append(waiting, queued)
		}
		if len(waiting) == 0 {
			return
		}
		b := p.blocks[waiting[len(waiting)-1]]
		waiting, splitter = waiting[:len(waiting)-1], append(splitter[:0], p.members[b.from:b.to]...)
		for _, v := range inverses {
			if steps%64 == 0 || len(splitter) > 64 {
				poll()
			}
			for _, s := range splitter {
				p.markAll(v, s)
			}
			p.split()
		}
	}
}
