// Package fixpoint runs the rules of one stratum on its tables until nothing changes. It
// stores conclusions within the budgets, and can be stopped and resumed at any batch.
package fixpoint

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/store"
)

// Options are the settings that bear on running rules.
type Options struct {
	// A budget is negative for none.
	Workers, MaxUpdates, MaxFacts int
	WidenAfter                    int
	// Eager, for tests, treats the smallest problems to what only large ones get.
	Eager bool
}

// Env is what the strata of one solver share. Rules read and write the runner's tables,
// which are the relations' own except during a rebuild.
type Env struct {
	runner.Runner
	Options
	Ledger
	Relations []*store.Relation
	Proofs    *proof.Recorder // nil unless explaining
}

// Run is the work that a stratum has yet to do on its tables.
type Run struct {
	env *Env
	of  *program.Stratum
	Hooks
	// jobs act on what came from outside the recursion, and go first. The first of them may
	// have begun, or else wave, on the first of the scheduler's entries.
	jobs      []runner.Job
	next      int
	wave      runner.Job
	scheduled schedule.Wave
	config    schedule.Config
	scheduler schedule.Scheduler // nil if the stratum has no queue
	agendas   []*schedule.Agenda
	targets   []target
	written   []int // the places of the targets that are marked so
	sink      sink
	waves     int // since the last tidying
	unions    unions
	received  exec.Output
	// unreadFrom is the first rank since rules last read the recursion outside a wave.
	unreadFrom uint32
	// first spares a small problem some allocations.
	first struct {
		target  [1]target
		written [1]int
	}
	// ranksWaves says that sets are ranked when they are taken, and not as they are stored. That takes
	// a fraction of the time, and is as good while rules read the recursion in no other way.
	ranksWaves bool
	// aimed says that the scheduler has a goal.
	aimed bool
}

// target is one of the stratum's relations.
type target struct {
	delta    *store.Delta
	widening *store.Widening
	written  bool
}

// New returns a run with nothing to do, on the runner's present tables.
func New(env *Env, of *program.Stratum) *Run {
	r := &Run{env: env, of: of}
	if r.targets, r.written = r.first.target[:], r.first.written[:0]; of.Own > 1 {
		r.targets = make([]target, of.Own)
	}
	if !of.Recursive && len(of.Agendas) == 0 {
		return r
	}
	r.config = schedule.Config{
		Stratum: of, Dicts: env.Dicts, Tables: env.Tables, Sizer: sizer{r},
		Running: &env.Running, OldestFirst: env.Proofs != nil, Eager: env.Eager,
	}
	for at := 0; of.Recursive && at < of.Own; at++ {
		n, t := of.Reads[at], &r.targets[at]
		if t.delta = store.NewDelta(env.Tables[n]); env.Tables[n].Widens() {
			t.widening = &store.Widening{}
		}
		env.Deltas[n], r.config.Deltas = t.delta, append(r.config.Deltas, t.delta)
	}
	r.scheduler, r.agendas = schedule.New(&r.config)
	return r
}

// Scheduler returns the run's scheduler, or nil.
func (r *Run) Scheduler() schedule.Scheduler { return r.scheduler }

// Widening returns the counts of improvements to one of its relations, or nil.
func (r *Run) Widening(at int) *store.Widening { return r.targets[at].widening }

// QueueAll queues all the work there is.
func (r *Run) QueueAll() {
	r.QueueFacts()
	for _, rule := range r.of.Rules {
		if !rule.Recurs {
			r.Queue(runner.Job{Entry: rule.Whole})
		}
	}
}

// QueueFacts queues every stored fact.
func (r *Run) QueueFacts() {
	r.ranksWaves = r.of.Linear
	r.Expect()
	for at := range r.of.Own {
		if r.writer(at).Delta != nil {
			r.targets[at].delta.QueueAll()
		}
		r.wrote(at)
	}
}

// Expect readies the tables to be filled.
func (r *Run) Expect() {
	for _, n := range r.of.Relations() {
		dicts := r.env.Program.Relations[n].Dicts
		if r.env.Eager || slices.ContainsFunc(dicts, func(d int) bool { return r.env.Values(d) > runner.SmallTable/2 }) {
			r.env.Tables[n].Expect(func(c int) int { return r.env.Values(dicts[c]) })
		}
	}
}

