package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// goal is the fact that a Solve stops at.
type goal struct {
	*Pattern
	// stratum numbers the one that concludes it, or is -1.
	stratum int
	// trusted says that the first match to come from a queue of instances is the
	// best, because no match was there before.
	trusted bool
	// taken says that the wave was taken during this call. One that was left
	// over is older than what has been inserted since.
	taken bool
	key   []uint32
}

func (s *Solver) newGoal(atom *ir.Premise) *goal {
	r := s.find(atom.Relation)
	if r == nil {
		r = s.stranger(atom.Relation)
	}
	// A key that no fact has yet needs its id now, to be recognised later.
	p, err := r.pattern(atom, true)
	if err != nil {
		panic(fault.Stop{Err: err})
	}
	g := &goal{Pattern: p, stratum: -1, key: make([]uint32, r.Decl.Keys)}
	if r.number >= 0 && s.Program.Home[r.number] != nil {
		g.stratum = s.Program.Home[r.number].Number
	}
	return g
}

// begin queues the matches that are already stored, so that they are taken
// after whatever could still improve them.
func (g *goal) begin(st *stratum) {
	if g == nil || g.settledWhenFound() || !st.Recursive {
		return
	}
	g.trusted = true
	for f := range g.each {
		g.trusted = false
		g.Table.QueueRow(f.At)
	}
}

// reached reports whether Solve may stop before the wave that is about to run.
func (g *goal) reached(st *stratum) bool {
	if g.settledWhenFound() {
		return g.Exists()
	}
	if !g.taken {
		return false
	}
	e, tasks := st.entries[0], st.wave.feed.Items
	if e.Start == plan.Instances {
		return len(e.Rule.Ranks) > 0 && g.premiseOf(e, tasks) && g.Exists()
	}
	if e.Use.Atom.Rel != g.number {
		return false
	}
	if e.Start == plan.Keys {
		return len(e.Rule.Ranks) > 0 && g.acceptsKey(tasks) && g.Exists()
	}
	if !g.inOrder(st, e.Use.Atom.Rel) {
		return false
	}
	return slices.ContainsFunc(tasks, func(row uint32) bool {
		number := g.Table.Number(row)
		if number == vec.None {
			return false
		}
		g.Table.Numbers.Tuple(number, g.key)
		return g.acceptsKey(g.key) && g.accepts(store.Fact{Key: g.key, Values: g.Table.Values, At: row})
	})
}

// premiseOf reports whether an instance of a rule goes on from the goal.
func (g *goal) premiseOf(e *program.Entry, instance []uint32) bool {
	vars := plan.InstanceVars(e.Rule)
	return slices.ContainsFunc(e.Rule.Atoms(), func(atom *lower.Item) bool {
		if atom.Rel != g.number {
			return false
		}
		for c, v := range atom.Keys {
			if g.key[c] = vec.None; slices.Contains(vars, v) {
				g.key[c] = instance[slices.Index(vars, v)]
			}
		}
		return g.acceptsKey(g.key)
	})
}

// inOrder reports whether the relation's facts leave its frontier best first.
func (g *goal) inOrder(st *stratum, relation int) bool {
	at := slices.Index(st.Reads, relation)
	if r := st.rankerOf(at); r != nil {
		return r.ranks() && !r.backward
	}
	return g.trusted && !slices.ContainsFunc(st.Waves[at], func(e *program.Entry) bool {
		return len(e.Rule.Ranks) == 0 || e.Resume.Start != plan.Instances
	})
}
