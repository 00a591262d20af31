// Package refine solves a partition: it checks that its rules' sides describe one, and
// splits the universe into the coarsest blocks that they allow.
package refine

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// Refinement is a partition that is being found. A state is a member's place in the universe.
type Refinement struct {
	// Polls counts how often Advance has polled.
	Polls int64

	program  *lower.Program
	relation *lower.Relation
	tables   []*store.Table
	dicts    []dict.Dict
	members  []uint32 // by state
	states   []uint32 // by id, or vec.None
	blocks   *partition
	// step refines a little, and reports whether there may be more to do.
	step func() bool
}

// Begin reads the sides of a partition's rules from the tables, in linear time. It panics
// with the state at fault if they describe no partition.
func Begin(p *lower.Program, relation int, tables []*store.Table, dicts []dict.Dict) *Refinement {
	r := &Refinement{program: p, relation: p.Relations[relation], tables: tables, dicts: dicts}
	r.states = slices.Repeat([]uint32{vec.None}, dicts[r.relation.Dicts[0]].Len())
	universe := tables[p.Numbers[r.relation.Universe]]
	r.members = make([]uint32, 0, universe.Len())
	for f := range universe.Each {
		r.states[f.Key[0]], r.members = uint32(len(r.members)), append(r.members, f.Key[0])
	}
	partition := newPartition(len(r.members))
	if r.blocks = partition; Nondeterministic(r.relation) {
		partition.parents = []uint32{0}
	}
	var moves system
	var seeds []lower.Split
	var letters [][]uint32
	for _, split := range r.relation.Splits {
		switch split.Kind {
		case lower.Seed:
			seeds = append(seeds, split)
		case lower.Label:
			for _, labels := range r.functions(split) {
				partition.separate(labels, renumber(labels))
			}
		case lower.Step:
			letters = append(letters, r.functions(split)...)
		case lower.Unmatched:
			r.addMoves(&moves, split)
		case lower.Domain:
		}
	}
	labels := r.seedLabels(seeds)
	partition.separate(labels, renumber(labels))
	if moves.letters == 0 {
		r.step = newHopcroft(partition, letters).step
	} else {
		moves.addFunctions(letters)
		r.step = newPaigeTarjan(partition, moves.transitions, moves.letters).step
	}
	return r
}

// Advance refines until the blocks are stable. If poll panics, the next call goes on from there.
func (r *Refinement) Advance(poll func()) {
	for r.step() {
		r.Polls++
		poll()
	}
}

// Members counts the universe.
func (r *Refinement) Members() int { return len(r.members) }

// Fill puts each member in an empty table, with the leader of its block.
func (r *Refinement) Fill(t *store.Table) {
	t.Primary.Reserve(len(r.states))
	w, leaders := store.Writer{Table: t}, slices.Repeat([]uint32{vec.None}, len(r.members))
	for state, member := range r.members {
		leader := &leaders[r.blocks.states[state].block]
		if *leader == vec.None {
			*leader = member
		}
		w.PutKey([]uint32{member, *leader})
	}
}

// renumber makes labels dense, and returns how many differ.
func renumber(labels []uint32) int {
	numbers := ids.NewKeys(1, ids.Auto)
	for i := range labels {
		labels[i], _ = numbers.Add(labels[i : i+1])
	}
	return numbers.Len()
}

func (r *Refinement) fail(split lower.Split, format string, args ...any) {
	problem := split.Source.Blame(fault.In(r.relation.Name, fault.New(fault.ErrPartition, format, args...)))
	problem.Relation = r.relation.Name
	panic(fault.Stop{Err: problem})
}

func (r *Refinement) name(member uint32) string {
	return ir.Value(r.dicts[r.relation.Dicts[0]].Values().Box(int(member)))
}

func (r *Refinement) state(split lower.Split, member uint32) uint32 {
	if r.states[member] == vec.None {
		r.fail(split, "state %s is outside the universe; add it to %s, with its own transitions", r.name(member), r.relation.Universe.Name)
	}
	return r.states[member]
}

// functions returns, for each letter of a rule, the image of every state.
func (r *Refinement) functions(split lower.Split) (images [][]uint32) {
	left := r.tables[split.Sides[0]]
	width := left.Keys - 2
	letters := ids.NewKeys(width, ids.Auto)
	what, ifNone, ifMany := "transition", ", by adding a dead state if need be", ", by making the automaton deterministic"
	if split.Kind == lower.Label {
		what, ifNone, ifMany = "label", "", ""
	}
	// Counting first keeps a very partial table from taking letters times states.
	var counts []int
	for f := range left.Each {
		letter, _ := letters.Add(f.Key[:width])
		counts = vec.Resize(counts, letters.Len())
		counts[letter]++
		r.state(split, f.Key[width])
	}
	for letter, n := range counts {
		if key := make([]uint32, width+2); n < len(r.members) {
			letters.Tuple(uint32(letter), key[:width])
			r.fail(split, "state %s has no %s%s; give every state exactly one%s", r.name(r.lacking(left, key)), what, r.on(split, key), ifNone)
		}
		images = append(images, slices.Repeat([]uint32{vec.None}, len(r.members)))
	}
	for f := range left.Each {
		image := &images[letters.Find(f.Key[:width])][r.state(split, f.Key[width])]
		if *image != vec.None {
			r.fail(split, "state %s has more than one %s%s; give every state exactly one%s", r.name(f.Key[width]), what, r.on(split, f.Key), ifMany)
		}
		if *image = f.Key[width+1]; split.Kind == lower.Step {
			*image = r.state(split, *image)
		}
	}
	r.checkMirror(split, func([]uint32) bool { return true })
	return images
}