// Queue adds a job.
func (r *Run) Queue(j runner.Job) { r.jobs = append(r.jobs, j) }

// QueueKey queues the stored facts that have a key, as [store.Delta.QueueKey] does.
func (r *Run) QueueKey(at int, key []uint32) {
	if r.of.Recursive {
		r.targets[at].delta.QueueKey(key)
	}
	r.wrote(at)
}

// Insert stores and queues an inserted fact.
func (r *Run) Insert(at int, f store.Fact) {
	w := r.writer(at)
	r.env.Proofs.Insert(&w, r.of.Reads[at], f)
	w.CompleteIndexes()
	r.wrote(at)
}

func (r *Run) writer(at int) (w store.Writer) {
	r.point(&w, at)
	return w
}

// point makes w a relation's writer. Copying a new one would be a twentieth of a small wave.
func (r *Run) point(w *store.Writer, at int) {
	n := r.of.Reads[at]
	w.Table, w.Delta, w.Ranks = r.env.Tables[n], r.targets[at].delta, r.env.Relations[n].Ranks
	w.Log, w.Widening, w.UnreadFrom = nil, nil, 0
	if len(r.of.Waves[at]) == 0 && r.Router != nil {
		w.Delta = nil // no rule of the shard reads it
	}
	if w.Ranks != nil && r.ranksWaves && w.HoldsSets() {
		w.Ranks = nil
	}
	if stored := r.env.Relations[n]; stored.Table == w.Table {
		w.Log = stored.Log
	}
}

// wrote notes that a relation may have changed.
func (r *Run) wrote(at int) {
	t := &r.targets[at]
	if !t.written {
		t.written, r.written = true, append(r.written, at)
	}
	if t.delta != nil && t.delta.Len() > 0 {
		r.scheduler.Offer(at)
	}
}

// Advance does the waiting work until there is none, or the goal, which may be nil, is reached.
func (r *Run) Advance(goal *schedule.Goal) (reached bool) {
	defer r.suspend()
	for _, at := range r.written {
		r.wrote(at) // a job that was stopped has not offered its conclusions
	}
	fresh := r.next < len(r.jobs)
	if r.wave.Instance != nil {
		r.runWave()
	}
	for ; r.next < len(r.jobs); r.next++ {
		r.run(&r.jobs[r.next], nil)
	}
	clear(r.jobs)
	if r.jobs, r.next = r.jobs[:0], 0; r.scheduler == nil {
		for r.wait() {
		}
		r.rest()
		return false
	}
	ranks := r.env.Relations[r.of.Reads[0]].Ranks
	if ranks != nil && r.of.Linear && !r.of.Shifts {
		r.unreadFrom = uint32(*ranks.Clock) + 1
	}
	r.runWave()
	if fresh || goal != nil || r.aimed {
		r.aim(goal)
	}
	for goal == nil || goal.Open() || !r.found(goal) {
		if !r.scheduler.Next(&r.scheduled) {
			if r.wait() {
				continue
			}
			r.rest()
			return false
		}
		if ranks != nil && r.scheduled.At >= 0 {
			r.noteWave(r.scheduled.At, r.scheduled.Feed.Items)
		}
		if r.aimed && r.scheduler.Final(&r.scheduled) {
			break
		}
		r.runWave()
		if r.tidy(); r.Watcher != nil {
			r.Watcher.Look()
		}
	}
	return true
}

// noteWave tells the ranks which facts are about to be read.
func (r *Run) noteWave(at int, tasks []uint32) {
	switch ranks, delta := r.env.Relations[r.of.Reads[at]].Ranks, r.targets[at].delta; {
	case r.ranksWaves && delta.Table.HoldsSets():
		ranks.RankWave(delta, tasks)
	case r.unreadFrom != 0 && delta.Table.Kind != store.Plain:
		ranks.InWave(tasks)
	}
}

// RanksWaves reports whether facts are waiting that have no rank yet, so that a job on them would spoil the ranks.
func (r *Run) RanksWaves() bool { return r.ranksWaves }

// aim tells the scheduler of a goal whose value may be final early. The matches that are already
// stored are queued, so that they are taken after whatever could still improve them.
func (r *Run) aim(goal *schedule.Goal) {
	if r.aimed = goal != nil && goal.Open() && r.of.Finality != nil; !r.aimed {
		r.scheduler.Resume(nil)
		return
	}
	r.scheduler.Resume(goal)
	delta := r.targets[goal.At].delta
	delta.Table.CompleteIndexes()
	goal.Each(delta.Table, func(f store.Fact) bool { delta.QueueRow(f.At); return true })
	r.wrote(goal.At)
}

