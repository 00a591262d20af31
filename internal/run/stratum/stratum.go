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
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/store"
)

// state is what a stratum's tables are worth, and what is to be done next.
//
//	unstarted ──▶ running ◀──▶ settled ──▶ withdrawing ──▶ running
//	any ──▶ rebuilding ──▶ settled, or running if a goal is reached
//
// A stop keeps the state. Any other error leads to failed or stale. A stratum and its editable
// form change places by one becoming dormant and the other stale.
type state uint8

const (
	unstarted   state = iota // the tables hold only what was inserted
	running                  // run has work waiting on them
	settled                  // they are at the fixed point, but for what is unread
	withdrawing              // facts that lost their support are being taken out
	rebuilding               // new tables are being filled beside them
	failed                   // they have to be rebuilt, but each fact still has its derivation
	stale                    // they have to be rebuilt
	dormant                  // another stratum has the tables, or nothing does
)

// Outcome is how far a call of Solve got.
type Outcome uint8

// The outcomes.
const (
	Settled  Outcome = iota
	Reached          // the goal
	Replaced         // it has given way to its editable form, which is to be solved instead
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
	// ranked says that its facts are to have ranks, and removing that this edit has taken some out.
	ranked, removing bool
	costs            costs
	polls            int64 // the worker's count when the last rebuild began

	upkeep maintain.Env
	run    *fixpoint.Run
	splitting
	overdeletion *maintain.Overdeletion
	aggregation  *maintain.Aggregation
	refinement   *refine.Refinement
}

// mark is a place in Reads, and the first unread segment of that relation's log.
type mark struct{ at, segment int }

// New returns a stratum that has not begun.
func New(of *program.Stratum, env *fixpoint.Env) Stratum {
	if of.Dormant {
		return Stratum{of: of, env: env, state: dormant}
	}
	return Stratum{of: of, env: env}
}

// Clone returns the state for copies of the relations. Work that is under way is not copied.
func (s *Stratum) Clone(env *fixpoint.Env) Stratum {
	c := Stratum{of: s.of, env: env, state: s.abandoned(), unread: slices.Clone(s.unread), noted: slices.Clone(s.noted), ranked: s.ranked, costs: s.costs}
	if first := s.relation(0).Ranks; first != nil && c.state == settled {
		clock := *first.Clock
		for at := range s.of.Own {
			c.relation(at).Ranks = s.relation(at).Ranks.Clone(c.relation(at).Table, &clock)
		}
	}
	return c
}

// abandoned returns the state without the work that is under way.
func (s *Stratum) abandoned() state {
	switch s.state {
	case running:
		return failed
	case withdrawing, rebuilding:
		return stale
	default:
		return s.state
	}
}

// Dormant reports whether the stratum is not in use.
func (s *Stratum) Dormant() bool { return s.state == dormant }

// Invalidate makes the next Solve rebuild the stratum, with ranks if it can use them and is told to.
func (s *Stratum) Invalidate(ranked bool) {
	s.abandon(stale)
	s.ranked, s.costs.waste = ranked && s.of.Rankable, 0
}

// Retire makes the stratum dormant.
func (s *Stratum) Retire() {
	s.abandon(dormant)
	s.unread, s.noted, s.changes = nil, nil, nil
}

func (s *Stratum) abandon(next state) {
	s.dropTeam()
	s.state, s.removing, s.run, s.overdeletion, s.aggregation, s.refinement = next, false, nil, nil, nil, nil
	for _, n := range s.of.Relations() {
		s.env.Tables[n], s.env.Deltas[n], s.env.Relations[n].Ranks = s.env.Relations[n].Table, nil, nil
	}
}

func (s *Stratum) relation(at int) *store.Relation { return s.env.Relations[s.of.Reads[at]] }

func (s *Stratum) partition() bool {
	return s.env.Program.Relations[s.of.Reads[0]].Kind == ir.Partition
}

// Notify says that a relation in Reads has changed, from the given segment of its log on. It
// reports whether that concerns the stratum.
func (s *Stratum) Notify(at, segment int) bool {
	if s.state == dormant {
		return false
	}
	if s.noted == nil {
		s.noted = make([]bool, len(s.of.Reads))
	}
	if !s.noted[at] {
		s.noted[at], s.unread = true, append(s.unread, mark{at, segment})
	}
	return true
}

