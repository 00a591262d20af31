// Package stratum keeps one stratum at its fixed point through edits, stops and errors.
// All its states, and every step from one to another, are in this file.
package stratum

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/maintain"
	"github.com/fpop/fpop/internal/run/refine"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/store"
)

// state is what a stratum's tables are worth, and what is to be done next.
//
//	unstarted ──▶ running ◀──▶ settled ──▶ overdeleting ──▶ running
//	any ──▶ rebuilding ──▶ settled, or running if a goal is reached
//
// A stop keeps the state. Any other error leads to failed or stale.
type state uint8

const (
	unstarted    state = iota // the tables hold only what was inserted
	running                   // run has work waiting on them
	settled                   // they are at the fixed point, but for what is unread
	overdeleting              // facts that lost their support are being taken out
	rebuilding                // new tables are being filled beside them, by run or refinement
	failed                    // they have to be rebuilt, but each fact still has its derivation
	stale                     // they have to be rebuilt
)

// Stratum is the state of solving one stratum.
type Stratum struct {
	of    *program.Stratum
	env   *fixpoint.Env
	state state
	// unread lists the relations whose changes it has not acted on, and noted marks their places.
	unread []mark
	noted  []bool
	// changes is what was read last, and is in use until the stratum is settled.
	changes []maintain.Change

	run          *fixpoint.Run
	overdeletion *maintain.Overdeletion
	refinement   *refine.Refinement
}

// mark is a place in Reads, and the first unread segment of that relation's log.
type mark struct{ at, segment int }

// New returns a stratum that has not begun.
func New(of *program.Stratum, env *fixpoint.Env) Stratum { return Stratum{of: of, env: env} }

// Clone returns the state for copies of the relations. Work that is under way is not copied.
func (s *Stratum) Clone(env *fixpoint.Env) Stratum {
	return Stratum{of: s.of, env: env, state: s.abandoned(), unread: slices.Clone(s.unread), noted: slices.Clone(s.noted)}
}

// abandoned returns the state without the work that is under way.
func (s *Stratum) abandoned() state {
	switch s.state {
	case running:
		return failed
	case overdeleting, rebuilding:
		return stale
	default:
		return s.state
	}
}

// Invalidate makes the next Solve rebuild the stratum.
func (s *Stratum) Invalidate() { s.abandon(stale) }

func (s *Stratum) abandon(next state) {
	s.state, s.run, s.overdeletion, s.refinement = next, nil, nil, nil
	for _, n := range s.of.Relations() {
		s.env.Tables[n] = s.env.Relations[n].Table
	}
}

func (s *Stratum) relation(at int) *store.Relation { return s.env.Relations[s.of.Reads[at]] }

func (s *Stratum) partition() bool {
	return s.env.Program.Relations[s.of.Reads[0]].Kind == ir.Partition
}

// Notify says that a relation in Reads has changed, from the given segment of its log on.
func (s *Stratum) Notify(at, segment int) {
	if s.noted == nil {
		s.noted = make([]bool, len(s.of.Reads))
	}
	if !s.noted[at] {
		s.noted[at], s.unread = true, append(s.unread, mark{at, segment})
	}
}

// Insert adds an inserted fact to one of the stratum's own relations, and reports whether
// that changed anything.
func (s *Stratum) Insert(at int, f store.Fact) (changed bool) {
	stored := s.relation(at)
	switch w := stored.Writer(); s.state {
	case rebuilding:
		w.Put(f)
		fallthrough
	case running:
		s.run.Insert(at, f)
	case settled, overdeleting:
		segment := stored.Log.Tail()
		if changed = s.env.Proofs.Insert(&w, s.of.Reads[at], f); changed || s.state == overdeleting {
			s.Notify(at, segment)
		}
	default:
		s.env.Proofs.Insert(&w, s.of.Reads[at], f)
	}
	stored.Insert(f)
	return changed
}

// Retract takes back an inserted fact, and reports whether it was one.
func (s *Stratum) Retract(at int, f store.Fact) bool {
	was := s.relation(at).Retract(f)
	if was {
		s.Notify(at, s.relation(at).Log.Tail())
	}
	return was
}

// Explained reports whether every fact has a derivation that cites only what is stored.
func (s *Stratum) Explained() bool {
	return s.abandoned() != stale && !s.retracted() && !slices.ContainsFunc(s.unread, func(m mark) bool {
		return m.at >= s.of.Own && s.relation(m.at).Log.Removals(m.segment) > 0
	})
}

func (s *Stratum) retracted() bool {
	return slices.ContainsFunc(s.unread, func(m mark) bool { return m.at < s.of.Own && s.relation(m.at).Retracted.N > 0 })
}

