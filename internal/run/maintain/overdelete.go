package maintain

import (
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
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
	allowed      func() int
	limit, spent int
	key          []uint32
	widening     func(at int) *store.Widening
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

// place is what has been found in one relation.
type place struct {
	at                int
	suspects, deleted keyList
	// spared is by suspect. For a lattice, support has what the sparing derivations come to instead.
	spared  []bool
	support *store.Table
	// lost, for a front outside any recursion, is the conclusions that it lost. Only facts at or
	// below those leave, or can come in their place.
	lost *store.Table
	// members has those of an equivalence that were deleted.
	members ids.Keys
	// removed counts the deleted keys that have left the table.
	removed int
	used    bool
}

// keyList is a set of keys in the order of their numbers.
type keyList struct {
	ids.Keys
	rows store.Rows
}

func (l *keyList) add(key []uint32) (fresh bool) {
	if _, fresh = l.Add(key); fresh {
		l.rows.Add(store.Fact{Key: key})
	}
	return fresh
}

func (l *keyList) clear() {
	l.Clear()
	l.rows.Clear()
}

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
	w := o.Runner.Worker(0)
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
	out.Each(&w.Scratch, func(f store.Fact) {
		switch w.Work += lookWork; {
		case o.step == checking:
			o.support(rule, f, out.Evidence)
		case o.restsOn(rule, f, out.Evidence):
			w.Work += suspectWork
			o.suspect(rule.At, f)
		}
	})
}

func (o *Overdeletion) place(at int) *place {
	p := o.places[at]
	if p == nil {
		width := o.table(at).Keys
		if o.table(at).Equivalence {
			width = 1
		}
		p = &place{at: at, members: ids.NewKeys(1, ids.Auto), suspects: keyList{Keys: ids.NewKeys(width, ids.Auto)}, deleted: keyList{Keys: ids.NewKeys(o.table(at).Keys, ids.Auto)}}
		o.places[at] = p
	}
	if !p.used {
		p.used, o.used = true, append(o.used, p)
		o.logged = append(o.logged, [2]int{at, o.relation(at).Log.Tail()})
	}
	return p
}

// suspect notes a key. Of an equivalence it notes the block, by its leader.
func (o *Overdeletion) suspect(at int, f store.Fact) {
	p, t, key := o.place(at), o.table(at), f.Key
	switch {
	case t.Equivalence:
		if key = []uint32{t.Leader(key[0])}; key[0] == vec.None || p.members.Find(key) != vec.None {
			return
		}
	case p.deleted.Find(key) != vec.None:
		return
	case t.Chained() && !o.Recursive && o.Proofs == nil:
		if p.lost == nil {
			p.lost = t.Emptied()
		}
		(&store.Writer{Table: p.lost}).Put(f)
	}
	if p.suspects.add(key) && p.suspects.Len() == 1 {
		o.suspected = append(o.suspected, p)
	}
}

// doom gives up the suspects that were not spared, and makes the jobs that trace them.
func (o *Overdeletion) doom() {
	for _, p := range o.suspected {
		for f := range p.suspects.rows.Each {
			if t := o.table(p.at); t.Equivalence {
				o.doomBlock(p, t, f.Key[0])
			} else if !o.spared(p, f) {
				p.deleted.add(f.Key)
			}
		}
		p.suspects.clear()
		all := &p.deleted.rows
		if all.N == p.removed {
			continue
		}
		o.Runner.Worker(0).Work += deleteWork * (all.N - p.removed)
		doomed := store.Rows{N: all.N - p.removed, Keys: all.Keys[p.removed*o.table(p.at).Keys:]}
		for _, use := range o.Uses[p.at] {
			o.jobs = append(o.jobs, runner.OnKeys(o.tracing(use), &doomed))
		}
		o.doomed = append(o.doomed, p)
	}
	o.step, o.suspected = tracing, o.suspected[:0]
}

// doomBlock gives up a whole block, since union-find cannot be undone in part.
func (o *Overdeletion) doomBlock(p *place, t *store.Table, leader uint32) {
	key := []uint32{leader, leader}
	if n := t.CountKeys(store.ByLeader, key); 2*n >= t.Len() && deleteWork*n > o.allowed() {
		panic(tooCostly{})
	}
	t.Match(store.ByLeader, key, func(f store.Fact) bool {
		p.deleted.add(f.Key)
		p.members.Add(f.Key[:1])
		return true
	})
}

// remove takes out the keys that have been traced. What was inserted under them comes back at once.
func (o *Overdeletion) remove() {
	for _, p := range o.doomed {
		n, stored := o.Reads[p.at], o.relation(p.at)
		w, from := stored.Writer(), p.removed
		// An equivalence's derivations and inserted pairs go by their first member.
		width := w.Keys
		if w.Widening = o.widening(p.at); w.Equivalence {
			width = 1
		}
		for ; p.removed < p.deleted.Len(); p.removed++ {
			key := p.deleted.rows.Fact(p.removed).Key
			if o.Proofs.Forget(n, key[:width]); p.lost == nil {
				w.RemoveKey(key)
			} else {
				p.lost.Match(store.All(len(key)), key, func(f store.Fact) bool { w.RemoveBelow(f); return true })
			}
		}
		for w = stored.Writer(); from < p.removed; from++ {
			stored.EachInserted(p.deleted.rows.Fact(from).Key[:width], func(f store.Fact) {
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
		t, keys := o.table(p.at), p.deleted.rows.Clone()
		for f := range p.deleted.rows.Each {
			if t.Equivalence {
				keys.Keys[f.At], keys.Keys = f.Key[0], keys.Keys[:keys.N]
				f.Key = []uint32{f.Key[0], t.Leader(f.Key[0])}
			}
			q.QueueKey(p.at, f.Key)
		}
		for _, rule := range o.Concluders[p.at] {
			// The check has looked at every derivation from outside the recursion.
			if keys.N > 0 && !(t.Kind == store.Plain && o.checks(t) && rule.Witnessed && rule.Witnesses == nil) {
				j := runner.OnKeys(rule.Heads, &keys)
				j.Within = p.lost
				q.Queue(j)
			}
		}
	}
	o.end()
}

// deleted reports whether a key, or for an equivalence its member, was deleted.
func (o *Overdeletion) deleted(at int, key []uint32) bool {
	p := o.places[at]
	if p == nil || !o.table(at).Equivalence {
		return p != nil && p.deleted.Find(key) != vec.None
	}
	return p.members.Find(key[:1]) != vec.None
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
		p.suspects.clear()
		p.deleted.clear()
		p.members.Clear()
		p.support, p.lost, p.removed, p.used = nil, nil, 0, false
	}
	o.changes, o.jobs, o.suspected, o.doomed, o.used = nil, nil, o.suspected[:0], o.doomed[:0], o.used[:0]
}