// Insert adds an inserted fact to one of the stratum's own relations, and reports whether
// that gives a settled stratum something to do.
func (s *Stratum) Insert(at int, f store.Fact) (changed bool) {
	stored := s.relation(at)
	switch w := stored.Writer(); s.state {
	case rebuilding:
		w.Ranks = nil // they are the new table's
		w.Put(f)
		fallthrough
	case running:
		s.run.Insert(at, f)
	case settled, withdrawing:
		segment := stored.Log.Tail()
		if changed = s.env.Proofs.Insert(&w, s.of.Reads[at], f); changed || s.state == withdrawing {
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
	return s.relation(at).Retract(f) && s.Notify(at, s.relation(at).Log.Tail())
}

// Explained reports whether every fact has a derivation that cites only what is stored.
func (s *Stratum) Explained() bool {
	return s.abandoned() != stale && (!s.partition() || len(s.unread) == 0) && !s.retracted() && !slices.ContainsFunc(s.unread, func(m mark) bool {
		return m.at >= s.of.Own && s.relation(m.at).Log.Removals(m.segment) > 0
	})
}

func (s *Stratum) retracted() bool {
	return slices.ContainsFunc(s.unread, func(m mark) bool { return m.at < s.of.Own && s.relation(m.at).Retracted.N > 0 })
}

// Bytes is the memory of what the stratum keeps beside its relations.
func (s *Stratum) Bytes() int {
	if s.aggregation == nil {
		return 0
	}
	return s.aggregation.Bytes()
}

// Solve brings the stratum to its fixed point, unless it first reaches the goal, which may be nil.
// If it takes long, it may have others, unless that is nil, solved beside it.
func (s *Stratum) Solve(goal *schedule.Goal, others Others) Outcome {
	returned := false
	defer func() {
		if returned {
			return
		}
		cause := recover()
		if _, pause := cause.(exec.Pause); !pause && s.state == running {
			s.abandon(failed)
		} else if !pause {
			s.abandon(stale)
		}
		if cause != nil { // else the goroutine is exiting
			panic(cause)
		}
	}()
	s.readChanges()
	outcome := s.advance(goal, others)
	returned = true
	return outcome
}

func (s *Stratum) advance(goal *schedule.Goal, others Others) Outcome {
	for {
		switch s.env.Running = nil; s.state {
		case dormant:
			return Replaced
		case settled:
			clear(s.changes)
			s.changes = s.changes[:0]
			return Settled
		case withdrawing:
			s.withdraw()
		case running, rebuilding:
			if s.conclude(goal, others) {
				return Reached
			}
		default:
			s.rebuild()
		}
	}
}

// readChanges turns what is unread into waiting work.
func (s *Stratum) readChanges() {
	s.env.Running, s.upkeep = nil, maintain.Env{Stratum: s.of, Runner: &s.env.Runner, Relations: s.env.Relations, Proofs: s.env.Proofs}
	was, retracted, unread := s.state, s.retracted(), s.unread
	for _, m := range unread {
		s.noted[m.at] = false
		s.relation(m.at).Log.Seal()
	}
	if s.unread = unread[:0]; was == unstarted && !retracted && !s.partition() {
		s.state = running
		s.start()
		return
	}
	if len(unread) == 0 && was != unstarted {
		return
	}
	s.env.State++
	s.stopWatching()
	// Until the changes have become work, an error would lose them.
	s.state, s.changes = stale, s.changes[:0]
	if was != settled && (s.run == nil || was == withdrawing || retracted) || s.partition() {
		return
	}
	for _, m := range unread {
		if m.at >= s.of.Own || was == settled {
			s.changes = append(s.changes, maintain.Change{At: m.at, Change: s.relation(m.at).Log.Read(m.segment)})
		}
	}
	if was == settled && s.weigh() {
		s.ranked = false
		return
	}
	for i := range s.changes {
		s.changes[i].Plus.Flatten()
		s.changes[i].Minus.Flatten()
	}
	s.absorb(was, retracted)
}

// absorb acts on the changes, or leaves the stratum stale.
func (s *Stratum) absorb(was state, retracted bool) {
	if s.of.Elements != nil {
		s.upkeep.UpdateElements(&s.changes[0].Change)
		s.state = settled
		return
	}
	if s.of.Aggregate != nil {
		if s.aggregation != nil {
			s.aggregation.Begin(s.changes)
			s.state = withdrawing
		}
		return
	}
	if s.run == nil {
		s.run = fixpoint.New(s.env, s.of)
	}
	switch losses := s.upkeep.Losses(s.changes); {
	case len(losses) == 0 && !retracted:
		for k := range s.changes {
			for i, c := 0, &s.changes[k]; c.At < s.of.Own && i < c.Plus.N; i++ {
				s.run.QueueKey(c.At, c.Plus.Fact(i).Key)
			}
		}
		if s.ranked && s.run.RanksWaves() {
			s.dropRanks()
		}
		s.upkeep.Gains(s.changes, s.run.Queue)
		if s.state = was; was == settled {
			s.state = running
		}
	case was == settled:
		if s.overdeletion == nil {
			s.overdeletion = maintain.NewOverdeletion(&s.upkeep, s.allowedWork, s.run.Widening)
		}
		s.overdeletion.Begin(s.changes, losses)
		s.state = withdrawing
	}
}

func (s *Stratum) dropRanks() {
	for at := range s.of.Own {
		s.relation(at).Ranks = nil
	}
	s.ranked = false
}

func (s *Stratum) start() {
	s.env.State++
	s.costs.began, s.costs.solving = s.env.Work(), -1
	s.run = fixpoint.New(s.env, s.of)
	s.run.QueueAll()
	s.watchGrowth()
}

func (s *Stratum) withdraw() {
	switch {
	case s.aggregation != nil:
		s.aggregation.Advance()
		s.state = settled
	case s.overdeletion.Advance():
		s.env.Recount()
		s.overdeletion.Rederive(s.run)
		s.upkeep.Gains(s.changes, s.run.Queue)
		s.state, s.removing = running, true
	case s.costs.large || !s.upgrade():
		s.state, s.ranked = stale, s.ranked && !s.costs.large
	}
}

// upgrade turns to ranks or to the editable form, and reports whether there was either to turn to.
// A solver that explains traces by its derivations.
func (s *Stratum) upgrade() bool {
	switch {
	case s.env.Proofs != nil:
		return false
	case s.of.Editable != nil:
		s.Retire()
	case s.of.Rankable && !s.ranked:
		s.Invalidate(true)
	default:
		return false
	}
	return true
}

// rebuild begins again from what was inserted, in new tables.
func (s *Stratum) rebuild() {
	if w := s.env.Worker(); s.run == nil && (s.refinement != nil || s.aggregation != nil && s.costs.solving < 0) {
		w.Retry(w.Polls - s.polls) // these cannot take up an edit midway
	}
	s.abandon(rebuilding)
	clock := new(store.Clock)
	for _, n := range s.of.Relations() {
		stored := s.env.Relations[n]
		w := store.Writer{Table: stored.Table.Emptied()}
		if s.env.Tables[n] = w.Table; s.ranked {
			stored.Ranks = store.NewRanks(w.Table, clock)
		}
		if !s.of.Linear || !w.HoldsSets() {
			w.Ranks = stored.Ranks // else they are ranked with their wave
		}
		s.env.Proofs.ForgetAll(n)
		stored.Retracted.Clear()
		stored.EachInserted(nil, func(f store.Fact) { s.env.Proofs.Insert(&w, n, f) })
	}
	s.env.Recount()
	switch s.polls, s.costs.began, s.costs.solving = s.env.Worker().Polls, s.env.Work(), -1; {
	case s.partition():
		s.refinement = refine.Begin(s.env.Program.Program, s.of.Reads[0], s.env.Tables, s.env.Dicts)
	case s.of.Aggregate != nil:
		s.aggregation = maintain.Aggregate(&s.upkeep)
	case s.of.Elements == nil:
		s.start()
	}
}

// conclude does the work that is waiting, puts new tables in place, and reports whether it stopped at the goal.
func (s *Stratum) conclude(goal *schedule.Goal, others Others) (reached bool) {
	switch {
	case s.run != nil:
		if s.env.Growing = nil; s.of.Recursive && s.costs.solving < 0 {
			s.env.Growing = s.env.Program.Home[s.of.Reads[0]]
		}
		reached = s.runRules(goal, others)
	case s.aggregation != nil:
		s.aggregation.Advance()
	case s.refinement != nil:
		s.refinement.Advance(s.env.Worker().Poll)
		t := s.env.Tables[s.of.Reads[0]]
		s.env.AllowFacts(t, s.refinement.Members())
		s.refinement.Fill(t)
		s.env.Recount()
	default:
		s.upkeep.ListElements()
	}
	if s.env.Running = nil; s.state == rebuilding {
		s.replaceTables()
	}
	if reached {
		return true
	}
	if s.state, s.env.Growing = settled, nil; s.costs.solving < 0 {
		s.costs.solving, s.costs.facts = s.env.Work()-s.costs.began, s.facts(s.of.Reads)
		if s.ranked || s.of.Dormant {
			s.upkeep.Prepare()
		}
	}
	if s.removing && s.upgradable() && s.wasteful() {
		s.upgrade()
	}
	s.removing = false
	return false
}

func (s *Stratum) upgradable() bool { return s.of.Editable != nil || s.of.Rankable && !s.ranked }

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
