package refine

// partition is a partition of the states 0 to n-1 that can only be refined.
// The members of a block stand together in one array.
type partition struct {
	members []uint32
	states  []state
	blocks  []block
	touched []uint32 // the blocks that have marked members
	// parents, unless nil, has the block that each was split from. That is at least twice as large.
	parents []uint32
}

type state struct{ block, at uint32 }

// A block is members[from:to], of which those before unmarked are marked.
type block struct{ from, unmarked, to uint32 }

// newPartition returns n states in one block.
func newPartition(n int) *partition {
	p := &partition{members: make([]uint32, n), states: make([]state, n), blocks: make([]block, 1, n+1)}
	for s := range uint32(n) {
		p.members[s], p.states[s].at = s, s
	}
	p.blocks[0].to = uint32(n)
	return p
}

// mark must be called at most once for a state between splits.
func (p *partition) mark(s uint32) {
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
func (p *partition) split() {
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
			if p.blocks = append(p.blocks, small); p.parents != nil {
				p.parents = append(p.parents, number)
			}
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

func (p *partition) markAll(v inverse, value uint32) {
	for _, s := range v.states[v.starts[value]:v.starts[value+1]] {
		p.mark(s)
	}
}

// separate parts the states that have different labels, which are below count.
func (p *partition) separate(labels []uint32, count int) {
	v := invert(labels, count)
	for label := range uint32(count) {
		p.markAll(v, label)
		p.split()
	}
}
