// Package engine is the solver that the public packages wrap: it takes users' writes and
// queries, and has the strata solved in turn.
//
// A write goes to a relation's table and log. A log wakes the strata that read it, each of
// those logs what it changes in turn, and once none is awake the logs become the change feed.
package engine

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/run/stratum"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
)

// Options are a solver's settings.
type Options struct {
	fixpoint.Options
	Explain       bool
	Progress      func(Progress)
	ProgressEvery time.Duration
}

// Solver is the state of one problem.
type Solver struct {
	Program *program.Program
	options Options
	env     fixpoint.Env
	// relations are those of the program, by number, then the unruled ones: those
	// that were inserted into although no rule mentions them.
	relations []*Relation
	unruled   map[*ir.Relation]*Relation
	written   *Relation // the last one, to spare a lookup
	strata    []stratum.Stratum
	dicts     []dictionary
	due       []*dictionary
	// awake has a bit for each stratum that has something to do.
	awake []uint64
	// changed lists the relations whose logs are not empty, and reported those whose feeds are not.
	changed, reported []*Relation

	// busy is set while users' functions may run; iterations counts the loops
	// over facts that are under way.
	busy       atomic.Bool
	iterations atomic.Int32
	// staged says that some relation has a [Stage], and filing is held to empty them.
	staged   atomic.Bool
	filing   sync.Mutex
	numberer numberer
	// apart says that a stopped Solve may have left facts in shards.
	apart    atomic.Bool
	refused  fault.List // inserts that the next Solve has to report
	begun    bool
	solves   int // how many have finished
	progress progress
	loan
	goals
	// Archive, if set, is asked about each relation that the solver does not know.
	Archive Archive
}

// New returns a solver with no facts.
func New(p *program.Program, options Options) *Solver {
	s := newSolver(p, options)
	for i, newDict := range p.Dicts {
		s.env.Dicts[i] = newDict()
		s.dicts[i].Dict = s.env.Dicts[i]
	}
	for n, shape := range p.Shapes {
		table := store.New(shape)
		for _, prefix := range p.Indexes(n) {
			table.Index(prefix)
		}
		s.addRelation(store.Relation{Table: table})
	}
	for i, of := range p.Strata {
		s.strata[i] = stratum.New(of, &s.env)
		if !of.Dormant {
			s.wake(i)
		}
	}
	if options.Explain {
		s.env.Proofs = proof.NewRecorder(p, s.env.Tables, s.env.Dicts)
	}
	return s
}

func newSolver(p *program.Program, options Options) *Solver {
	s := &Solver{
		Program: p, options: options, relations: make([]*Relation, 0, len(p.Shapes)),
		strata: make([]stratum.Stratum, len(p.Strata)), awake: make([]uint64, (len(p.Strata)+63)/64),
	}
	s.env.Init(p)
	s.dicts = make([]dictionary, len(p.Dicts))
	s.env.Options, s.env.Evidence, s.env.Dicts = options.Options, options.Explain, make([]dict.Dict, len(p.Dicts))
	s.env.Relations = make([]*store.Relation, len(p.Shapes))
	s.env.Ledger = fixpoint.NewLedger(p)
	return s
}

// ErrNoSolver is the panic on using a solver that was never made.
var ErrNoSolver = fault.New(fault.ErrInvalid, "the Solver is nil or zero, or was kept after the function that it was lent to had returned; make one with a Program's New method, or keep to that function")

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
	s.refuseIfReadOnly()
	options := s.options
	if change(&options); s.journal != nil && options.Explain != s.options.Explain {
		panic(errExplainInUpdate)
	}
	if s.SetOptions(options); options.Explain && s.env.Proofs == nil {
		// What was solved without a record is solved again for one.
		s.env.Proofs, s.env.Evidence = proof.NewRecorder(s.Program, s.env.Tables, s.env.Dicts), true
		s.env.Forget()
		for _, of := range s.Program.Strata {
			if !of.Dormant {
				s.turnTo([]*program.Stratum{of}, of.Editable, false)
			}
		}
	}
}

// turnTo has some strata solved anew in place of others.
func (s *Solver) turnTo(strata, retired []*program.Stratum, ranked bool) {
	for _, of := range retired {
		for _, n := range of.Relations() {
			if r := s.relations[n]; s.Program.Readers[n][0].Stratum == of.Number {
				r.Table, r.Log = r.Table.Emptied(), nil
				r.recount()
			}
		}
		s.strata[of.Number].Retire()
		s.awake[of.Number/64] &^= 1 << (of.Number % 64)
	}
	for _, of := range strata {
		for at, n := range of.Relations() {
			if r := s.relations[n]; r.Log == nil {
				r.recount()
			}
			s.relations[n].home = program.Reader{Stratum: of.Number, At: at}
		}
		s.strata[of.Number].Invalidate(ranked)
		s.wake(of.Number)
	}
}

func (s *Solver) wake(stratum int) { s.awake[stratum/64] |= 1 << (stratum % 64) }

var errBusy = fault.New(fault.ErrBusy,
	"it was used during Solve, from a rule's function, a lattice or another goroutine; make what the function needs a premise of the rule, or wait for Solve")

// ready begins every use of a solver but Solve and a write.
func (s *Solver) ready() {
	s.refuseIfBusy()
	s.fileStaged()
	s.gather()
}

// gather brings in the facts that a stopped Solve has left in shards. Of several readers, the first does it.
func (s *Solver) gather() {
	if s.apart.Load() {
		s.filing.Lock()
		defer s.filing.Unlock()
		for i := range s.strata {
			s.strata[i].Gather()
		}
		s.apart.Store(false)
	}
}

func (s *Solver) refuseIfBusy() {
	if s.busy.Load() {
		panic(errBusy)
	}
}

// guarded runs f, and returns the error that stopped it or its panic.
func guarded(f func()) (err error) {
	defer func() {
		cause := recover()
		if pause, ok := cause.(exec.Pause); ok {
			err = pause.Err
		} else if cause != nil {
			err = fault.Recovered(cause)
		}
	}()
	f()
	return nil
}

// Work counts the bindings that have been handled, for tests.
func (s *Solver) Work() int { return s.env.Work() }
