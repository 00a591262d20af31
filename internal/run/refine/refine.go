// Package refine solves a partition: it checks that its rules' sides describe one, and
// splits the universe into the coarsest blocks that they allow.
package refine

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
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
	// size counts the states. If every id is a member, a state is its id, and these two are nil.
	size    int
	members []uint32 // by state
	states  []uint32 // by id, or vec.None
	// The partition is in classes until it moves to blocks.
	classes *classes
	blocks  *partition
	// step refines a little, and reports whether there may be more to do.
	step func() bool
}

// Begin reads the sides of a partition's rules from the tables, in linear time. It panics
// with the state at fault if they describe no partition.
func Begin(p *lower.Program, relation int, tables []*store.Table, dicts []dict.Dict) *Refinement {
	r := &Refinement{program: p, relation: p.Relations[relation], tables: tables, dicts: dicts}
	r.number(tables[p.Numbers[r.relation.Universe]])
	var moves system
	var seeds []lower.Split
	var labellings, letters [][]uint32
	for _, split := range r.relation.Splits {
		switch split.Kind {
		case lower.Seed:
			seeds = append(seeds, split)
		case lower.Label:
			labellings = append(labellings, r.functions(split)...)
		case lower.Step:
			letters = append(letters, r.functions(split)...)
		case lower.Unmatched:
			r.addMoves(&moves, split)
		case lower.Domain:
		}
	}
	r.classes = r.seedClasses(seeds)
	for _, labels := range labellings {
		separate(r.classes, labels, int(slices.Max(labels))+1)
	}
	switch {
	case moves.letters > 0:
		moves.addFunctions(letters)
		r.step = newPaigeTarjan(r.toBlocks(), moves.transitions, moves.letters).step
	case Nondeterministic(r.relation):
		r.step = newHopcroft(r.toBlocks(), letters).step
	default:
		m := newMoore(r.classes, letters)
		r.step = func() bool { return r.mooreStep(m) }
	}
	return r
}

// number makes states of the members of the universe.
func (r *Refinement) number(universe *store.Table) {
	values := r.dicts[r.relation.Dicts[0]].Len()
	if r.size = universe.Len(); r.size == values {
		return
	}
	r.members, r.states = make([]uint32, 0, r.size), slices.Repeat([]uint32{vec.None}, values)
	universe.EachBlock(func(columns [][]uint32) { r.members = append(r.members, columns[0]...) })
	for state, member := range r.members {
		r.states[member] = uint32(state)
	}
}

func (r *Refinement) mooreStep(m *moore) bool {
	switch {
	case m.stable():
		return false
	case m.stalled():
		r.step = newHopcroft(r.toBlocks(), m.letters).step
	default:
		m.pass()
	}
	return true
}

// toBlocks moves the partition to the form that can be refined a block at a time.
func (r *Refinement) toBlocks() *partition {
	if r.blocks = newPartition(r.size); Nondeterministic(r.relation) {
		r.blocks.parents = []uint32{0}
	}
	r.blocks.separate(r.classes.of, r.classes.count())
	r.classes = nil
	return r.blocks
}

// Advance refines until the blocks are stable. If poll panics, the next call goes on from there.
func (r *Refinement) Advance(poll func()) {
	for r.step() {
		r.Polls++
		poll()
	}
}

// Members counts the universe.
func (r *Refinement) Members() int { return r.size }

// Fill puts each member in an empty table, with the leader of its block. That uses up the refinement.
func (r *Refinement) Fill(t *store.Table) {
	var blocks []uint32
	if r.blocks == nil {
		blocks = r.classes.of
	} else {
		blocks = r.blocks.members
		for s, state := range r.blocks.states {
			blocks[s] = state.block
		}
	}
	if r.size == 0 {
		return
	}
	leaders := slices.Repeat([]uint32{vec.None}, int(slices.Max(blocks))+1)
	for state, block := range blocks {
		if leaders[block] == vec.None {
			leaders[block] = r.member(uint32(state))
		}
		blocks[state] = leaders[block]
	}
	t.SetLeaders(r.members, blocks)
}

func (r *Refinement) fail(split lower.Split, format string, args ...any) {
	problem := split.Source.Blame(fault.In(r.relation.Name, fault.New(fault.ErrPartition, format, args...)))
	problem.Relation = r.relation.Name
	panic(fault.Stop{Err: problem})
}

func (r *Refinement) name(member uint32) string {
	return ir.Value(r.dicts[r.relation.Dicts[0]].Values().Box(int(member)))
}

func (r *Refinement) member(state uint32) uint32 {
	if r.members == nil {
		return state
	}
	return r.members[state]
}

func (r *Refinement) state(split lower.Split, member uint32) uint32 {
	if r.states == nil {
		return member
	}
	if r.states[member] == vec.None {
		r.fail(split, "state %s is outside the universe; add it to %s, with its own transitions", r.name(member), r.relation.Universe.Name)
	}
	return r.states[member]
}

// toStates replaces members by their states.
func (r *Refinement) toStates(split lower.Split, members []uint32) {
	for i := 0; r.states != nil && i < len(members); i++ {
		members[i] = r.state(split, members[i])
	}
}
