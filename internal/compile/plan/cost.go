package plan

import (
	"math"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// Sizes is what the planner knows of the data.
type Sizes interface {
	// Facts counts the facts that a relation has, or is likely to come to.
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

// The shares of bindings that are taken to pass a test.
const (
	passing      = 0.5
	passingEqual = 0.1
)

// fanout estimates the facts of an atom that match a binding of mask which has any.
func (b *builder) fanout(atom *lower.Item, mask store.Mask) float64 {
	facts := float64(b.Sizes.Facts(atom.Rel))
	if mask == store.All(len(atom.Keys)) {
		return min(facts, 1)
	}
	if s, ok := b.spread(atom, mask); ok {
		// Probes are taken to favour the large groups, but less than the facts themselves do.
		mean := s.facts / s.groups
		return math.Sqrt(mean*max(mean, s.crowd)) * b.growth(atom.Rel)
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

// hits estimates the share of bindings that find any fact of an atom: those of a variable
// with more values than its column cannot all.
func (b *builder) hits(atom *lower.Item, mask store.Mask) float64 {
	share := 1.0
	if mask == store.All(len(atom.Keys)) {
		share = passing
	}
	for c, v := range atom.Keys {
		if mask.Has(c) && b.Samples != nil && b.vars[v].from != nil && b.growth(atom.Rel) == 1 {
			if s, ok := b.spread(atom, 1<<c); ok {
				share = min(share, s.groups/b.distinct(v))
			}
		}
	}
	return share
}

// spend counts an operation on every binding, which leaves the given number for each.
func (b *builder) spend(each, yield float64) {
	b.plan.cost += b.rows * each
	b.rows *= yield
}

func (b *builder) indexed(relation int, prefix store.Mask) bool {
	shape := b.Shapes[relation]
	_, exists := b.Sizes.Groups(relation, prefix)
	return exists || prefix == store.All(shape.Keys) || shape.Kind == store.Plain && prefix == shape.Primary
}

// perFact is the cost of entering a fact in an index, in bindings.
const perFact = 16

func (b *builder) needIndex(relation int, prefix store.Mask) {
	if !b.indexed(relation, prefix) {
		b.plan.cost += perFact * float64(b.Sizes.Facts(relation)) / b.tasks
	}
}
