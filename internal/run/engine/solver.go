// Package engine holds one problem's facts and drives a program over them.
//
// Insert writes a fact to its table and that table's log. Solve takes the
// strata in turn. Each reads the logs of the tables it depends on, takes out
// what has lost its support (see maintain.go), starts its rules on what is new,
// and then runs them on waves from its frontiers until those are empty (see
// drive.go). Everything it adds or removes is logged for the strata after it.
package engine

import (
	"math/bits"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/crew"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
)

// Options are a solver's settings.
type Options struct {
	// A budget is negative for none.
	Workers, MaxUpdates, MaxFacts int
	WidenAfter                    int
	Explain                       bool
	Progress                      func(Progress)
	ProgressEvery                 time.Duration
	// Eager, for tests, treats the smallest problems to what only large ones get.
	Eager bool
}

// Solver is the state of one problem.
type Solver struct {
	Program *program.Program
	options Options
	world   exec.World
	// relations are those of the program, by number, then the strangers: those
	// that were inserted into although no rule mentions them.
	relations []*Relation
	strangers map[*ir.Relation]*Relation
	written   *Relation // the last one, to spare a lookup
	strata    []stratum
	instances []*instance // by entry
	workers   []*worker
	crew      crew.Crew
	proofs    *proof.Recorder // nil unless explaining

	// busy is set while users' functions may run; iterations counts the loops
	// over facts that are under way.
	busy       atomic.Bool
	iterations atomic.Int32
	// staged says that some relation has a [Stage], and filing is held to empty them.
	staged   atomic.Bool
	filing   sync.Mutex
	refused  fault.List // inserts that the next Solve has to report
	solves   int        // how many have finished
	removals int        // since dictionaries were last swept

	call  call
	stats []RuleStats // by source rule
}

// Relation is the part of a solver that belongs to one relation.
type Relation struct {
	Decl   *ir.Relation
	Table  *store.Table
	solver *Solver
	number int // -1 for a stranger
	dicts  []dict.Dict
	// base keeps what was inserted, once anything was, unless the table holds
	// exactly that.
	base *store.Table
	// retracted is what has left base since the relation was last solved.
	retracted store.Rows
	// report is the table's log at the end of the last finished Solve.
	report  store.Log
	updates int
	writer
}

// New returns a solver with no facts.
func New(p *program.Program, options Options) *Solver {
	s := newSolver(p, options)
	for _, newDict := range p.Dicts {
		s.world.Dicts = append(s.world.Dicts, newDict())
	}
	for n, shape := range p.Shapes {
		table := store.New(shape, s.shards(p.Relations[n].Derived))
		for _, prefix := range p.Indexes(n) {
			table.Index(prefix, nil)
		}
		s.adopt(table)
	}
	if options.Explain {
		s.proofs = proof.NewRecorder(p, s.world.Tables)
	}
	return s
}

func newSolver(p *program.Program, options Options) *Solver {
	s := &Solver{
		Program: p, options: options, relations: make([]*Relation, 0, len(p.Shapes)),
		strata: make([]stratum, len(p.Strata)), instances: make([]*instance, len(p.Entries)), stats: make([]RuleStats, len(p.Sources)),
	}
	s.world.Dicts, s.world.Tables = make([]dict.Dict, 0, len(p.Dicts)), make([]*store.Table, 0, len(p.Shapes))
	for i := range s.strata {
		s.strata[i] = stratum{Stratum: p.Strata[i], Solver: s, cursors: make([]store.Cursor, len(p.Strata[i].Reads))}
	}
	return s
}

// ErrNoSolver is the panic on using a solver that was never made.
var ErrNoSolver = fault.New(fault.ErrInvalid, "the Solver is nil or zero; make one with a Program's New method")

// Checked returns s, and panics if it is nil.
func (s *Solver) Checked() *Solver {
	if s == nil {
		panic(ErrNoSolver)
	}
	return s
}

// Configure changes the settings between calls of Solve.
func (s *Solver) Configure(change func(*Options)) {
	s.ready()
	change(&s.options)
	s.workers = nil
	clear(s.instances)
	for i := range s.strata {
		st := &s.strata[i]
		// What was solved without a record is solved again for one.
		if st.resetPipelines(); s.options.Explain && s.proofs == nil {
			st.phase = stale
		}
	}
	if s.options.Explain && s.proofs == nil {
		s.proofs = proof.NewRecorder(s.Program, s.world.Tables)
	}
}

// shards returns into how many parts a table is cut for workers to write.
func (s *Solver) shards(derived bool) int {
	const most = 64
	if !derived {
		return 1
	}
	return min(most, 1<<bits.Len(uint(s.options.Workers-1)))
}

// adopt makes table that of the program's next relation.
func (s *Solver) adopt(table *store.Table) *Relation {
	n := len(s.relations)
	lowered := s.Program.Relations[n]
	r := &Relation{Decl: lowered.Relation, Table: table, solver: s, number: n, dicts: make([]dict.Dict, len(lowered.Dicts))}
	for c, d := range lowered.Dicts {
		r.dicts[c] = s.world.Dicts[d]
	}
	s.relations, s.world.Tables = append(s.relations, r), append(s.world.Tables, table)
	return r
}

func (s *Solver) find(decl *ir.Relation) *Relation {
	if n, ok := s.Program.Numbers[decl]; ok {
		return s.relations[n]
	}
	return s.strangers[decl]
}

// stranger returns an empty relation that is in no program.
func (s *Solver) stranger(decl *ir.Relation) *Relation {
	r := &Relation{Decl: decl, Table: store.New(plan.NewShape(decl), 1), solver: s, number: -1}
	for _, column := range decl.Columns {
		switch {
		case decl.Blocks() && column.Place > 0:
			r.dicts = append(r.dicts, r.dicts[0])
		case column.IsKey():
			r.dicts = append(r.dicts, column.NewDict())
		}
	}
	r.Table.Logging = s.solves > 0
	return r
}

func (s *Solver) welcome(r *Relation) {
	if s.strangers == nil {
		s.strangers = map[*ir.Relation]*Relation{}
	}
	s.relations, s.strangers[r.Decl] = append(s.relations, r), r
}

// Relation returns the state of a relation for reading.
func (s *Solver) Relation(decl *ir.Relation) *Relation {
	s.ready()
	if r := s.find(decl); r != nil {
		return r
	}
	return s.stranger(decl)
}

// Relations returns the relations that users declared and the solver knows.
func (s *Solver) Relations() (declared []*Relation) {
	s.ready()
	for _, r := range s.relations {
		if !r.Decl.Hidden {
			declared = append(declared, r)
		}
	}
	return declared
}

var errBusy = fault.New(fault.ErrBusy,
	"it was used during Solve, from a rule's function, a lattice or another goroutine; make what the function needs a premise of the rule, or wait for Solve")

// ready begins every use of a solver but Solve and a write.
func (s *Solver) ready() {
	s.refuseIfBusy()
	s.fileStaged()
}

func (s *Solver) refuseIfBusy() {
	if s.busy.Load() {
		panic(errBusy)
	}
}

// input reports whether the table holds exactly what was inserted.
func (r *Relation) input() bool {
	if r.number < 0 {
		return len(r.Decl.Orders) == 0 && !r.Decl.Blocks()
	}
	return r.solver.Program.Home[r.number] == nil
}

// guarded runs f, and returns the error that stopped it or its panic.
func guarded(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fault.Recovered(r)
		}
	}()
	f()
	return nil
}
