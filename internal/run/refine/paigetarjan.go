package refine

import "github.com/fpop/fpop/internal/value/vec"

// transition leads from one state to another on a letter.
type transition struct{ from, letter, to uint32 }

// paigeTarjan parts states until the members of a block reach the same blocks on each
// letter. For n states and m transitions it takes O(m log n) time and O(m + n) space,
// however many letters there are.
//
// The blocks are stable against a coarser partition into compounds, which begins as one.
// Each new block in turn is taken out of its compound. A state's transitions on one letter
// into one compound share a counter, which tells whether any still lead to the rest of the
// compound, so that only those into the new block are looked at.
type paigeTarjan struct {
	*partition
	// incoming[starts[s]:starts[s+1]] lead to s.
	incoming []arrival
	starts   []uint32
	counters []counter
	free     []uint32
	// first has, for each letter in letters, the head of a list of arrivals.
	first, letters []uint32
	// sources are the old counters that a splitter has touched, each with its state.
	sources []source
	// taken is the next block to take out.
	taken uint32
}

type arrival struct{ from, letter, counter, next uint32 }

// A counter's successor takes over its transitions into the current splitter.
type counter struct{ count, successor uint32 }

type source struct{ state, counter uint32 }

// newPaigeTarjan takes transitions that all differ, with letters below the given number.
func newPaigeTarjan(p *partition, transitions []transition, letters int) *paigeTarjan {
	n := len(p.states)
	r := &paigeTarjan{partition: p, incoming: make([]arrival, len(transitions)), first: make([]uint32, letters), taken: 1}
	targets := make([]uint32, len(transitions))
	for i, t := range transitions {
		targets[i] = t.to
	}
	byTarget := invert(targets, n)
	r.starts = byTarget.starts
	for letter := range r.first {
		r.first[letter] = vec.None
	}
	for i, at := range byTarget.states {
		r.incoming[i] = arrival{from: transitions[at].from, letter: transitions[at].letter}
		r.list(uint32(i))
	}
	// Against the one compound, states differ by the letters that they have.
	counterOf, lastLetter := make([]uint32, n), make([]uint32, n)
	for _, letter := range r.letters {
		for i := r.first[letter]; i != vec.None; i = r.incoming[i].next {
			a := &r.incoming[i]
			if lastLetter[a.from] != letter+1 {
				lastLetter[a.from], counterOf[a.from] = letter+1, r.newCounter()
				r.mark(a.from)
			}
			a.counter = counterOf[a.from]
			r.counters[a.counter].count++
		}
		r.first[letter] = vec.None
		r.split()
	}
	return r
}

func (r *paigeTarjan) newCounter() uint32 {
	if n := len(r.free); n > 0 {
		c := r.free[n-1]
		r.free = r.free[:n-1]
		return c
	}
	r.counters = vec.Push(r.counters, counter{successor: vec.None})
	return uint32(len(r.counters) - 1)
}

// list files an arrival under its letter.
func (r *paigeTarjan) list(i uint32) {
	a := &r.incoming[i]
	if r.first[a.letter] == vec.None {
		r.letters = append(r.letters, a.letter)
	}
	a.next, r.first[a.letter] = r.first[a.letter], i
}

// step splits by a few blocks, and reports whether there may be more to do. Taking the
// oldest first parts states by short arguments, which keeps derivations small.
func (r *paigeTarjan) step() bool {
	for work := uint32(0); work < 256; r.taken++ {
		if int(r.taken) >= len(r.blocks) {
			return false
		}
		b := r.blocks[r.taken]
		r.letters = r.letters[:0]
		for _, s := range r.members[b.from:b.to] {
			for i := r.starts[s]; i < r.starts[s+1]; i++ {
				r.list(i)
			}
			work += 1 + r.starts[s+1] - r.starts[s]
		}
		for _, letter := range r.letters {
			r.splitThreeWays(r.first[letter])
			r.first[letter] = vec.None
		}
	}
	return true
}

// splitThreeWays takes the arrivals in the splitter on one letter. It parts the states that
// reach only the splitter, only the rest of its compound, and both.
func (r *paigeTarjan) splitThreeWays(list uint32) {
	r.sources = r.sources[:0]
	for i := list; i != vec.None; i = r.incoming[i].next {
		a := &r.incoming[i]
		if r.counters[a.counter].successor == vec.None {
			successor := r.newCounter()
			r.counters[a.counter].successor, r.sources = successor, append(r.sources, source{a.from, a.counter})
			r.mark(a.from)
		}
		old := &r.counters[a.counter]
		old.count--
		a.counter = old.successor
		r.counters[a.counter].count++
	}
	r.split()
	for _, s := range r.sources {
		if r.counters[s.counter].successor = vec.None; r.counters[s.counter].count == 0 {
			r.free = append(r.free, s.counter)
			r.mark(s.state)
		}
	}
	r.split()
}
