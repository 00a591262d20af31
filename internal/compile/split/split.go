// Package split rewrites a stratum so that shards which share nothing can solve it together.
//
// Each relation becomes parts, and the value in one key column of a part decides which shard
// holds a fact. Each rule gets an anchor, a variable that stands in that column of all the parts
// that it reads. So every shard runs the same rules on what it holds, an instance is found on
// just the shard of its anchor's value, and a conclusion that belongs elsewhere is sent there.
package split

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/strata"
	"github.com/fpop/fpop/internal/store"
)

// Kind is how much the shards of a plan have to say to each other.
type Kind uint8

// The kinds.
const (
	Whole    Kind = iota // it cannot be split
	Pivot                // no rule that reads the stratum's own relations sends anything
	Exchange             // some do
)

// Role is what a part holds.
type Role uint8

// The roles. A shard is given its facts of the first two before it begins.
const (
	Input    Role = iota // a finished relation
	Owned                // one of the stratum's own; each fact is on exactly one shard
	Copied               // the same facts again, placed otherwise
	Linked               // the join of two atoms, of which only one has the anchor
	Outgoing             // what one rule has sent, so that repeats and lesser values stay behind
)

// What a part has in place of a column.
const (
	Everywhere = -1 - iota // each shard has all its facts
	First                  // shard 0 has them
	Here                   // they stay where they were concluded
)

// Part says what a relation of a plan stands for.
type Part struct {
	Role Role
	// Relation is the original, or for a Linked part the head of the rule that reads it.
	Relation int
	// Column counts key columns.
	Column int
}

// Route is where the conclusions of a plan's rule go.
type Route struct {
	// Origin is the rule that it serves, and Stands says that it has that one's instances, and Links that it joins a link.
	Origin        *lower.Rule
	Stands, Links bool
	// Sends says that its head may belong on another shard than its instance.
	Sends bool
	// Confined says that its instances keep to their shard even if the inputs are not placed.
	Confined bool
	// Outbox is the Outgoing part that may take such conclusions first, or -1.
	Outbox int
}

// Plan is the rules that each shard runs, as a program of one stratum. One that is Whole has only a reason.
type Plan struct {
	Kind   Kind
	Reason string
	*lower.Program
	// Stratum begins with the Owned parts, in the order of their originals. Those have the same numbers in Parts.
	Stratum strata.Stratum
	Parts   []Part  // by relation
	Routes  []Route // by rule
}

// Policy is what is known of the facts. Either function may be nil.
type Policy struct {
	// Avoid returns the key columns of an own relation that would split it badly: those with few
	// values, or the one that its table keeps in sets.
	Avoid func(relation int) store.Mask
	// Large reports whether a finished relation is too large for each shard to have all of it.
	Large func(relation int) bool
}

// Stratum returns the plan for a stratum.
func Stratum(p *lower.Program, s *strata.Stratum, policy Policy) *Plan {
	if reason := indivisible(p, s); reason != "" {
		return &Plan{Reason: reason}
	}
	w := newRewriter(place(p, s, policy))
	for _, r := range s.Rules {
		w.add(r, r, w.parts[Part{Owned, r.Head.Rel, w.columns[r.Head.Rel]}])
	}
	return w.finish()
}

func indivisible(p *lower.Program, s *strata.Stratum) string {
	switch {
	case slices.ContainsFunc(s.Relations, func(n int) bool { return p.Relations[n].Blocks() }):
		return "one fact can change a whole block"
	case len(s.Rules) == 0:
		return "it has no rules"
	case s.Recursive && slices.ContainsFunc(s.Relations, func(n int) bool { return plan.NewShape(p.Relations[n].Relation).Widens() }):
		return "a widening depends on the order of work"
	default:
		return ""
	}
}

// Broadcasts reports whether each shard holds all of a relation of the stratum that has keys.
func (p *Plan) Broadcasts() bool {
	for n, part := range p.Parts {
		if part.Role == Copied && part.Column == Everywhere && p.Relations[n].Keys > 0 {
			return true
		}
	}
	return false
}

// Has reports whether some part has a role.
func (p *Plan) Has(role Role) bool {
	return slices.ContainsFunc(p.Parts, func(part Part) bool { return part.Role == role })
}

// Copies reports whether facts of the stratum have to be brought together to be joined.
func (p *Plan) Copies() bool { return p.Has(Copied) || p.Has(Linked) }
