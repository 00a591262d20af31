package proof

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/run/refine"
	"github.com/fpop/fpop/internal/store"
)

// Resolve returns the step that explains a fact today.
func (r *Recorder) Resolve(step *Step) *Step {
	if step.factored() {
		return unfold(step)
	}
	if step.How != implied {
		return step
	}
	if r.program.Relations[step.Relation].Kind == ir.Equivalence {
		return r.connect(step)
	}
	return r.distinguish(step)
}

// Premises returns what a step follows from, in the user's own relations. The
// results may need [Recorder.Resolve].
func (r *Recorder) Premises(step *Step) (premises []*Step) {
	for _, premise := range step.premises {
		// A fact of an earlier stratum may have been derived anew since, with
		// nothing to tell this one.
		if home := r.program.Home; home[premise.Relation] != home[step.Relation] && premise.How != implied && step.origin == nil {
			if current := r.lookup(premise.Relation, premise.Fact); current != nil {
				premise = current
			}
		}
		if r.program.Relations[premise.Relation].Hidden {
			premises = append(premises, r.Premises(r.Resolve(premise))...)
		} else {
			premises = append(premises, premise)
		}
	}
	return premises
}

// connect finds the unions that join two members of an equivalence. They form a
// forest, so the way is the one that existed when the pair first held.
func (r *Recorder) connect(pair *Step) *Step {
	from, to := pair.Key[0], pair.Key[1]
	unions := func(member uint32) (steps []*Step) {
		for link := r.latest[pair.Relation][encode([]uint32{member})]; link != nil; link = link.earlier {
			steps = append(steps, link.premises[0])
		}
		return steps
	}
	other := func(union *Step, member uint32) uint32 { return union.Key[0] ^ union.Key[1] ^ member }
	var way []*Step
	if from == to {
		mentions := unions(from)
		way = mentions[len(mentions)-1:]
	}
	reached := map[uint32]*Step{to: nil}
	for queue := []uint32{to}; reached[from] == nil && from != to; queue = queue[1:] {
		for _, union := range unions(queue[0]) {
			next := other(union, queue[0])
			if _, seen := reached[next]; !seen {
				reached[next], queue = union, append(queue, next)
			}
		}
	}
	for at := from; at != to; at = other(reached[at], at) {
		way = append(way, reached[at])
	}
	if len(way) == 1 && slices.Equal(way[0].Key, pair.Key) {
		return way[0]
	}
	return &Step{Relation: pair.Relation, Fact: pair.Fact, How: Joined, premises: way}
}

// distinguish finds a shortest chain of pairs that ends in one that a rule parts
// outright.
func (r *Recorder) distinguish(pair *Step) *Step {
	if refine.Nondeterministic(r.program.Relations[pair.Relation]) {
		return r.unmatch(pair)
	}
	type node struct {
		step   *Step
		parent *node
		// via is the parent's derivation, less its premise on this pair.
		via *Step
	}
	seen, blocks := map[[2]uint32]bool{[2]uint32(pair.Key): true}, r.tables[pair.Relation]
	for queue := []*node{{step: pair}}; ; queue = queue[1:] {
		at := queue[0]
		for _, split := range r.program.Relations[pair.Relation].Splits {
			for step, images := range r.instances(split, at.step) {
				switch {
				case split.Kind == lower.Seed, split.Kind == lower.Label && images[0] != images[1]:
					for ; at.parent != nil; at = at.parent {
						at.via.premises, step = append(at.via.premises, step), at.via
					}
					return step
				case split.Kind == lower.Step && !seen[images] && !blocks.United(images[0], images[1]):
					seen[images] = true
					queue = append(queue, &node{&Step{Relation: pair.Relation, Fact: store.Fact{Key: images[:]}}, at, step})
				}
			}
		}
	}
}

// instances yields each way in which the sides of a rule hold of a pair, with the
// two images.
func (r *Recorder) instances(split lower.Split, pair *Step) func(yield func(*Step, [2]uint32) bool) {
	left, right := r.tables[split.Sides[0]], r.tables[split.Sides[1]]
	member, members := max(0, left.Keys-2), [][]uint32{pair.Key}
	if split.Kind == lower.Seed {
		members = append(members, []uint32{pair.Key[1], pair.Key[0]})
	}
	return func(yield func(*Step, [2]uint32) bool) {
		more := true
		for _, two := range members {
			key := make([]uint32, left.Keys)
			key[member] = two[0]
			left.Match(1<<member, key, func(l store.Fact) bool {
				mirror := slices.Clone(l.Key)
				mirror[member] = two[1]
				right.Match(store.All(member+1), mirror, func(f store.Fact) bool {
					more = more && yield(&Step{
						Relation: pair.Relation, Fact: pair.Fact, How: Derived, Rule: split.Source,
						premises: []*Step{r.Find(split.Sides[0], l), r.Find(split.Sides[1], f)},
					}, [2]uint32{l.Key[left.Keys-1], f.Key[left.Keys-1]})
					return more
				})
				return more
			})
		}
	}
}