// Solve brings the stratum to its fixed point, unless it first reaches the goal, which may be nil.
func (s *Stratum) Solve(goal *schedule.Goal) (reached bool) {
	next := stale
	defer func() {
		if next == settled {
			return
		}
		cause := recover()
		if _, pause := cause.(exec.Pause); !pause {
			s.abandon(next)
		}
		if cause != nil { // else the goroutine is exiting
			panic(cause)
		}
	}()
	s.env.Running = nil
	if s.readChanges(); s.state == overdeleting {
		s.overdelete()
	}
	if s.state == running {
		next = failed
	}
	if s.refinement != nil {
		s.refine()
	} else {
		reached = s.advance(goal)
	}
	if s.env.Running = nil; s.state == rebuilding {
		s.replaceTables()
	}
	if next = settled; !reached {
		s.settle()
	}
	return reached
}

// readChanges turns what is unread into waiting work.
func (s *Stratum) readChanges() {
	edited, retracted := len(s.unread) > 0, s.retracted()
	resumes := s.state == settled || s.state == running || s.state == rebuilding
	if edited {
		s.env.State++
		s.changes = s.changes[:0]
	}
	for _, m := range s.unread {
		s.noted[m.at] = false
		s.relation(m.at).Log.Seal()
	}
	unread := s.unread
	s.unread = unread[:0]
	for _, m := range unread {
		if resumes && (m.at >= s.of.Own || s.state == settled) {
			s.changes = append(s.changes, maintain.Change{At: m.at, Change: s.relation(m.at).Log.Read(m.segment)})
		}
	}
	var losses []runner.Job
	if edited {
		losses = maintain.Losses(s.of, s.changes, s.env.Proofs != nil)
	}
	switch shrunk := retracted || len(losses) > 0; {
	case s.state >= failed, s.partition() && (edited || s.state == unstarted), s.state == overdeleting && edited,
		shrunk && (s.state != settled || s.of.Rebuilds):
		s.rebuild()
	case s.state == unstarted:
		s.state = running
		s.start()
	case shrunk:
		s.state, s.overdeletion = overdeleting, maintain.Overdelete(s.of, &s.env.Runner, s.env.Relations, s.env.Proofs, s.changes, losses)
	case s.state == settled:
		s.resume()
	case edited:
		maintain.Gains(s.of, s.changes, s.run.Queue)
	}
}

func (s *Stratum) start() {
	s.env.State++
	s.run = fixpoint.New(s.env, s.of)
	s.run.QueueAll()
}

func (s *Stratum) overdelete() {
	if !s.overdeletion.Advance() {
		s.rebuild()
		return
	}
	s.env.Recount()
	s.resume()
}

// resume queues what follows from the changes to a stratum that was settled.
func (s *Stratum) resume() {
	if s.state = running; s.run == nil {
		s.run = fixpoint.New(s.env, s.of)
	}
	for _, c := range s.changes {
		for i := 0; c.At < s.of.Own && i < c.Plus.N; i++ {
			if key := c.Plus.Fact(i).Key; !s.overdeletion.Deleted(c.At, key) {
				s.run.QueueKey(c.At, key)
			}
		}
	}
	if s.overdeletion != nil {
		s.overdeletion.Rederive(s.run)
		s.overdeletion = nil
	}
	maintain.Gains(s.of, s.changes, s.run.Queue)
}

// rebuild begins again from what was inserted, in new tables.
func (s *Stratum) rebuild() {
	if s.refinement != nil {
		s.env.Worker(0).Retry(s.refinement.Polls)
	}
	s.abandon(rebuilding)
	for _, n := range s.of.Relations() {
		stored := s.env.Relations[n]
		w := store.Writer{Table: stored.Table.Emptied()}
		s.env.Tables[n] = w.Table
		s.env.Proofs.ForgetAll(n)
		stored.Retracted.Clear()
		stored.EachInserted(nil, func(f store.Fact) { s.env.Proofs.Insert(&w, n, f) })
	}
	s.env.Recount()
	if s.partition() {
		s.refinement = refine.Begin(s.env.Program.Program, s.of.Reads[0], s.env.Tables, s.env.Dicts)
	} else {
		s.start()
	}
}

func (s *Stratum) advance(goal *schedule.Goal) (reached bool) {
	if s.env.Growing = nil; s.of.Recursive && (s.state == rebuilding || s.relation(0).Log == nil) {
		s.env.Growing = s.of
	}
	return s.run.Advance(goal)
}

func (s *Stratum) refine() {
	s.refinement.Advance(s.env.Worker(0).Poll)
	t := s.env.Tables[s.of.Reads[0]]
	s.env.AllowFacts(t, s.refinement.Members())
	s.refinement.Fill(t)
	s.env.Recount()
}

// replaceTables puts the rebuilt tables in place of the old, all or none.
func (s *Stratum) replaceTables() {
	differences := make([]store.Change, s.of.Own)
	for at, n := range s.of.Relations() {
		differences[at] = s.relation(at).Difference(s.env.Tables[n])
	}
	for at, n := range s.of.Relations() {
		s.relation(at).Replace(s.env.Tables[n], differences[at])
	}
	s.state, s.refinement = running, nil
}

func (s *Stratum) settle() {
	clear(s.changes)
	s.state, s.changes, s.env.Growing = settled, s.changes[:0], nil
}
