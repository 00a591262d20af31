package maintain

import (
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Overdeletion takes out every key that may rest on something now gone, whole, so that facts
// in a cycle cannot keep each other alive and a lattice value falls back to its next best.
// Whatever still concludes those keys is then run again.
//
// The first suspects are the conclusions of the instances that were lost. Then, round by round,
// it checks the suspects, spares those with support that cannot rest on them, finds the next
// suspects among the conclusions of the rest, and removes that rest. With ranks such support
// is any derivation from facts of lower rank; without, only one from outside the recursion.
type Overdeletion struct {
	*Env
	changes []Change
	step    step
	jobs    jobs
	places  []*place // nil until something is found there
	// suspected lists the places that have suspects, doomed those with keys that are being
	// traced, and used all that have had either.
	suspected, doomed, used []*place
	// allowed returns how much work it may do, and spent is what it has done before this call.
	allowed            func() int
	limit, spent       int
	key, from, to, ids []uint32
	widening           func(at int) *store.Widening
	// logged has, for each place that the last removal used, where its log then ended.
	logged [][2]int
}

type step uint8

const (
	losing step = iota
	checking
	tracing
)

// Work is counted in bindings. Looking at a fact on its own, and removing it, cost as much as these many.
const (
	lookWork, suspectWork, deleteWork = 3, 6, 20
	// LeastWork is always allowed.
	LeastWork = 1 << 13
)

// NewOverdeletion returns one for a stratum, to be used for one removal after another. Allowed
// is asked for its budget of work once it has done [LeastWork].
func NewOverdeletion(e *Env, allowed func() int, widening func(at int) *store.Widening) *Overdeletion {
	return &Overdeletion{Env: e, places: make([]*place, e.Own), allowed: allowed, widening: widening}
}

// Begin starts from the jobs that [Env.Losses] gave for the changes, and from the facts that
// have been retracted from the stratum's own relations.
func (o *Overdeletion) Begin(changes []Change, losses []runner.Job) {
	o.changes, o.jobs, o.step, o.limit, o.spent = changes, losses, losing, LeastWork, 0
	o.logged = o.logged[:0]
	for _, c := range changes {
		if stored := o.relation(c.At); c.At < o.Own {
			for f := range stored.Retracted.Each {
				if o.Proofs != nil || o.mayRestOn(c.At, f) {
					o.suspect(c.At, f)
				}
			}
			stored.Retracted.Clear()
		}
	}
}

// tooCostly is the panic that ends an overdeletion from inside a pipeline.
type tooCostly struct{}

// Advance goes on until it is done, or reports false once rebuilding is the cheaper way.
//
// It also does so on an error. Past its first step it joins facts that are on their way out with
// ones that have just come, and an error from those is not the program's.
func (o *Overdeletion) Advance() (done bool) {
	w := o.Runner.Worker()
	onPoll, start := w.OnPoll, w.Work-o.spent
	w.OnPoll = func() {
		if o.charge(w.Work - start); onPoll != nil {
			onPoll()
		}
	}
	defer func() {
		w.OnPoll, o.spent = onPoll, w.Work-start
		if pause, ok := recover().(exec.Pause); ok {
			panic(pause)
		}
	}()
	if o.step == losing {
		o.runBefore(o.changes, &o.jobs, o)
		o.beginCheck()
	}
	for len(o.suspected)+len(o.doomed) > 0 {
		if o.run(&o.jobs, o); o.step == checking {
			o.doom()
		} else {
			o.remove()
			o.beginCheck()
		}
		o.charge(w.Work - start)
	}
	return true
}

// charge ends the overdeletion if the work is more than is allowed.
func (o *Overdeletion) charge(work int) {
	if work > o.limit {
		if o.limit = max(o.limit, o.allowed()); work > o.limit {
			panic(tooCostly{})
		}
	}
}

// Take implements [exec.Sink].
func (o *Overdeletion) Take(w *exec.Worker, out *exec.Output) {
	rule := o.Runner.Running
	// A batch of large sets is too much to go through before the next poll.
	o.charge(lookWork * w.Count(out))
	carried := o.carried(rule)
	out.Each(&w.Scratch, func(f store.Fact) {
		// A carried rule concludes its head without the carried column.
		switch w.Work += lookWork; {
		case len(f.Key) < len(rule.Head.Keys) && o.step == checking:
			o.supportSet(rule, carried, o.instance(rule, carried, f, out.Evidence))
		case len(f.Key) < len(rule.Head.Keys):
			o.traceSet(rule, carried, o.instance(rule, carried, f, out.Evidence), o.jobs[0].Entry.Use.Atom == carried.Carrier.Atom)
		case o.step == checking:
			o.support(rule, f, out.Evidence)
		case o.restsOn(rule, f, out.Evidence):
			w.Work += suspectWork
			o.suspect(rule.At, f)
		}
	})
}

// doom gives up the suspects that were not spared, and makes the jobs that trace them.
func (o *Overdeletion) doom() {
	for _, p := range o.suspected {
		t := o.table(p.at)
		p.suspects, p.leaving, p.suspected = p.leaving, p.suspects, false
		var staying store.Rows
		for f := range p.leaving.Each {
			switch {
			case t.Equivalence:
				o.doomBlock(p, t, f.Key[0])
			case !o.spared(p, f.Key):
				o.doomKey(p, f.Key)
			case t.HoldsSets():
				staying.Add(f)
			}
		}
		// A set is traced by one of its facts, so each must be there.
		for f := range staying.Each {
			(&store.Writer{Table: p.leaving}).RemoveKey(f.Key)
		}
		o.doomed = append(o.doomed, p)
		if p.deleted.N == p.removed {
			continue
		}
		doomed := store.Rows{N: p.deleted.N - p.removed, Keys: p.deleted.Keys[p.removed*t.Keys:]}
		o.Runner.Worker().Work += deleteWork * doomed.N
		for _, use := range o.Uses[p.at] {
			feed := doomed
			if c := o.carried(use.Trace.Of); c != nil && c.Carrier == use {
				feed, _ = p.leaving.OneOfEachSet()
			}
			o.jobs = append(o.jobs, runner.OnKeys(o.tracing(use), &feed))
		}
	}
	o.step, o.suspected = tracing, o.suspected[:0]
}

func (o *Overdeletion) doomKey(p *place, key []uint32) {
	if p.deleted.Add(store.Fact{Key: key}); o.relation(p.at).Base != nil || o.table(p.at).Kind != store.Plain {
		p.gone.Add(key[:o.width(p.at)])
	}
}

// doomBlock gives up a whole block, since union-find cannot be undone in part.
func (o *Overdeletion) doomBlock(p *place, t *store.Table, leader uint32) {
	key := []uint32{leader, leader}
	if n := t.CountKeys(store.ByLeader, key); 2*n >= t.Len() && deleteWork*n > o.allowed() {
		panic(tooCostly{})
	}
	t.Match(store.ByLeader, key, func(f store.Fact) bool { o.doomKey(p, f.Key); return true })
}

// remove takes out the keys that have been traced. What was inserted under them comes back at once.
func (o *Overdeletion) remove() {
	for _, p := range o.doomed {
		n, stored := o.Reads[p.at], o.relation(p.at)
		w, from := stored.Writer(), p.removed
		width := o.width(p.at)
		p.leaving = cleared(p.leaving)
		for w.Widening = o.widening(p.at); p.removed < p.deleted.N; p.removed++ {
			key := p.deleted.Fact(p.removed).Key
			if o.Proofs.Forget(n, key[:width]); p.lost == nil {
				w.RemoveKey(key)
			} else {
				p.lost.Match(store.All(len(key)), key, func(f store.Fact) bool { w.RemoveBelow(f); return true })
			}
		}
		for w = stored.Writer(); stored.Base != nil && from < p.removed; from++ {
			stored.EachInserted(p.deleted.Fact(from).Key[:width], func(f store.Fact) {
				if p.lost == nil || p.lost.Implies(f) {
					o.Proofs.Insert(&w, n, f)
				}
			})
		}
	}
	o.doomed = o.doomed[:0]
}

// Queue takes the work of bringing a stratum to its fixed point again.
type Queue interface {
	Queue(runner.Job)
	QueueKey(at int, key []uint32)
}

// Rederive queues what may still conclude the deleted keys, and the facts that were inserted
// under them or, as the changes say, elsewhere. It ends the overdeletion.
func (o *Overdeletion) Rederive(q Queue) {
	for _, c := range o.changes {
		for i := 0; c.At < o.Own && i < c.Plus.N; i++ {
			if key := c.Plus.Fact(i).Key; !o.deleted(c.At, key) {
				q.QueueKey(c.At, key)
			}
		}
	}
	for _, p := range o.used {
		t, keys := o.table(p.at), p.deleted.Clone()
		for f := range p.deleted.Each {
			if t.Equivalence {
				keys.Keys[f.At], keys.Keys = f.Key[0], keys.Keys[:keys.N]
				f.Key = []uint32{f.Key[0], t.Leader(f.Key[0])}
			}
			if o.relation(p.at).Base != nil {
				q.QueueKey(p.at, f.Key)
			}
		}
		for _, rule := range o.Concluders[p.at] {
			// The check has looked at every derivation from outside the recursion.
			if checked := t.Kind == store.Plain && o.checks(t) && rule.Witnessed && rule.Witnesses == nil; keys.N > 0 && !checked {
				j := runner.OnKeys(rule.Heads, &keys)
				j.Within = p.lost
				q.Queue(j)
			}
		}
	}
	o.end()
}

// deleted reports whether a key that may be in the table was deleted.
func (o *Overdeletion) deleted(at int, key []uint32) bool {
	p := o.places[at]
	return p != nil && p.gone.Find(key[:o.width(at)]) != vec.None
}

// Changed counts the facts that the last removal changed in the end.
func (o *Overdeletion) Changed() (n int) {
	for _, from := range o.logged {
		net := o.relation(from[0]).Log.Read(from[1])
		n += net.Len()
	}
	return n
}

// end forgets what has been found.
func (o *Overdeletion) end() {
	for _, p := range o.used {
		p.deleted.Clear()
		p.gone.Clear()
		p.support, p.lost, p.removed, p.used = nil, nil, 0, false
	}
	o.changes, o.jobs, o.suspected, o.doomed, o.used = nil, nil, o.suspected[:0], o.doomed[:0], o.used[:0]
}
