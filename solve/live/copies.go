package live

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/fpop/fpop/internal/run/engine"
)

// cacheLine keeps what one core writes from evicting what another reads.
type cacheLine [64]byte

// replica is a solver and a count of the Views in it.
type replica struct {
	solver *engine.Solver
	*views
}

func newReplica(s *engine.Solver) *replica { return &replica{s, new(views)} }

type views struct {
	readers atomic.Int32
	_       cacheLine
}

func (v *views) idle() bool { return v.readers.Load() == 0 }

// copies is the two solvers of a DB. The front is at the last commit, and is only read. The back is
// at the same commit once it has replayed what it owes, and is written only while no View is in it.
type copies struct {
	front atomic.Pointer[replica] // nil once closed
	// waiting says that the writer wants to hear on vacated when a replica's last View ends.
	waiting atomic.Bool
	vacated chan struct{}
	_       cacheLine

	back *replica
	owed *engine.Journal
	// retired counts the Views in each replica that has been left to them, and will go with the last.
	retired []*views
	// options are the user's, and unlimited those for repeating work: no budget, and no reports of progress.
	options, unlimited engine.Options
	// empty says that there has been no commit, and that no relation has a fact, not even in the file.
	empty bool
}

// init makes the front. The back is for replaceBack to make.
func (c *copies) init(s *engine.Solver, options engine.Options) {
	c.vacated, c.options, c.unlimited = make(chan struct{}, 1), options, options
	c.unlimited.MaxUpdates, c.unlimited.MaxFacts, c.unlimited.Progress = -1, -1, nil
	s.SetOptions(options)
	s.SetReadOnly(true)
	c.front.Store(newReplica(s))
}

// pin returns the front, which stays as it is until unpin, or nil if there is none.
func (c *copies) pin() *replica {
	for {
		r := c.front.Load()
		if r == nil {
			return nil
		}
		if r.readers.Add(1); c.front.Load() == r {
			return r
		}
		c.unpin(r)
	}
}

func (c *copies) unpin(r *replica) {
	left := r.readers.Add(-1)
	if !c.waiting.Load() {
		return
	}
	if left == 0 && r != c.front.Load() {
		select {
		case c.vacated <- struct{}{}:
		default:
		}
	}
	// With more readers than cores, the View that holds up the writer is one that has lost its core.
	runtime.Gosched()
}

// swap makes the back the front.
func (c *copies) swap() {
	c.back.solver.SetOptions(c.options)
	c.back.solver.SetReadOnly(true)
	c.back, c.empty = c.front.Swap(c.back), false
}

// close reports whether the copies were open.
func (c *copies) close() bool {
	c.back, c.owed, c.retired = nil, nil, nil
	return c.front.Swap(nil) != nil
}

