package live

import (
	"context"

	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/solve"
)

// transaction is one Update, on the back copy.
type transaction struct {
	db      *DB
	solver  *engine.Solver
	journal *engine.Journal
	// work counts the edits and what they made rules conclude.
	work      int
	committed bool
	// interrupted says that a Solve may have stopped midway.
	interrupted bool
}

func (t *transaction) run(ctx context.Context, f func(*solve.Solver) error) (err error) {
	defer catch(&err)
	s, file, solves := t.solver, t.db.file, t.solver.Solves()
	s.BeginJournal()
	err = lend(s, f)
	t.journal = s.EndJournal()
	t.work, t.interrupted = t.journal.Len+s.Updates(), s.Updates() > 0 && !s.Solved()
	switch {
	case err != nil:
		return err
	case t.journal.Refused != nil:
		return public(t.journal.Refused)
	}
	var pending *commit
	if file != nil {
		if pending, err = file.prepare(t.journal); err != nil {
			return err
		}
	}
	if err := t.solve(ctx, solves); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if file != nil {
		if err := file.write(pending); err != nil {
			return err
		}
	}
	t.committed = true
	t.db.watchers.publish(t.journal)
	return nil
}

// solve reaches the fixed point, with a change feed that covers the whole transaction.
func (t *transaction) solve(ctx context.Context, solvesBefore int) error {
	s := t.solver
	if s.Solves() == solvesBefore || !s.Solved() {
		t.interrupted = ctx.Err() == nil || t.interrupted
		if err := handle(s).Solve(ctx); err != nil {
			return err
		}
		t.work += s.Updates()
	}
	if s.Solves() > solvesBefore+1 {
		// The function has solved along the way, and the feed has only the last step.
		t.interrupted = true
		if err := t.db.copies.undo(ctx, t.journal); err != nil {
			return err
		}
		if err := replay(ctx, s, t.journal); err != nil {
			return err
		}
	}
	t.interrupted = false
	return nil
}

// end makes the two copies agree again. It also runs if the function ends its goroutine.
func (t *transaction) end() {
	switch c := &t.db.copies; {
	case t.committed:
		c.follow(t.journal, t.work)
	case t.journal == nil:
		c.replaceBack()
	default:
		c.rollBack(t.journal, t.work, t.interrupted)
	}
}
