package live

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/solve"
)

// Watch calls f with the present state, and then once for each later commit, in order, with the state
// that it left. Added, Improved and Removed describe that commit; in the first call every fact is Added.
// Each Update that returns nil is a commit, even if it changed nothing. As in a View, f cannot write to
// the solver, but it may call Update.
//
// Watch runs on the caller's goroutine until f returns an error, ctx ends or the DB is closed, and returns why.
//
// Watchers read a further copy of the solver, so no Update waits for f. Those that keep up share one copy,
// and a slow one is left with its own. Commits are queued for it up to a limit: 30,000 small ones, or
// twice as many edits as the solver has ever had facts if that is more. Beyond that Watch returns
// [ErrBehind] rather than skip one; call it again to begin from the present.
func (db *DB) Watch(ctx context.Context, f func(*solve.Solver) error) error {
	if err := checkCall(ctx, f); err != nil {
		return err
	}
	all, w := &db.watchers, &watcher{}
	defer context.AfterFunc(ctx, all.wake)()
	defer all.leave(w)
	if err := all.join(w); err != nil {
		return err
	}
	for {
		s, err := all.next(ctx, w)
		if err == nil {
			err = lend(s, f)
		}
		if err != nil {
			return err
		}
		all.finish(w)
	}
}

// entry is a commit in the queue, which lives as long as a follower is at or before it.
type entry struct {
	journal *engine.Journal // of the next commit
	next    *entry
	// weight is that of all commits so far.
	weight int64
}

// An edit weighs 1 and takes some tens of bytes.
const (
	commitWeight = 16
	leastBacklog = 1 << 19
)

// follower is a copy of the solver that some watchers take through the commits together.
type follower struct {
	solver *engine.Solver
	at     *entry // nil after an error
	err    error
	// reading counts the members that have yet to finish with this commit.
	members []*watcher
	reading int
	// busy says that a member is making the solver or replaying a commit on it.
	busy bool
	// first says that it has not moved since it was copied from the front, so that every fact is Added.
	first bool
}

type watcher struct {
	follower *follower
	finished bool // with the follower's commit
	// delay is how long other watchers have held it up since it last had no commit to wait for.
	delay time.Duration
}

// watchers is the followers of a DB. Nobody holds mu for longer than a few assignments.
type watchers struct {
	mu        sync.Mutex
	changed   sync.Cond
	copies    *copies
	followers []*follower
	last      *entry
	closed    bool
	mostFacts int
	// interchangeable says that any two followers at one commit have the same facts, as they do without widening.
	interchangeable bool
}

func (all *watchers) init(c *copies, s *engine.Solver) {
	all.changed.L, all.copies, all.last, all.mostFacts = &all.mu, c, &entry{}, s.Facts()
	all.interchangeable = !slices.ContainsFunc(s.Program.Shapes, (*store.Shape).Widens)
}

func (all *watchers) wake() {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.changed.Broadcast()
}

// publish makes the back copy the front and queues its commit, as one step for a watcher that is joining.
func (all *watchers) publish(j *engine.Journal) {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.copies.swap()
	if len(all.followers) == 0 {
		return
	}
	next := &entry{weight: all.last.weight + commitWeight + int64(j.Len)}
	all.mostFacts = max(all.mostFacts, all.copies.front.Load().solver.Facts())
	for _, f := range all.followers {
		if all.backlog(f) > all.limit() {
			f.at, f.err = nil, fmt.Errorf("%w; do less for each commit, and call Watch again to begin from the present", ErrBehind)
		}
	}
	all.last.journal, all.last.next, all.last = j, next, next
	all.changed.Broadcast()
}

// backlog weighs the commits that wait for a follower. It leaves out the next, so that no single one is too much.
func (all *watchers) backlog(f *follower) int64 {
	if f.at == nil || f.at == all.last {
		return 0
	}
	return all.last.weight - f.at.next.weight
}

func (all *watchers) limit() int64 { return max(leastBacklog, 2*int64(all.mostFacts)) }

// close reports whether the DB was open.
func (all *watchers) close() bool {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.closed = true
	all.changed.Broadcast()
	return all.copies.close()
}

// unlocked does slow work for a follower, whose other members wait meanwhile.
func (all *watchers) unlocked(f *follower, work func()) {
	f.busy = true
	all.mu.Unlock()
	defer all.changed.Broadcast()
	defer func() { f.busy = false }()
	defer all.mu.Lock()
	work()
}

