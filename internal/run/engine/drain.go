package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/value/vec"
)

// Drain is a solver that passes on what is inserted into it, a stage at a time, and stores nothing.
type Drain struct {
	*Solver
	take func(decl *ir.Relation, columns []vec.Vec, n int)
}

// NewDrain returns a drain that calls take with the first n values of a relation's columns,
// which are then used again.
func NewDrain(p *program.Program, take func(decl *ir.Relation, columns []vec.Vec, n int)) *Drain {
	d := &Drain{New(p, Options{}), take}
	for _, r := range d.relations {
		if r.Decl.Hidden {
			continue
		}
		columns := stageColumns(r.Decl)
		r.stage = &Stage{relation: r, columns: columns, drain: func(n int) { take(r.Decl, columns, n) }}
	}
	d.unsolvable = errOnlyInsert
	d.staged.Store(true)
	// What is not staged goes into the journal: a fact with no columns, and what Close refuses.
	d.BeginJournal()
	return d
}

// Close passes on the rest. It is an error if the solver was used for anything but inserts into the program's relations.
func (d *Drain) Close() error {
	for _, r := range d.relations[:len(d.Program.Relations)] {
		// Any other use ends a stage.
		if !r.Decl.Hidden && len(r.Decl.Columns) > 0 && (r.stage == nil || r.stage.drain == nil) {
			return errOnlyInsert
		}
	}
	for _, e := range d.EndJournal().Relations {
		if _, ruled := d.Program.Numbers[e.Decl]; !ruled {
			return fault.In(e.Decl.Name, fault.New(fault.ErrInvalid, "no rule of the program mentions it, so a cluster has no place for it; leave its facts out"))
		}
		if slices.Contains(e.Retracts, true) {
			return errOnlyInsert
		}
		d.take(e.Decl, e.Columns, len(e.Retracts))
	}
	return nil
}

var errOnlyInsert = fault.New(fault.ErrInvalid,
	"the solver of a Load holds no facts, so it cannot be read, solved, merged into or retracted from; only call Insert on it")
