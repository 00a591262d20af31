package flow

import (
	"cmp"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
)

// State is all that the workflow knows between rounds, and so what it continues as new with.
// It begins as a Job, with Stats.Strata and the Stats.Facts of the inputs.
type State struct {
	Round
	Stats Stats
	// Plan is nil between strata.
	Plan *Stratum
	// Awake is the shards that have a task in the coming round.
	Awake    batch.Shards
	Progress []Shard
	Placement
}

// Shard is how far a shard has got.
type Shard struct {
	Previous int
	Facts    int64
}

const (
	// Attempts ends a step that kills every worker that takes it, or a bucket that has been away for some ten minutes.
	Attempts = 30
	// A step may take any time, as long as it sends heartbeats.
	forever = 365 * 24 * time.Hour
	// mostEvents is the length of history at which a server suggests continuing as new, unless it is set otherwise.
	mostEvents = 4096
)

var retries = &temporal.RetryPolicy{InitialInterval: 100 * time.Millisecond, MaximumInterval: 30 * time.Second, MaximumAttempts: Attempts}

// Solve is the workflow.
func Solve(ctx workflow.Context, s State) error {
	if err := workflow.SetQueryHandler(ctx, Query, func() (Stats, error) { return s.Stats, nil }); err != nil {
		return err
	}
	ctx = workflow.WithLocalActivityOptions(ctx, workflow.LocalActivityOptions{StartToCloseTimeout: 10 * time.Minute, RetryPolicy: retries})
	for s.Stats.Finished < s.Stats.Strata {
		next := s.round
		if s.Plan == nil {
			next = s.prepare
		}
		if err := next(ctx); err != nil {
			return err
		}
		if info := workflow.GetInfo(ctx); info.GetContinueAsNewSuggested() || info.GetCurrentHistoryLength() > mostEvents {
			return workflow.NewContinueAsNewError(ctx, Workflow, s)
		}
	}
	return workflow.ExecuteLocalActivity(ctx, Conclude, s.Job, s.Stats).Get(ctx, nil)
}

// prepare begins the next stratum.
func (s *State) prepare(ctx workflow.Context) error {
	s.Round = Round{Job: s.Job, Stratum: s.Stats.Finished}
	var plan Stratum
	if err := workflow.ExecuteLocalActivity(ctx, Prepare, s.Round).Get(ctx, &plan); err != nil {
		return err
	}
	if s.Stats.Rule = plan.Rule; plan.Solved {
		s.Stats.Facts += plan.Facts
		s.Stats.Finished++
		return nil
	}
	s.Plan, s.Awake, s.Progress = &plan, plan.Movers, make([]Shard, s.Shards)
	s.reset(s.Shards)
	return nil
}

// round runs the tasks of a round side by side, and commits it once all have replied.
func (s *State) round(ctx workflow.Context) error {
	if s.Phase == Advance && s.Number > 1 {
		s.callRoll(ctx, s.Timeout)
		s.balance()
	}
	replies, err := s.runTasks(ctx)
	if err != nil {
		return err
	}
	if len(replies) > 0 {
		if err := workflow.ExecuteLocalActivity(ctx, Commit, s.Round, replies).Get(ctx, nil); err != nil {
			return err
		}
		s.Stats.Rounds++
	}
	s.Number, s.Awake = s.Number+1, nil
	for _, reply := range replies {
		s.Awake.AddAll(reply.Output.To)
	}
	switch {
	case s.Phase == Finish:
		s.Plan, s.Progress = nil, nil
		s.Stats.Finished++
	case s.Phase == Move && s.Plan.Sends:
		s.Phase, s.Awake = Advance, every(s.Plan.Shards)
	case !s.Plan.Exchange || s.Awake == nil:
		s.Phase, s.Awake = Finish, every(s.Plan.Shards)
	}
	return nil
}

func every(n int) (shards batch.Shards) {
	for shard := range n {
		shards.Add(shard)
	}
	return shards
}

