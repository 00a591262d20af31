package plan

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Samples shows the planner the facts themselves, since sizes miss skew and correlation.
type Samples interface {
	// Sample returns keys drawn evenly from a relation, end to end, and how many facts it has.
	Sample(relation int) (keys []uint32, facts int)
	// ID returns the id of a constant in a dictionary, or vec.None.
	ID(dict int, constant vec.Vec) uint32
}

// spread is how the facts that agree with an atom's constants fall into groups by some columns.
type spread struct {
	// crowd is the size of the group that a fact is in, on average over the facts.
	facts, groups, crowd float64
}

type grouping struct {
	atom    *lower.Item
	columns store.Mask
}

// growth is the factor by which a relation is expected to grow.
func (b *builder) growth(relation int) float64 {
	_, facts := b.Samples.Sample(relation)
	return max(1, float64(b.Sizes.Facts(relation))/float64(max(1, facts)))
}

// spread reports false if there is no sample to go by.
func (b *builder) spread(atom *lower.Item, columns store.Mask) (spread, bool) {
	if b.Samples == nil || len(atom.Keys) == 0 {
		return spread{}, false
	}
	constants := b.constants(atom)
	g := grouping{atom, columns | constants}
	s, known := b.spreads[g]
	if !known {
		s = b.measure(g, constants)
		b.spreads[g] = s
	}
	return s, s.groups > 0
}

func (b *builder) constants(atom *lower.Item) (columns store.Mask) {
	for c, v := range atom.Keys {
		if b.rule.Vars[v].Const != nil {
			columns |= 1 << c
		}
	}
	return columns
}

func (b *builder) measure(g grouping, constants store.Mask) spread {
	keys, total := b.Samples.Sample(g.atom.Rel)
	drawn := float64(len(keys) / len(g.atom.Keys))
	if drawn == 0 || total == 0 {
		return spread{}
	}
	hashes := b.hashes(g, constants, keys)
	n := float64(len(hashes))
	s := spread{facts: float64(total) * max(n, 0.5) / drawn, groups: 1}
	var groups, once, twice, pairs float64
	for len(hashes) > 0 {
		run := 1
		for run < len(hashes) && hashes[run] == hashes[0] {
			run++
		}
		groups, pairs, hashes = groups+1, pairs+float64(run*(run-1)), hashes[run:]
		switch run {
		case 1:
			once++
		case 2:
			twice++
		}
	}
	exact, indexed := b.Sizes.Groups(g.atom.Rel, g.columns)
	switch {
	case g.columns == constants:
	case indexed && constants == 0:
		s.groups = float64(max(1, exact))
	case pairs == 0:
		s.groups = max(1, s.facts)
	default:
		// Chao's estimate of the groups that a sample has missed, with Chao and Lin's correction for a large one.
		share := min(0.999, drawn/float64(total))
		s.groups = min(s.facts, groups+once*once/max(1, 2*twice+once*share/(1-share)))
	}
	s.crowd = 1 + (s.facts-1)*pairs/max(1, n*(n-1))
	return s
}

// hashes returns, in order, a hash of the columns of each key that agrees with the constants.
func (b *builder) hashes(g grouping, constants store.Mask, keys []uint32) (hashes []uint64) {
	wanted := make([]uint32, len(g.atom.Keys))
	for c, v := range g.atom.Keys {
		if constants.Has(c) {
			wanted[c] = b.Samples.ID(b.rule.Vars[v].Dict, b.rule.Vars[v].Const)
		}
	}
	hashes = make([]uint64, 0, len(keys)/len(wanted))
	for key := range slices.Chunk(keys, len(wanted)) {
		hash, agrees := uint64(0), true
		for c, id := range key {
			if agrees = agrees && (!constants.Has(c) || id == wanted[c]); g.columns.Has(c) {
				hash = (hash>>29 ^ hash ^ uint64(id)) * 0x9e3779b97f4a7c15
			}
		}
		if agrees {
			hashes = append(hashes, hash)
		}
	}
	slices.Sort(hashes)
	return hashes
}

// distinct estimates how many values a bound variable takes.
func (b *builder) distinct(v lower.Var) float64 {
	if from := b.vars[v].from; from != nil {
		if s, ok := b.spread(from, 1<<slices.Index(from.Keys, v)); ok {
			return s.groups
		}
	}
	return float64(max(1, b.Sizes.Values(b.rule.Vars[v].Dict)))
}

// repeats estimates how many of an atom's facts agree in the given columns and in those that are still needed.
func (b *builder) repeats(atom *lower.Item, columns store.Mask) float64 {
	for c, v := range atom.Keys {
		if b.neededBesides(v, atom) || lower.Count(atom.Keys, v) > 1 {
			columns |= 1 << c
		}
	}
	if columns == store.All(len(atom.Keys)) {
		return 1
	}
	if s, ok := b.spread(atom, columns); ok {
		return max(1, s.facts/s.groups)
	}
	return 1
}
