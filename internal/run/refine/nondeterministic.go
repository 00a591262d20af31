package refine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// Nondeterministic reports whether a partition has a rule with ForAll.
func Nondeterministic(partition *lower.Relation) bool {
	return slices.ContainsFunc(partition.Splits, func(split lower.Split) bool { return split.Kind == lower.Unmatched })
}

// system is the transitions of all of a partition's rules, each of which has its own letters.
type system struct {
	transitions []transition
	letters     int
}

func (s *system) addFunctions(letters [][]uint32) {
	for _, next := range letters {
		for from, to := range next {
			s.transitions = append(s.transitions, transition{uint32(from), uint32(s.letters), to})
		}
		s.letters++
	}
}

// addMoves adds the transitions of a rule of the shape Unmatched.
func (r *Refinement) addMoves(s *system, split lower.Split) {
	left := r.tables[split.Sides[0]]
	if left.Len() == 0 {
		return
	}
	width := left.Keys - 2
	letters := ids.NewKeys(width, ids.Auto)
	s.transitions = slices.Grow(s.transitions, left.Len())
	for f := range left.Each {
		letter, _ := letters.Add(f.Key[:width])
		s.transitions = append(s.transitions, transition{r.state(split, f.Key[width]), uint32(s.letters) + letter, r.state(split, f.Key[width+1])})
	}
	s.letters += letters.Len()
	r.checkDomain(split)
	// The ForAll is only asked about the letters that the left side has.
	r.checkMirror(split, func(key []uint32) bool { return letters.Find(key[:width]) != vec.None })
}

// checkDomain requires the rule to hold a transition against every state.
func (r *Refinement) checkDomain(split lower.Split) {
	covered := make([]bool, r.size)
	for f := range r.tables[split.Domain].Each {
		covered[r.state(split, f.Key[0])] = true
	}
	if state := slices.Index(covered, false); state >= 0 {
		r.fail(split, "state %s is left out by the premises on the second member; give that only %s.At", r.name(r.member(uint32(state))), r.relation.Universe.Name)
	}
}

// History is the order in which a refinement parted its states. Each pair follows by some
// rule from pairs that were parted earlier.
type History struct {
	states []uint32 // as in a Refinement
	*partition
}

// Replay refines a [Nondeterministic] partition once more, so that solving need keep nothing for it.
func Replay(p *lower.Program, relation int, tables []*store.Table, dicts []dict.Dict) History {
	r := Begin(p, relation, tables, dicts)
	r.Advance(func() {})
	return History{r.states, r.blocks}
}

// Never is when the members of one block were parted.
const Never = vec.None

// Parted returns when two members were, in O(log n) time.
func (h History) Parted(a, b uint32) (when uint32) {
	if h.states != nil {
		a, b = h.states[a], h.states[b]
	}
	a, b, when = h.partition.states[a].block, h.partition.states[b].block, Never
	for a != b {
		when = max(a, b)
		a, b = min(a, b), h.parents[when]
	}
	return when
}
