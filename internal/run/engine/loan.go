package engine

import "github.com/fpop/fpop/internal/api/fault"

// loan is the terms on which a solver is lent to a user's function. A clone has none.
type loan struct {
	journal  *Journal
	readOnly bool
	// unsolvable, if not nil, is the error of every Solve.
	unsolvable error
	// allAdded has the change feed say that every fact is new.
	allAdded bool
}

var (
	errReadOnly        = fault.New(fault.ErrInvalid, "the solver of a View or a Watch is only for reading; write inside Update, or to a Clone")
	errExplainInUpdate = fault.New(fault.ErrInvalid, "an Update cannot turn on Explain; give that option to live.New or live.Open")
)

// SetReadOnly has every write and Solve refused, or allowed again.
func (s *Solver) SetReadOnly(readOnly bool) { s.readOnly = readOnly }

// SetAllAdded has the change feed describe the way from no facts to the present ones, or the last Solve again.
func (s *Solver) SetAllAdded(allAdded bool) { s.allAdded = allAdded }

// Writable returns an error if the solver is only for reading.
func (s *Solver) Writable() error {
	if s.readOnly {
		return errReadOnly
	}
	return nil
}

func (s *Solver) refuseIfReadOnly() {
	if s.readOnly {
		panic(errReadOnly)
	}
}

// Options returns the settings.
func (s *Solver) Options() Options { return s.options }

// SetOptions is [Solver.Configure] for settings that leave Explain as it is.
func (s *Solver) SetOptions(options Options) {
	for i := 0; options.Workers != s.options.Workers && i < len(s.relations); i++ {
		s.relations[i].Table.Workers = options.Workers
	}
	s.options, s.env.Options = options, options.Options
}

// Solves counts the calls of Solve that have finished.
func (s *Solver) Solves() int { return s.solves }

// Updates counts the facts that the last call of Solve added or improved.
func (s *Solver) Updates() int { return s.env.Updates }

// Facts counts the facts.
func (s *Solver) Facts() (n int) {
	for _, r := range s.relations {
		n += r.Table.Len()
	}
	return n
}

// Bytes estimates the memory that Clone copies, without visiting any fact or value.
func (s *Solver) Bytes() (n int) {
	const perValue, perStep = 32, 300
	for _, r := range s.relations {
		n += r.Relation.Bytes()
		for _, d := range r.shared {
			n += perValue * d.Len() / max(1, d.columns)
		}
	}
	if s.env.Proofs != nil {
		n += perStep * s.Facts()
	}
	return n
}
