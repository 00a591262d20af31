package maintain

import (
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Overdeletion takes out every key that may rest on something now gone, whole, so that facts
// in a cycle cannot keep each other alive and a lattice value falls back to its next best.
// Whatever still concludes those keys is then run again.
//
// It first finds the conclusions of the instances that were lost, with the finished relations
// moved back to the state that the stratum last saw. Then, round by round, it finds the
// conclusions of the keys found last, and removes those keys.
type Overdeletion struct {
	of        *program.Stratum
	runner    *runner.Runner
	relations []*store.Relation
	proofs    *proof.Recorder
	changes   []Change
	// jobs are those of this round, and rewinds says that it is the first.
	jobs    []runner.Job
	rewinds bool
	// deleted has the keys of each place, and those places are in order.
	deleted map[int]*keys
	order   []*keys
	left    int // how many more keys are worth tracing
}

// keys is what has been found in one relation. The first removed are gone, and the rest up to
// traced are being traced.
type keys struct {
	at int
	ids.Keys
	store.Rows
	removed, traced int
}

// Overdelete begins with the jobs that [Losses] gave for the changes, and with the facts that
// have been retracted from the stratum's own relations.
func Overdelete(of *program.Stratum, r *runner.Runner, relations []*store.Relation, proofs *proof.Recorder, changes []Change, losses []runner.Job) *Overdeletion {
	// Tracing, removing and rederiving a fact costs several times as much as deriving it.
	const always, share = 256, 4
	o := &Overdeletion{of: of, runner: r, relations: relations, proofs: proofs, changes: changes, jobs: losses, rewinds: len(losses) > 0, deleted: map[int]*keys{}, left: always}
	for _, n := range of.Relations() {
		o.left += r.Tables[n].Len() / share
	}
	for _, c := range changes {
		if stored := relations[of.Reads[c.At]]; c.At < of.Own {
			for f := range stored.Retracted.Each {
				if proofs != nil || o.mayRestOn(stored.Table, f) {
					o.found(c.At, f.Key)
				}
			}
			stored.Retracted.Clear()
		}
	}
	return o
}

// Advance goes on until it is done, or reports false once rebuilding is the cheaper way.
func (o *Overdeletion) Advance() (done bool) {
	defer o.runner.StopClock()
	if o.rewinds {
		if o.traceLosses(); o.left < 0 {
			return false
		}
	}
	for {
		if o.trace(); o.left < 0 {
			return false
		}
		if !o.nextRound() {
			return true
		}
	}
}

// traceLosses never leaves the tables rewound, so a batch that it is stopped in begins again.
func (o *Overdeletion) traceLosses() {
	o.rewind(true)
	defer o.rewind(false)
	o.runner.Restart(&o.jobs[0])
	o.trace()
	o.rewinds = false
}

// rewind moves the finished relations back to what the stratum last saw, or forward again.
func (o *Overdeletion) rewind(back bool) {
	for i := range o.changes {
		c := &o.changes[i]
		out, in := &c.Minus, &c.Plus
		if back {
			out, in = in, out
		}
		if c.At >= o.of.Own {
			o.runner.Tables[o.of.Reads[c.At]].Exchange(out, in)
		}
	}
	o.runner.State++
}

func (o *Overdeletion) trace() {
	defer func() {
		if len(o.jobs) > 0 {
			o.runner.Suspend(&o.jobs[0])
		}
	}()
	for ; len(o.jobs) > 0 && o.left >= 0; o.jobs = o.jobs[1:] {
		j := &o.jobs[0]
		for more := o.runner.Begin(j); more && !j.Finished() && o.left >= 0; o.runner.Worker(0).Poll() {
			o.runner.Step(j, o)
		}
	}
}

// Take notes the keys of conclusions that rested on something lost.
func (o *Overdeletion) Take(w *exec.Worker, out *exec.Output) {
	rule := o.runner.Running
	table := o.runner.Tables[rule.Head.Rel]
	out.Each(&w.Scratch, func(f store.Fact) {
		if o.left >= 0 && (o.mayRestOn(table, f) || o.proofs != nil && o.proofs.Cites(rule.Rule, f, out.Evidence)) {
			o.found(rule.At, f.Key)
		}
	})
}

// mayRestOn reports whether what is stored under f's key could be less without f. In a
// recursion a value can rest on a lesser one of its own key, as in counting up to a limit.
func (o *Overdeletion) mayRestOn(t *store.Table, f store.Fact) bool {
	if !o.of.Shifts {
		return t.HasKey(f.Key)
	}
	return t.MayRestOn(f)
}

func (o *Overdeletion) found(at int, key []uint32) {
	k := o.deleted[at]
	if k == nil {
		k = &keys{at: at, Keys: ids.NewKeys(len(key), ids.Auto)}
		o.deleted[at], o.order = k, append(o.order, k)
	}
	if _, fresh := k.Keys.Add(key); fresh {
		k.Rows.Add(store.Fact{Key: key})
		o.left--
	}
}

// nextRound removes the keys that have been traced, and makes the jobs for those found since.
// What was inserted under a key comes back at once.
func (o *Overdeletion) nextRound() (more bool) {
	for _, k := range o.order {
		n := o.of.Reads[k.at]
		w := o.relations[n].Writer()
		for ; k.removed < k.traced; k.removed++ {
			key := k.Fact(k.removed).Key
			w.RemoveKey(key)
			o.proofs.Forget(n, key)
			o.relations[n].EachInserted(key, func(f store.Fact) { o.proofs.Insert(&w, n, f) })
		}
		if k.traced < k.N {
			fresh := store.Rows{N: k.N - k.traced, Keys: k.Rows.Keys[k.traced*w.Keys:]}
			for _, use := range o.of.Uses[k.at] {
				o.jobs = append(o.jobs, runner.OnKeys(use.Trace, &fresh))
			}
			k.traced, more = k.N, true
		}
	}
	return more
}

// Queue takes the work of bringing a stratum to its fixed point again.
type Queue interface {
	Queue(runner.Job)
	QueueKey(at int, key []uint32)
}

// Rederive queues what may still conclude the deleted keys, and those that were inserted too.
func (o *Overdeletion) Rederive(q Queue) {
	for _, k := range o.order {
		for f := range k.Each {
			q.QueueKey(k.at, f.Key)
		}
		for _, rule := range o.of.Concluders[k.at] {
			q.Queue(runner.OnKeys(rule.Heads, &k.Rows))
		}
	}
}

// Deleted reports whether a key was deleted. The overdeletion may be nil.
func (o *Overdeletion) Deleted(at int, key []uint32) bool {
	return o != nil && o.deleted[at] != nil && o.deleted[at].Find(key) != vec.None
}