// on prints the letter in a fact of a side.
func (r *Refinement) on(split lower.Split, key []uint32) string {
	texts := make([]string, len(key)-2)
	for c := range texts {
		texts[c] = " on " + ir.Value(r.dicts[r.program.Relations[split.Sides[0]].Dicts[c]].Values().Box(int(key[c])))
	}
	return strings.Join(texts, ",")
}

// checkMirror requires both sides to have the same facts, of those that matter.
func (r *Refinement) checkMirror(split lower.Split, matters func(key []uint32) bool) {
	if split.Sides[0] == split.Sides[1] {
		return
	}
	for side, relation := range split.Sides {
		for f := range r.tables[relation].Each {
			if !r.tables[split.Sides[1-side]].HasKey(f.Key) && matters(f.Key) {
				r.fail(split, "the rule's two sides disagree about state %s%s; write the same premises for both members", r.name(f.Key[len(f.Key)-2]), r.on(split, f.Key))
			}
		}
	}
}

// lacking returns a member that has no image under the letter that key begins with.
func (r *Refinement) lacking(side *store.Table, key []uint32) uint32 {
	width := len(key) - 2
	return r.members[slices.IndexFunc(r.members, func(member uint32) bool {
		found := false
		key[width] = member
		side.Match(store.All(width+1), key, func(store.Fact) bool { found = true; return false })
		return !found
	})]
}

// seedLabels returns the block of each state under the rules that part two sets.
func (r *Refinement) seedLabels(seeds []lower.Split) []uint32 {
	seeds = slices.DeleteFunc(seeds, func(split lower.Split) bool {
		return r.tables[split.Sides[0]].Len() == 0 || r.tables[split.Sides[1]].Len() == 0
	})
	// States that stand on the same sides of all the rules are of one kind.
	const neither = 2
	sides := slices.Repeat([]uint32{neither}, len(seeds)*len(r.members))
	for i, split := range seeds {
		for side, relation := range split.Sides {
			for f := range r.tables[relation].Each {
				at := &sides[int(r.state(split, f.Key[0]))*len(seeds)+i]
				if *at != neither {
					r.fail(split, "state %s would be distinguished from itself; make the rule's two sides exclude each other", r.name(f.Key[0]))
				}
				*at = uint32(side)
			}
		}
	}
	sidesOf := func(state int) []uint32 { return sides[state*len(seeds):][:len(seeds)] }
	kinds, labels := ids.NewKeys(len(seeds), ids.Auto), make([]uint32, len(r.members))
	var examples []int
	for state := range labels {
		var fresh bool
		if labels[state], fresh = kinds.Add(sidesOf(state)); fresh {
			examples = append(examples, state)
		}
	}
	parting := func(a, b int) int {
		for i, side := range sidesOf(a) {
			if side+sidesOf(b)[i] == 1 {
				return i
			}
		}
		return -1
	}
	// Each kind joins the first that it is not parted from. That is a partition
	// only if then exactly the kinds that are parted are in different blocks.
	blocks := make([]int, len(examples))
	for kind, a := range examples {
		blocks[kind] = slices.IndexFunc(examples, func(b int) bool { return parting(a, b) < 0 })
		for other, b := range examples[:kind] {
			if (parting(a, b) >= 0) == (blocks[kind] == blocks[other]) {
				r.refuseSeeds(seeds, parting, a, b, examples[min(blocks[kind], blocks[other])])
			}
		}
	}
	for state, kind := range labels {
		labels[state] = uint32(blocks[kind])
	}
	return labels
}

// refuseSeeds reports three states of which exactly two are parted.
func (r *Refinement) refuseSeeds(seeds []lower.Split, parting func(a, b int) int, states ...int) {
	for range states {
		if rule := parting(states[0], states[1]); rule >= 0 {
			name := func(i int) string { return r.name(r.members[states[i]]) }
			r.fail(seeds[rule], "state %s is distinguished from neither %s nor %s, though they are from each other; put every state on one side of the rule",
				name(2), name(0), name(1))
		}
		states = append(states[1:], states[0])
	}
}
