package fixpoint

import (
	"math"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// Ledger counts what rules have concluded. Relations that the compiler made count for nothing,
// so that a budget means the same however a rule is carried out.
type Ledger struct {
	// Rules is by source rule, and Updated by relation.
	Rules   []Tally
	Updated []int
	// Updates counts those of this call of Solve.
	Updates int
	// Facts counts what the solver holds. It is only kept under a budget for them.
	Facts int
	// Unruled counts the facts of the relations that are in no rule.
	Unruled int
	// Apart counts the facts that shards hold and the tables do not.
	Apart int
}

// NewLedger returns one with nothing counted.
func NewLedger(p *program.Program) Ledger {
	return Ledger{Rules: make([]Tally, len(p.Sources)), Updated: make([]int, len(p.Shapes))}
}

// Tally is the conclusions of one rule, and those that were news.
type Tally struct{ Firings, Updates int }

// CountFacts returns how many facts the solver holds, or will once a rebuild is in place.
func (e *Env) CountFacts() int {
	n := e.Unruled + e.Apart
	for i, t := range e.Tables {
		if !e.Program.Relations[i].Hidden {
			n += t.Len()
		}
	}
	return n
}

// Recount brings Facts up to date after anything but a rule has changed a table.
func (e *Env) Recount() {
	if e.MaxFacts >= 0 {
		e.Facts = e.CountFacts()
	}
}

// Allowance returns how many more updates the budgets are sure to allow.
func (e *Env) Allowance() int {
	left := math.MaxInt
	if e.MaxUpdates >= 0 {
		left = e.MaxUpdates - e.Updates
	}
	if e.MaxFacts >= 0 {
		left = min(left, e.MaxFacts-e.Facts)
	}
	return left
}

// AllowFacts stops Solve unless t may grow by n facts.
func (e *Env) AllowFacts(t *store.Table, n int) {
	if e.MaxFacts >= 0 && n > 0 && e.Facts+n > e.MaxFacts {
		panic(exec.Pause{Err: fault.New(fault.ErrLimit,
			"%s was still growing when the solver held %d facts, %d of them its own; raise MaxFacts, or look for a rule that makes new values for ever",
			t.Name, e.Facts, t.Len())})
	}
}

// allow stops Solve unless f, which is news, may be stored.
func (e *Env) allow(t *store.Table, f store.Fact) {
	if e.MaxUpdates >= 0 && e.Updates >= e.MaxUpdates {
		panic(exec.Pause{Err: fault.New(fault.ErrLimit,
			"%s was still growing after %d updates; call Solve again to go on, raise MaxUpdates, or look for a rule that improves on itself for ever",
			t.Name, e.MaxUpdates)})
	}
	e.AllowFacts(t, t.Growth(f))
}