// join gives w a follower at the last commit.
func (all *watchers) join(w *watcher) error {
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.closed {
		return ErrClosed
	}
	for _, f := range all.followers {
		if f.first && f.at == all.last {
			all.move(w, f)
			return nil
		}
	}
	f, front := &follower{at: all.last, first: true}, all.copies.pin()
	all.followers, all.mostFacts = append(all.followers, f), max(all.mostFacts, front.solver.Facts())
	all.move(w, f)
	all.unlocked(f, func() {
		defer all.copies.unpin(front)
		f.solver = front.solver.Clone()
		f.solver.SetOptions(all.copies.unlimited)
		f.solver.SetAllAdded(true)
		f.solver.SetReadOnly(true)
	})
	return nil
}

// move takes w out of its follower and puts it in another. Either may be nil.
func (all *watchers) move(w *watcher, to *follower) {
	if from := w.follower; from != nil {
		if !w.finished {
			from.reading--
		}
		if from.members = slices.DeleteFunc(from.members, func(m *watcher) bool { return m == w }); len(from.members) == 0 {
			all.followers = slices.DeleteFunc(all.followers, func(f *follower) bool { return f == from })
		}
	}
	if w.follower = to; to != nil {
		if to.members = append(to.members, w); !w.finished {
			to.reading++
		}
	}
}

func (all *watchers) leave(w *watcher) {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.move(w, nil)
	all.changed.Broadcast()
}

func (all *watchers) finish(w *watcher) {
	all.mu.Lock()
	defer all.mu.Unlock()
	w.finished = true
	if w.follower.reading--; w.follower.reading == 0 {
		all.changed.Broadcast()
	}
}

// next returns the solver at the first commit that w has not finished with.
func (all *watchers) next(ctx context.Context, w *watcher) (*engine.Solver, error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	for ctx.Err() == nil {
		switch f := w.follower; {
		case f.err != nil:
			return nil, f.err
		case f.busy:
			all.changed.Wait()
		case !w.finished:
			return f.solver, nil
		case all.merge(w):
		case f.at == all.last && all.closed:
			return nil, ErrClosed
		case f.at == all.last:
			w.delay = 0
			all.changed.Wait()
		case f.reading == 0:
			all.advance(f)
		default:
			all.outwait(w)
		}
	}
	return nil, ctx.Err()
}

// merge moves w to an older follower that is resting at the same commit, if there is one.
func (all *watchers) merge(w *watcher) bool {
	for _, f := range all.followers {
		if f == w.follower || !all.interchangeable {
			break
		}
		if f.at == w.follower.at && f.reading == 0 && !f.busy {
			all.move(w, f)
			return true
		}
	}
	return false
}

// advance replays the next commit on a follower that nobody is reading.
func (all *watchers) advance(f *follower) {
	j, err := f.at.journal, error(nil)
	f.at, f.first = f.at.next, false
	all.unlocked(f, func() {
		f.solver.SetReadOnly(false)
		f.solver.SetAllAdded(false)
		err = replay(context.Background(), f.solver, j)
		f.solver.SetReadOnly(true)
	})
	if err != nil {
		f.at, f.err = nil, err
	}
	for _, w := range f.members {
		w.finished = false
	}
	f.reading = len(f.members)
}

// outwait waits for the members that are still reading, or once that has cost as much as
// a copy, takes all the others to one.
func (all *watchers) outwait(w *watcher) {
	const copyTimePerFact = 50 * time.Nanosecond
	f, left := w.follower, grace+time.Duration(all.mostFacts)*copyTimePerFact-w.delay
	if left > 0 && all.backlog(f) < all.limit()/2 {
		began := time.Now()
		defer time.AfterFunc(left, all.wake).Stop()
		all.changed.Wait()
		w.delay += time.Since(began)
		return
	}
	ahead := &follower{at: f.at}
	all.followers = append(all.followers, ahead)
	for _, member := range slices.Clone(f.members) {
		if member.finished {
			member.delay = 0
			all.move(member, ahead)
		}
	}
	f.reading++
	all.unlocked(ahead, func() { ahead.solver = f.solver.Clone() })
	f.reading--
}