// runTasks returns the replies in the order of the shards, or the first error.
func (s *State) runTasks(ctx workflow.Context) (replies []Reply, failed error) {
	ctx, cancel := workflow.WithCancel(ctx)
	var tasks []Task
	for shard := range s.Shards {
		if s.Awake.Has(shard) {
			tasks = append(tasks, s.task(shard))
		}
	}
	replies, holdings := make([]Reply, len(tasks)), s.holdings()
	pending := len(tasks)
	for i, task := range tasks {
		queue := s.Homes[task.Shard].Queue
		task.Holds = holdings[queue]
		workflow.Go(ctx, func(ctx workflow.Context) {
			err := s.runTask(ctx, task, queue, &replies[i])
			if pending--; err == nil {
				err = s.count(task.Shard, &replies[i])
			}
			failed = cmp.Or(failed, err)
		})
	}
	err := workflow.Await(ctx, func() bool { return pending == 0 || failed != nil })
	cancel()
	return replies, cmp.Or(err, failed)
}

// task gives the shard all that is left of the budgets, since any one shard may need it.
func (s *State) task(shard int) Task {
	t := Task{Round: s.Round, Shard: shard, Previous: s.Progress[shard].Previous, Updates: -1, Facts: -1}
	if s.MaxUpdates >= 0 {
		t.Updates = s.MaxUpdates - s.Stats.Updates
	}
	if s.MaxFacts >= 0 {
		t.Facts = max(0, s.MaxFacts-s.Stats.Facts) + s.Progress[shard].Facts
	}
	return t
}

// runTask tries the worker that has the shard, if any does, and then whichever is free.
func (s *State) runTask(ctx workflow.Context, task Task, queue string, reply *Reply) error {
	options := workflow.ActivityOptions{StartToCloseTimeout: forever, HeartbeatTimeout: s.Timeout, RetryPolicy: retries}
	if queue != "" {
		// A worker starts what is in its own queue at once, however busy it is, so only a lost one is late.
		once := options
		once.TaskQueue, once.ScheduleToStartTimeout, once.RetryPolicy = queue, s.Timeout, &temporal.RetryPolicy{MaximumAttempts: 1}
		err := workflow.ExecuteActivity(workflow.WithActivityOptions(ctx, once), Step, task).Get(ctx, reply)
		if err == nil || failure.Final(err) || ctx.Err() != nil {
			return err
		}
		if temporal.IsTimeoutError(err) {
			s.lose(queue)
		}
	}
	task.Holds = nil
	err := workflow.ExecuteActivity(workflow.WithActivityOptions(ctx, options), Step, task).Get(ctx, reply)
	if err == nil || failure.Final(err) || ctx.Err() != nil {
		return err
	}
	return failure.Exhausted(err, "shard %d of %s failed %d times; if workers run out of memory, load the run again with more Shards",
		task.Shard, s.Plan.Relations, Attempts)
}

// count takes note of a reply, and returns an error if it passes a budget.
func (s *State) count(shard int, reply *Reply) error {
	s.Stats.Steps++
	s.Stats.Sent += reply.Output.Facts
	s.Stats.Bytes += reply.Output.Bytes
	if s.Phase == Move {
		return nil
	}
	if s.Phase == Advance {
		s.settle(shard, reply)
	}
	if reply.Rebuilt {
		s.Stats.Rebuilds++
	}
	s.Stats.Updates += reply.Updates
	s.Stats.Facts += reply.Facts - s.Progress[shard].Facts
	s.Progress[shard] = Shard{s.Number, reply.Facts}
	switch {
	case s.MaxUpdates >= 0 && s.Stats.Updates > s.MaxUpdates:
		return failure.Send(s.UpdatesSpent(s.Plan.Relations))
	case s.MaxFacts >= 0 && s.Stats.Facts > s.MaxFacts && reply.Updates > 0:
		return failure.Send(s.FactsSpent(s.Plan.Relations))
	}
	return nil
}

// UpdatesSpent is the error for relations that need more updates than the job allows.
func (j Job) UpdatesSpent(relations string) error {
	return fault.New(fault.ErrLimit,
		"%s was still growing after %d updates; raise MaxUpdates, or look for a rule that improves on itself for ever", relations, j.MaxUpdates)
}

// FactsSpent is the error for relations that need more facts than the job allows.
func (j Job) FactsSpent(relations string) error {
	return fault.New(fault.ErrLimit,
		"%s was still growing when the run held %d facts; raise MaxFacts, or look for a rule that makes new values for ever", relations, j.MaxFacts)
}
