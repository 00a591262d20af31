package runner

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
)

// Coarse reports whether a job has just begun to scan a few huge groups, and so could not be divided.
func (r *Runner) Coarse(j *Job) bool {
	const few = 64
	if j.Entry.Start != plan.Whole || j.Done > 0 || j.MidBatch() || j.Feed.N >= few {
		return false
	}
	first, rule := &j.Instance.Plan.Ops[0], j.Entry.Of
	// A set that passes through the plan whole is quicker so.
	if first.Kind != plan.FeedScan || !slices.ContainsFunc(j.Instance.Plan.Ops, func(op plan.Op) bool {
		return op.Kind == plan.Expand && op.In[0] == first.Out[len(first.Out)-1]
	}) {
		return false
	}
	n := r.Tables[first.Rel].Len()
	return (n >= 4*exec.BatchSize || rule.Calls && n > 2*FirstBatch) && n >= 4*j.Feed.N && rule.Laborious()
}

// Refine turns such a job into one with a task for each fact.
func (r *Runner) Refine(j *Job) {
	first, rule := &j.Instance.Plan.Ops[0], j.Entry.Of
	table := r.Tables[first.Rel]
	facts := store.Rows{Keys: make([]uint32, 0, table.Len()*table.Keys)}
	for f := range table.Each {
		facts.Add(f)
	}
	*j = OnKeys(rule.Uses[slices.IndexFunc(rule.Uses, func(use *program.Use) bool { return use.Atom == first.Item })].Keys, &facts)
	r.Begin(j)
}

// Divide returns a job for each of at most n runners that have the same finished tables. Together
// they find every instance of a rule that does not recur. A task that decides the given key column of the
// head goes to the runner that owners names for that id, so that its conclusions need not be sent.
func (r *Runner) Divide(rule *program.Rule, n, column int, owners func(dict int, ids, runners []uint32)) (jobs []Job) {
	whole := Job{Entry: rule.Whole}
	if !r.Begin(&whole) {
		return nil
	}
	if whole.plan = whole.Instance.Plan; whole.plan.Ops[0].Kind == plan.FeedTuples {
		return []Job{{Entry: whole.Entry}}
	}
	var feeds []exec.Feed
	if r.Coarse(&whole) {
		r.Refine(&whole)
	} else if ids := r.decided(&whole, column); ids != nil {
		owners(r.Program.Relations[rule.Head.Rel].Dicts[column], ids, ids)
		feeds = byOwner(whole.Feed, ids, n)
	}
	if feeds == nil {
		feeds = deal(whole.Feed, n)
	}
	for _, feed := range feeds {
		jobs = append(jobs, Job{Entry: whole.Entry, Feed: feed, plan: whole.plan})
	}
	return jobs
}

// decided returns the id that each task of a scan gives a key column of the head, or nil if it gives it none.
func (r *Runner) decided(j *Job, column int) []uint32 {
	first, head := &j.Instance.Plan.Ops[0], j.Entry.Of.Head
	if first.Kind != plan.FeedScan || column < 0 {
		return nil
	}
	index := r.Tables[first.Rel].Primary
	at := slices.IndexFunc(index.Prefix, func(c int) bool {
		return first.Item.Keys[c] == head.Keys[column] && r.Program.Relations[first.Rel].Dicts[c] == r.Program.Relations[head.Rel].Dicts[column]
	})
	if at < 0 {
		return nil
	}
	ids := make([]uint32, j.Feed.N)
	index.Groups.Column(at, j.Feed.Items, ids)
	return ids
}

// byOwner returns each owner's tasks, or nil if some would have far more than its share.
func byOwner(all exec.Feed, owners []uint32, n int) []exec.Feed {
	feeds, most := make([]exec.Feed, n), all.N/n+all.N/n/8
	for i, task := range all.Items {
		to := &feeds[owners[i]]
		if to.Items == nil {
			to.Items = make([]uint32, 0, most)
		}
		if to.N, to.Items = to.N+1, append(to.Items, task); to.N > most {
			return nil
		}
	}
	return feeds
}

// deal gives short runs of tasks to each of n feeds in turn, so that all get the same mix, and go
// through it in step.
func deal(all exec.Feed, n int) []exec.Feed {
	const longestRun, leastRuns = 64, 256
	if all.N == 0 {
		return nil
	}
	feeds, width, run, turn := make([]exec.Feed, n), len(all.Items)/all.N, max(1, min(longestRun, all.N/(leastRuns*n))), 0
	for tasks := range slices.Chunk(all.Items, run*width) {
		to := &feeds[turn%n]
		if turn++; to.Items == nil {
			to.Items = make([]uint32, 0, len(all.Items)/n+len(tasks))
		}
		to.N, to.Items = to.N+len(tasks)/width, append(to.Items, tasks...)
	}
	return feeds
}

// pinned returns an instance that keeps to a plan.
func (r *Runner) pinned(e *program.Entry, p *plan.Plan) *Instance {
	if in := r.instances[e.Number]; in == nil || in.Plan != p {
		r.instances[e.Number] = &Instance{Entry: e, Tally: Tally{Plan: p}, Batch: FirstBatch, tables: make([]*store.Table, len(e.Of.Relations))}
	}
	r.instances[e.Number].sizes = nil
	return r.instance(e)
}
