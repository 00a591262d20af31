package refine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
)

// seedClasses returns the classes under the rules that part two sets.
func (r *Refinement) seedClasses(seeds []lower.Split) *classes {
	seeds = slices.DeleteFunc(seeds, func(split lower.Split) bool {
		return r.tables[split.Sides[0]].Len() == 0 || r.tables[split.Sides[1]].Len() == 0
	})
	// States that stand on the same sides of all the rules are of one kind.
	kinds, sides := newClasses(r.size), make([][]uint8, len(seeds))
	for i, split := range seeds {
		sides[i] = r.sides(split)
		separate(kinds, sides[i], neither+1)
	}
	if r.size == 0 {
		return kinds
	}
	examples := make([]int, kinds.count())
	for state, kind := range slices.Backward(kinds.of) {
		examples[kind] = state
	}
	slices.Sort(examples)
	parting := func(a, b int) int {
		return slices.IndexFunc(sides, func(side []uint8) bool { return side[a]+side[b] == 1 })
	}
	// Each kind joins the first that it is not parted from. That is a partition
	// only if then exactly the kinds that are parted are in different blocks.
	blocks, labels := make([]int, len(examples)), make([]uint32, len(examples))
	merged := false
	for kind, a := range examples {
		blocks[kind] = slices.IndexFunc(examples, func(b int) bool { return parting(a, b) < 0 })
		for other, b := range examples[:kind] {
			if (parting(a, b) >= 0) == (blocks[kind] == blocks[other]) {
				r.refuseSeeds(seeds, parting, a, b, examples[min(blocks[kind], blocks[other])])
			}
		}
		labels[kinds.of[a]], merged = uint32(blocks[kind]), merged || blocks[kind] != kind
	}
	if !merged {
		return kinds
	}
	for state, kind := range kinds.of {
		kinds.of[state] = labels[kind]
	}
	joined := newClasses(r.size)
	separate(joined, kinds.of, len(examples))
	return joined
}

// neither is the side of a state that a rule does not mention.
const neither = 2

// sides returns the side of a rule that each state stands on.
func (r *Refinement) sides(split lower.Split) []uint8 {
	sides := slices.Repeat([]uint8{neither}, r.size)
	for side, relation := range split.Sides {
		r.tables[relation].EachBlock(func(columns [][]uint32) {
			r.toStates(split, columns[0])
			for _, state := range columns[0] {
				if sides[state] != neither {
					r.fail(split, "state %s would be distinguished from itself; make the rule's two sides exclude each other", r.name(r.member(state)))
				}
				sides[state] = uint8(side)
			}
		})
	}
	return sides
}

// refuseSeeds reports three states of which exactly two are parted.
func (r *Refinement) refuseSeeds(seeds []lower.Split, parting func(a, b int) int, states ...int) {
	for range states {
		if rule := parting(states[0], states[1]); rule >= 0 {
			name := func(i int) string { return r.name(r.member(uint32(states[i]))) }
			r.fail(seeds[rule], "state %s is distinguished from neither %s nor %s, though they are from each other; put every state on one side of the rule",
				name(2), name(0), name(1))
		}
		states = append(states[1:], states[0])
	}
}
