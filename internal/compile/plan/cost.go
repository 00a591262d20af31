package plan

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// Sizes is what the planner knows of the data.
type Sizes interface {
	// Facts counts the facts of a relation.
	Facts(relation int) int
	// Groups counts the groups of an index, and reports whether it exists.
	Groups(relation int, prefix store.Mask) (int, bool)
	// Values counts the values of a dictionary.
	Values(dict int) int
}

// Typical is the sizes assumed before there is data: every relation is alike,
// so an atom with more bound columns goes first.
type Typical struct{}

// Facts implements [Sizes].
func (Typical) Facts(int) int { return 1000 }

// Groups implements [Sizes].
func (Typical) Groups(int, store.Mask) (int, bool) { return 0, false }

// Values implements [Sizes].
func (Typical) Values(int) int { return 100 }

// fanout estimates the facts of an atom that match one binding of mask.
func (b *builder) fanout(atom *lower.Item, mask store.Mask) float64 {
	facts := float64(b.Sizes.Facts(atom.Rel))
	if mask == store.All(len(atom.Keys)) {
		return min(facts, 0.5) // a test, which some fail
	}
	if groups, ok := b.Sizes.Groups(atom.Rel, mask); ok {
		return facts / float64(max(1, groups))
	}
	groups := 1.0
	for c, dict := range b.Program.Relations[atom.Rel].Dicts {
		if mask.Has(c) {
			groups *= float64(max(1, b.Sizes.Values(dict)))
		}
	}
	return max(min(facts, 1), facts/groups)
}

func (b *builder) spend(fanout float64) {
	b.bindings *= fanout
	b.plan.cost += b.bindings
}

func (b *builder) indexed(relation int, prefix store.Mask) bool {
	shape := b.Shapes[relation]
	_, exists := b.Sizes.Groups(relation, prefix)
	return exists || prefix == store.All(shape.Keys) || shape.Kind == store.Plain && prefix == shape.Primary
}

func (b *builder) needIndex(relation int, prefix store.Mask) {
	const perFact = 16 // entering a fact costs about as much as that many bindings
	if !b.indexed(relation, prefix) {
		b.plan.cost += perFact * float64(b.Sizes.Facts(relation))
	}
}

// choose returns the atom to join next: the one that multiplies the bindings
// least, counting the sets that it would have to take apart.
func (b *builder) choose(atoms []*lower.Item) *lower.Item {
	if b.rule.Join != nil {
		return pinned(b.rule, atoms)
	}
	var best *lower.Item
	var least float64
	for _, atom := range atoms {
		mask := b.boundColumns(atom)
		cost := b.fanout(atom, mask)
		for _, v := range atom.Keys {
			if b.vars[v].set != none {
				cost *= max(1, min(b.vars[v].size, 4))
			}
		}
		if !b.indexed(atom.Rel, mask) {
			cost *= 2 // which decides between atoms that are otherwise alike
		}
		if mask == 0 && len(atom.Keys) > 0 && len(b.ops) > 1 {
			cost *= 16 // a product of what is small today may not stay small
		}
		if best == nil || cost < least {
			best, least = atom, cost
		}
	}
	return best
}

// pinned returns the atom that a Join directive puts first.
func pinned(r *lower.Rule, atoms []*lower.Item) *lower.Item {
	place := func(atom *lower.Item) int {
		if i := slices.Index(r.Join.Positions, atom.Position); i >= 0 {
			return i
		}
		return len(r.Join.Positions) + atom.Position
	}
	return slices.MinFunc(atoms, func(a, b *lower.Item) int { return cmp.Compare(place(a), place(b)) })
}
