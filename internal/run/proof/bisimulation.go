package proof

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/run/refine"
	"github.com/fpop/fpop/internal/store"
)

// bisimulation derives the pairs of a nondeterministic partition, where a pair can rest on
// many others. Each rests only on those that the refinement parted before it.
type bisimulation struct {
	*Recorder
	relation int
	history  refine.History
	steps    map[[2]uint32]*Step
	// open are the steps that have no premises yet.
	open []*Step
}

// unmatch returns the whole derivation of such a pair.
func (r *Recorder) unmatch(pair *Step) *Step {
	b := &bisimulation{Recorder: r, relation: pair.Relation, steps: map[[2]uint32]*Step{}}
	b.history = refine.Replay(r.program.Program, pair.Relation, r.tables, r.dicts)
	root := b.pair([2]uint32(pair.Key))
	for len(b.open) > 0 {
		step := b.open[len(b.open)-1]
		b.open = b.open[:len(b.open)-1]
		b.derive(step)
	}
	return root
}

func (b *bisimulation) pair(members [2]uint32) *Step {
	if b.steps[members] == nil {
		step := &Step{Relation: b.relation, Fact: store.Fact{Key: members[:]}, How: Derived}
		b.steps[members], b.open = step, append(b.open, step)
	}
	return b.steps[members]
}

// derive gives a step the instance whose pairs were all parted the soonest.
func (b *bisimulation) derive(step *Step) {
	var premises func() []*Step
	latest := b.history.Parted(step.Key[0], step.Key[1])
	offer := func(split lower.Split, when uint32, cite func() []*Step) {
		if when < latest {
			latest, step.Rule, premises = when, split.Source, cite
		}
	}
	for _, split := range b.program.Relations[b.relation].Splits {
		switch split.Kind {
		case lower.Domain:
		case lower.Unmatched:
			for i, s := range step.Key {
				t := step.Key[1-i]
				for _, move := range b.moves(split.Sides[0], nil, s) {
					when, answers := uint32(0), b.moves(split.Sides[1], move[:len(move)-2], t)
					for _, answer := range answers {
						when = max(when, b.history.Parted(target(move), target(answer)))
					}
					offer(split, when, func() []*Step { return b.cite(split, move, t, answers) })
				}
			}
		default:
			for instance, images := range b.instances(split, step) {
				if split.Kind == lower.Step {
					offer(split, b.history.Parted(images[0], images[1]), func() []*Step { return append(instance.premises, b.pair(images)) })
				} else if split.Kind == lower.Seed || images[0] != images[1] {
					offer(split, 0, func() []*Step { return instance.premises })
				}
			}
		}
	}
	if premises == nil {
		panic(fault.New(fault.ErrInvalid, "facts that %s is made from have changed; call Solve before Why", b.program.Relations[b.relation].Name))
	}
	step.premises = premises()
}

func target(move []uint32) uint32 { return move[len(move)-1] }

// moves returns the facts of a side that begin at a member, on the given letter or on any.
func (b *bisimulation) moves(side int, letter []uint32, from uint32) (found [][]uint32) {
	table := b.tables[side]
	key, member := make([]uint32, table.Keys), table.Keys-2
	copy(key, letter)
	key[member] = from
	table.Match(store.All(len(letter))|1<<member, key, func(f store.Fact) bool {
		found = append(found, slices.Clone(f.Key))
		return true
	})
	return found
}

// cite returns a move, the state that cannot match it, and each of its answers with why that fails.
func (b *bisimulation) cite(split lower.Split, move []uint32, t uint32, answers [][]uint32) []*Step {
	premises := []*Step{b.Find(split.Sides[0], store.Fact{Key: move}), b.Find(split.Domain, store.Fact{Key: []uint32{t}})}
	for _, answer := range answers {
		premises = append(premises, b.Find(split.Sides[1], store.Fact{Key: answer}), b.pair([2]uint32{target(move), target(answer)}))
	}
	return premises
}
