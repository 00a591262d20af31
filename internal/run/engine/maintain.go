package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
)

// maintain queues the work that the changes in the logs call for, and reports
// false if it is better to rebuild the stratum.
//
// Removals go by delete and rederive. With the tables moved back to the state
// that the stratum last saw, the rules trace every key that may rest on
// something now gone. Those keys are taken out whole, and whatever still
// concludes them is run again. So facts in a cycle cannot keep each other alive,
// and a lattice value falls back to its next best.
func (st *stratum) maintain() bool {
	st.changes = st.changes[:0]
	for at, cursor := range st.cursors {
		table := st.own(at).Table
		st.changes = append(st.changes, table.Net(&table.Log, cursor))
	}
	defer clear(st.changes)
	for at := range st.Own {
		st.own(at).Table.History.Quiet = false
	}
	var doomed *tracer
	if losses := st.triggered(nil, false); len(losses) > 0 || st.anyRetracted() {
		if st.phase == running || st.Rebuilds {
			return false
		}
		if doomed = st.trace(losses); doomed == nil {
			return false
		}
		doomed.remove()
	}
	for at := range st.Own {
		if table := st.own(at).Table; st.phase == settled && st.Recursive {
			for f := range st.changes[at].Plus.Each {
				table.QueueKey(f.Key)
			}
			table.Queueing = true
		}
	}
	if doomed != nil {
		doomed.rederive()
	}
	st.jobs = st.triggered(st.jobs, true)
	return true
}

func (st *stratum) anyRetracted() bool {
	return slices.ContainsFunc(st.Stratum.Relations(), func(n int) bool { return st.relations[n].retracted.N > 0 })
}

// triggered appends a job for each change in a finished relation that can add
// conclusions, or else for each that can remove some.
func (st *stratum) triggered(jobs []job, gains bool) []job {
	for _, r := range st.Rules {
		for _, use := range r.Uses {
			if use.Read < st.Own {
				continue
			}
			entry, with, against := use.Keys, &st.changes[use.Read].Plus, &st.changes[use.Read].Minus
			if !gains {
				entry, with, against = use.Trace, against, with
			}
			if use.Positive && with.N > 0 {
				jobs = append(jobs, job{entry: entry, feed: tuples(with)})
			}
			if use.Negative && against.N > 0 {
				jobs = append(jobs, job{entry: entry, feed: tuples(against)})
			}
		}
	}
	return jobs
}

// tracer collects the keys that may have lost their support.
type tracer struct {
	*stratum
	seen []ids.Keys
	keys []store.Rows
	rule *program.Rule // the one being traced
	left int           // how many more keys are worth tracing
}

// trace returns the doomed keys, or nil if they are too many. Tracing, removing
// and rederiving a fact costs several times as much as deriving it.
func (st *stratum) trace(losses []job) *tracer {
	const always, share = 256, 4
	t := &tracer{stratum: st, seen: make([]ids.Keys, st.Own), keys: make([]store.Rows, st.Own), left: always}
	for at := range st.Own {
		r := st.own(at)
		t.seen[at] = ids.NewKeys(r.Decl.Keys, ids.Auto)
		t.left += r.Table.Len() / share
		for f := range r.retracted.Each {
			if st.proofs != nil || r.Table.MayRestOn(f) {
				t.doom(at, f.Key)
			}
		}
	}
	st.rewind(true)
	defer st.rewind(false)
	for traced := make([]int, st.Own); ; losses = losses[1:] {
		if len(losses) == 0 {
			losses = t.consequences(traced)
		}
		if len(losses) == 0 {
			return t
		}
		if !t.run(&losses[0]) {
			return nil
		}
	}
}

// rewind moves the tables back to where the cursors stand, or forward again.
func (st *stratum) rewind(back bool) {
	for at := range st.changes {
		out, in := &st.changes[at].Minus, &st.changes[at].Plus
		if back {
			out, in = in, out
		}
		st.own(at).Table.Exchange(out, in)
	}
	st.world.State++
}

// consequences returns the jobs for the doomed keys past those already traced.
func (t *tracer) consequences(traced []int) (jobs []job) {
	for _, r := range t.Rules {
		for _, use := range r.Uses {
			if use.Read < t.Own && traced[use.Read] < t.keys[use.Read].N {
				fresh := t.keys[use.Read].From(traced[use.Read])
				jobs = append(jobs, job{entry: use.Trace, feed: tuples(&fresh)})
			}
		}
	}
	for at := range traced {
		traced[at] = t.keys[at].N
	}
	return jobs
}

func (t *tracer) run(j *job) bool {
	t.rule, t.call.running = j.entry.Of, j.entry.Of
	if t.idle(j.entry) {
		return true
	}
	pipeline := t.pipeline(t.instance(j.entry), 0)
	pipeline.Sink = t
	t.world.Feed++
	for from := 0; from < j.feed.N && t.left >= 0; from += exec.BatchSize {
		t.workers[0].Poll()
		pipeline.Run(&j.feed, from, min(j.feed.N, from+exec.BatchSize))
	}
	return t.left >= 0
}

// Take dooms the keys of conclusions that held in the old state.
func (t *tracer) Take(w *exec.Worker, out *exec.Output) {
	at := slices.Index(t.Reads, t.rule.Head.Rel)
	table := t.own(at).Table
	eachFact(w, table, out, func(f store.Fact) {
		if t.tick(); t.left >= 0 && (table.MayRestOn(f) || t.proofs != nil && t.proofs.Cites(t.rule.Rule, f, out.Evidence)) {
			t.doom(at, f.Key)
		}
	})
}

func (t *tracer) doom(at int, key []uint32) {
	if _, fresh := t.seen[at].Add(key); fresh {
		t.keys[at].Add(store.Fact{Key: key})
		t.left--
	}
}

func (t *tracer) remove() {
	for at := range t.keys {
		r := t.own(at)
		for f := range t.keys[at].Each {
			t.tick()
			if r.Table.RemoveKey(f.Key); t.proofs != nil {
				t.proofs.Forget(r.number, f.Key)
			}
		}
		r.retracted.Clear()
	}
}

func (t *tracer) rederive() {
	for at := range t.keys {
		for f := range t.keys[at].Each {
			t.tick()
			t.own(at).restore(f.Key)
		}
	}
	t.call.facts = t.facts()
	for _, r := range t.Rules {
		if keys := &t.keys[slices.Index(t.Reads, r.Head.Rel)]; keys.N > 0 {
			t.jobs = append(t.jobs, job{entry: r.Heads, feed: tuples(keys)})
		}
	}
}
