package live

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/solve"
)

// A DB is a solver that any number of goroutines may use at once. Make one with [New] or [Open].
type DB struct {
	copies   copies
	watchers watchers
	// turn is full while an Update or Close runs. It guards the file, and all of copies but the front.
	turn chan struct{}
	file *file // nil in memory
}

// New returns a DB in memory, solved for no facts. The options hold for that Solve and each Update.
func New(ctx context.Context, p *solve.Program, options ...solve.Option) (*DB, error) {
	s, err := newSolver(ctx, p, options)
	if err != nil {
		return nil, err
	}
	return start(ctx, s, s.Options(), nil)
}

// Open returns a DB that is kept in a file, solved for the facts there. If there is no file
// it makes one that only its owner can read. It checks every byte that is in use, and never
// changes a file that exists. The file is locked until Close. Views can begin at once, while the first
// Update may have to wait for the second copy of the solver.
//
// The options are as for [New], except that Open may spend [solve.MaxUpdates] once more
// for each commit that the file has had.
//
// The facts of a relation that no rule mentions are kept, and are decoded when a function first
// uses a relation of that name. If its columns have changed, it is that call which fails.
func Open(ctx context.Context, path string, p *solve.Program, options ...solve.Option) (*DB, error) {
	s, err := newSolver(ctx, p, options)
	if err != nil {
		return nil, err
	}
	f, err := openFile(ctx, path, s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	given := s.Options()
	if budget := given; budget.MaxUpdates > 0 {
		budget.MaxUpdates *= int(min(f.disk.Commits()+1, uint64(math.MaxInt/budget.MaxUpdates)))
		s.SetOptions(budget)
	}
	db, err := start(ctx, s, given, f)
	if err != nil {
		_ = f.disk.Close()
	}
	return db, err
}

func newSolver(ctx context.Context, p *solve.Program, options []solve.Option) (*engine.Solver, error) {
	switch {
	case ctx == nil:
		return nil, errNoContext
	case p == nil || *p == solve.Program{}:
		return nil, errNoProgram
	default:
		return hide.Open(p.New(options...)), ctx.Err()
	}
}

func start(ctx context.Context, s *engine.Solver, options engine.Options, f *file) (*DB, error) {
	if err := handle(s).Solve(ctx); err != nil {
		return nil, err
	}
	db := &DB{turn: make(chan struct{}, 1), file: f}
	db.copies.init(s, options)
	db.copies.empty = s.Facts() == 0 && (f == nil || f.disk.Empty())
	db.watchers.init(&db.copies, s)
	// Views need not wait for the second copy.
	db.turn <- struct{}{}
	makeBack := func() {
		db.copies.replaceBack()
		<-db.turn
	}
	if copyTime(s) < time.Millisecond {
		makeBack()
	} else {
		go makeBack()
	}
	return db, nil
}

// View calls f with the last committed fixed point, which does not change during the call, and
// returns its error. It never waits for an Update. Added, Improved and Removed describe that commit.
// A write or a Solve is refused with [solve.ErrInvalid].
//
// Keep Views short. One that lasts through a whole commit holds up the next for about as long as it takes
// to copy the solver; then that copy is made, and Updates go on.
func (db *DB) View(f func(*solve.Solver) error) error {
	if f == nil {
		return errNoFunction
	}
	r := db.copies.pin()
	if r == nil {
		return ErrClosed
	}
	defer db.copies.unpin(r)
	return lend(r.solver, f)
}

// Update calls f, solves and commits. If f returns an error or panics, an insert is refused, solving fails,
// ctx ends or the file cannot be written, nothing is committed and Update returns why. Once it returns
// nil every later View sees the commit, and a file has it on disk.
//
// Updates run one at a time, so f must not call Update or Close. It may call Solve to see what follows
// from its edits, and Configure to change the options of this Update alone.
func (db *DB) Update(ctx context.Context, f func(*solve.Solver) error) error {
	if err := checkCall(ctx, f); err != nil {
		return err
	}
	select {
	case db.turn <- struct{}{}:
	default:
		select {
		case db.turn <- struct{}{}:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	defer func() { <-db.turn }()
	s, err := db.copies.writable(ctx)
	if err != nil {
		return err
	}
	t := transaction{db: db, solver: s}
	defer t.end()
	return t.run(ctx, f)
}

// Close waits for the Updates that were called before it, and unlocks the file. Views that are
// under way go on, and each Watch returns [ErrClosed] once it has seen the last commit.
// A second Close does nothing.
func (db *DB) Close() error {
	db.turn <- struct{}{}
	defer func() { <-db.turn }()
	if !db.watchers.close() || db.file == nil {
		return nil
	}
	return db.file.disk.Close()
}