func (r *Run) found(goal *schedule.Goal) bool {
	t := r.env.Tables[r.of.Reads[goal.At]]
	t.CompleteIndexes()
	return goal.In(t)
}

// runWave runs the entries that are left of the last wave.
func (r *Run) runWave() {
	for s := &r.scheduled; len(s.Entries) > 0; s.Entries, r.wave.Instance, r.wave.Done = s.Entries[1:], nil, 0 {
		r.wave.Entry, r.wave.Feed = s.Entries[0], s.Feed
		r.run(&r.wave, s.Observer)
	}
}

// run does what is left of a job.
func (r *Run) run(j *runner.Job, observer exec.Sink) {
	env, at := r.env, j.Entry.Of.At
	if !env.Begin(j) {
		return
	}
	r.sink.env, r.sink.rule, r.sink.within, r.sink.observer, r.sink.router = env, j.Entry.Of, j.Within, observer, r.Router
	r.point(&r.sink.Writer, at)
	// Where values only shift, one that improves takes all that came of it along.
	if r.of.Shifts {
		r.sink.UnreadFrom = 1
	} else if j == &r.wave {
		r.sink.UnreadFrom = r.unreadFrom
	}
	// Only the work that a recursion makes for itself is widened.
	if t := &r.targets[at]; t.widening != nil && j == &r.wave {
		t.widening.After, r.sink.Widening = env.WidenAfter, t.widening
	}
	r.wrote(at)
	if r.storeUnions(); r.Watcher != nil && env.Coarse(j) && r.Watcher.MaySplit() {
		env.Refine(j)
	}
	for ; !j.Finished(); r.endBatch() {
		switch {
		case j.Entry.Deferred:
			env.Step(j, r.agendas[j.Entry.Of.Agenda].For(j.Entry))
		case r.sink.Equivalence:
			if !j.MidBatch() {
				r.unions.open(&r.sink)
			}
			env.Step(j, &r.unions)
			r.unions.complete = true
			r.storeUnions()
		default:
			env.Step(j, &r.sink)
		}
	}
	r.wrote(at)
}

func (r *Run) storeUnions() {
	if r.unions.complete {
		r.unions.apply(r.env.Worker())
	}
}

// tidy now and then compacts the logs of the relations that are being written, and moves each to
// a grid if it suits one. It must be between waves.
func (r *Run) tidy() {
	const every, leastForGrid = 16, 1024
	least := leastForGrid
	if r.waves++; r.env.Eager {
		least = 0
	} else if r.waves < every*len(r.written) {
		return
	}
	r.waves = 0
	for _, at := range r.written {
		w := r.writer(at)
		if w.Log.Compact(w.Len()); w.Delta != nil && w.SuitsGrid(least) {
			r.scheduler.Recall()
			w.MoveToGrid()
		}
	}
}

// suspend leaves the tables fit to be read, however Advance ends.
func (r *Run) suspend() {
	for _, at := range r.written {
		r.env.Tables[r.of.Reads[at]].CompleteIndexes()
	}
	if r.env.Suspend(&r.wave); r.next < len(r.jobs) {
		r.env.Suspend(&r.jobs[r.next])
	}
	r.env.StopClock()
}

// rest gives back what only solving needs.
func (r *Run) rest() {
	if r.Wait != nil {
		return // its tables are about to be gathered
	}
	for _, at := range r.written {
		t, table := &r.targets[at], r.env.Tables[r.of.Reads[at]]
		table.CompleteIndexes()
		// The stratum has acted on its own changes so far, and will read only later ones.
		r.env.Relations[r.of.Reads[at]].Log.Seal()
		if table.Recycle(); t.delta != nil {
			t.delta.Rest()
		}
		t.written = false
	}
	if r.written, r.aimed, r.ranksWaves = r.written[:0], false, false; r.scheduler != nil {
		r.scheduler.Rest()
	}
	if cap(r.scheduled.Feed.Items) > 4*exec.BatchSize || r.unions.large() {
		r.scheduled, r.wave, r.unions = schedule.Wave{}, runner.Job{}, unions{}
	}
}