// writable returns the back, at the last commit and free of Views.
func (c *copies) writable(ctx context.Context) (*engine.Solver, error) {
	if c.back == nil {
		return nil, ErrClosed
	}
	for c.owed != nil && ctx.Err() == nil {
		switch {
		case soon(c.back.idle) || c.await(ctx, grace) || c.await(ctx, copyTime(c.front.Load().solver)):
			c.catchUp()
		case ctx.Err() == nil && c.mayRetire():
			c.replaceBack()
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c.back.solver.SetOptions(c.options)
	return c.back.solver, nil
}

// soon polls for some tens of microseconds, which outlasts a View of a few lookups. Waking a
// writer that sleeps would cost that View's goroutine more than its lookups did.
func soon(done func() bool) bool {
	const polls = 50_000
	for range polls {
		if done() {
			return true
		}
	}
	return false
}

// await reports whether the back's Views end in time.
func (c *copies) await(ctx context.Context, limit time.Duration) bool {
	c.waiting.Store(true)
	defer c.waiting.Store(false)
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for !c.back.idle() {
		select {
		case <-c.vacated:
		case <-timer.C:
			return c.back.idle()
		case <-ctx.Done():
			return false
		}
	}
	return true
}

// copyTime is about how long Clone takes.
func copyTime(s *engine.Solver) time.Duration { return time.Duration(s.Bytes()) * time.Nanosecond }

// grace outlasts a goroutine's wait for a core. A reader is waited for that long, and as long again
// as a copy takes, before the solver is copied instead; so the delay is at most twice the least.
const grace = 50 * time.Millisecond

// mayRetire bounds the memory that long Views hold.
func (c *copies) mayRetire() bool {
	const mostCopies, mostBytes = 2, 64 << 20
	c.retired = slices.DeleteFunc(c.retired, (*views).idle)
	return len(c.retired) < mostCopies || len(c.retired)*c.front.Load().solver.Bytes() < mostBytes
}

// replaceBack makes the back a new copy of the front.
func (c *copies) replaceBack() {
	if c.back != nil && !c.back.idle() {
		c.retired = append(c.retired, c.back.views)
	}
	c.back, c.owed = nil, nil // so that its memory can be used again
	front := c.front.Load().solver
	if c.empty {
		// A first Solve logs no changes, which makes the first load as cheap as in a bare solver.
		c.back = newReplica(engine.New(front.Program, c.unlimited))
		c.back.solver.Archive = front.Archive
		return
	}
	c.back = newReplica(front.Clone())
	c.back.solver.SetOptions(c.unlimited)
	_ = clearFeed(c.back.solver) // a solved solver has nothing to fail at
}

// clearFeed frees the change feed, which may be of work that was undone.
func clearFeed(s *engine.Solver) error { return resolve(context.Background(), s) }

func resolve(ctx context.Context, s *engine.Solver) error {
	if _, problems := s.Solve(ctx, nil); len(problems) > 0 {
		return public(problems[0])
	}
	return nil
}

func replay(ctx context.Context, s *engine.Solver, j *engine.Journal) (err error) {
	defer catch(&err)
	for _, edits := range j.Relations {
		s.Apply(edits)
	}
	return resolve(ctx, s)
}

// outweighsCopy reports whether so many edits and conclusions cost more than copying the front.
func (c *copies) outweighsCopy(work int) bool {
	const least, factsPerEdit = 1024, 4
	return work > least && work > c.front.Load().solver.Facts()/factsPerEdit
}

// follow brings the back to the commit that the front has just reached, unless a View is in the way.
// What it leaves to the next Update is little, or the fault of a long View.
func (c *copies) follow(j *engine.Journal, work int) {
	const much = 256
	switch c.owed = j; {
	case c.outweighsCopy(work) && c.mayRetire():
		c.replaceBack()
	case c.back.idle(), work > much && c.await(context.Background(), time.Duration(work)*time.Microsecond):
		c.catchUp()
	}
}

func (c *copies) catchUp() {
	s := c.back.solver
	s.SetReadOnly(false)
	s.SetOptions(c.unlimited)
	if replay(context.Background(), s, c.owed) != nil || clearFeed(s) != nil {
		c.replaceBack()
	}
	c.owed = nil
}

// undo takes the back to where the front is.
func (c *copies) undo(ctx context.Context, j *engine.Journal) (err error) {
	defer catch(&err)
	s := c.back.solver
	s.SetOptions(c.unlimited)
	for _, edits := range j.Relations {
		s.Undo(edits, c.front.Load().solver)
	}
	return resolve(ctx, s)
}

// rollBack is undo that cannot fail. After an interrupted Solve, undoing may mean solving a
// whole stratum again, so it is given no longer than a copy would take.
func (c *copies) rollBack(j *engine.Journal, work int, interrupted bool) {
	ctx := context.Background()
	if interrupted {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Millisecond+copyTime(c.front.Load().solver)/2)
		defer cancel()
	}
	if j.Refused != nil {
		c.back.solver.ForgetRefused()
	}
	if c.outweighsCopy(work) || c.undo(ctx, j) != nil || clearFeed(c.back.solver) != nil {
		c.replaceBack()
	}
}
