package step

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
	"github.com/fpop/fpop/solve/cluster/internal/stage"
)

// attempt is one attempt at a task.
type attempt struct {
	flow.Task
	ctx   context.Context
	run   catalog.Run
	key   string // of its blobs
	pulse *pulse
}

func (w *Worker) step(ctx context.Context, t flow.Task, p *pulse) (reply flow.Reply, err error) {
	defer failure.Catch(&err)
	run, err := w.open(t.Job)
	if err != nil {
		return reply, err
	}
	a := attempt{t, ctx, run, run.NewAttempt(t), p}
	s := w.cache.take(t)
	if s == nil {
		plan, sources, err := w.readPlan(a)
		if err != nil {
			return reply, err
		} else if t.Phase == flow.Move {
			reply.Output, err = a.move(plan, sources)
			return reply, err
		}
		s = &cached{Shard: plan.NewShard(t.Shard, t.Shards, t.WidenAfter)}
		if err := a.load(s.Shard, sources); err != nil {
			return reply, err
		}
	}
	if reply.Rebuilt = s.round.Number < t.Previous; reply.Rebuilt {
		// Rules are monotone, so one solve arrives where the earlier steps did. All that it would send has
		// been sent, and sending that again could keep the rounds going for ever.
		_, err := s.Advance(ctx, stage.Step{Updates: -1, Facts: -1, Receive: a.sent(s.Plan, s.round.Number, t.Previous)})
		if err != nil {
			return reply, err
		}
	}
	if reply.Output, reply.Updates, err = a.advance(s.Shard); err != nil {
		return reply, err
	}
	if reply.Facts = s.Facts(); t.Phase == flow.Finish {
		reply.Output, err = a.writeResults(s.Shard)
		return reply, err
	}
	s.round, s.size = t.Round, s.Bytes()
	reply.Size, reply.Kept = s.size, w.cache.put(t.Shard, s)
	return reply, nil
}

func (w *Worker) readPlan(a attempt) (*stage.Plan, catalog.Relations, error) {
	record, err := a.run.Plan(a.Round).Get(a.ctx)
	if err != nil {
		return nil, nil, err
	}
	plan := w.program.Plan(a.Stratum, record.Sizes)
	if plan.Digest() != record.Parts {
		return nil, nil, fault.New(failure.ErrMismatch,
			"the worker on %s divides the rules in another way than the others; build all with the same version of fpop", host())
	}
	return plan, record.Sources, nil
}

func (a attempt) read(outputs []batch.Output, shard int, schema *batch.Schema, visit func(*batch.Rows) error) error {
	r := batch.Reader{Bucket: a.run.Bucket, Shards: a.Shards, Schema: func(int) *batch.Schema { return schema }}
	return r.Read(a.ctx, outputs, shard, func(_ int, rows *batch.Rows) error { return visit(rows) })
}

// move streams this shard's facts of some sources to the shards that need them.
func (a attempt) move(plan *stage.Plan, sources catalog.Relations) (batch.Output, error) {
	w := batch.NewWriter(a.ctx, a.run.Bucket, a.key, a.Shards)
	defer w.Abandon()
	spreaders := map[int][]*batch.Spreader{}
	for i, part := range plan.Parts {
		if moves(a.Job, part, sources[part.Relation]) {
			spreaders[part.Relation] = append(spreaders[part.Relation], w.Spreader(i, plan.Labels[i], part.Column))
		}
	}
	for _, n := range slices.Sorted(maps.Keys(spreaders)) {
		err := a.read(sources[n].Outputs, a.Shard, plan.Schemas[n], func(rows *batch.Rows) (err error) {
			for _, s := range spreaders[n] {
				err = cmp.Or(err, s.Add(rows))
			}
			return err
		})
		for _, s := range spreaders[n] {
			err = cmp.Or(err, s.Finish())
		}
		if err != nil {
			return batch.Output{}, err
		}
	}
	return w.Close()
}

// load gives a new shard the facts that it begins with.
func (a attempt) load(s *stage.Shard, sources catalog.Relations) error {
	if err := a.readParts(s.Plan, sources, s.Leads, s.Number); err != nil {
		return err
	}
	return a.readParts(s.Plan, sources, func(int) bool { return true }, s.Load)
}

// readParts visits this shard's facts of at least the wanted parts: those that were in place, and those that round 0 has moved.
func (a attempt) readParts(plan *stage.Plan, sources catalog.Relations, wanted func(part int) bool, visit stage.Visitor) error {
	moved := false
	for i, part := range plan.Parts {
		source, shard, load := sources[part.Relation], batch.Every, func(rows *batch.Rows) error { return visit(i, rows) }
		switch {
		case !wanted(i), part.Role == stage.Internal, part.Column == stage.First && a.Shard > 0:
			continue
		case moves(a.Job, part, source):
			moved = true
			continue
		case part.Column >= 0 && part.Column == source.Column:
			shard = a.Shard
		case part.Column >= 0:
			load = plan.Labels[i].Pick(part.Column, a.Shard, a.Shards, load)
		}
		if err := a.read(source.Outputs, shard, plan.Labels[i], load); err != nil {
			return err
		}
	}
	if !moved {
		return nil
	}
	return a.readRounds(plan, []int{0}, visit)
}

// sent returns the way to visit what shards sent this one, from one round up to another.
func (a attempt) sent(plan *stage.Plan, from, to int) func(stage.Visitor) error {
	var rounds []int
	for number := max(from, 1); number < to; number++ {
		rounds = append(rounds, number)
	}
	return func(visit stage.Visitor) error {
		const atOnce = 16 // bounds the lists of blobs in memory
		for some := range slices.Chunk(rounds, atOnce) {
			if err := a.readRounds(plan, some, visit); err != nil {
				return err
			}
		}
		return nil
	}
}

func (a attempt) readRounds(plan *stage.Plan, rounds []int, visit stage.Visitor) error {
	records := make([]catalog.Record[[]batch.Output], len(rounds))
	for i, number := range rounds {
		records[i] = a.run.Sent(a.Round, number)
	}
	sent, err := catalog.GetAll(a.ctx, records)
	if err != nil {
		return err
	}
	r := batch.Reader{Bucket: a.run.Bucket, Shards: a.Shards, Schema: func(label int) *batch.Schema { return plan.Labels[label] }}
	return r.Read(a.ctx, slices.Concat(sent...), a.Shard, visit)
}

// advance takes what was sent in the last round, solves, and sends.
func (a attempt) advance(s *stage.Shard) (sent batch.Output, updates int64, err error) {
	w := batch.NewWriter(a.ctx, a.run.Bucket, a.key, a.Shards)
	defer w.Abandon()
	updates, err = s.Advance(a.ctx, stage.Step{
		Updates: a.Updates, Facts: a.Facts, Receive: a.sent(s.Plan, a.Number-1, a.Number),
		Send: w.SendBatch, Tell: a.pulse.set,
	})
	if err != nil {
		return sent, 0, a.inTermsOfRun(err, updates)
	}
	sent, err = w.Close()
	return sent, updates, err
}

// inTermsOfRun has the error for a spent budget quote the user's, and not what was left of it for this step.
func (a attempt) inTermsOfRun(err error, updates int64) error {
	problem, ok := errors.AsType[*fault.Error](err)
	switch {
	case !ok || !errors.Is(err, fault.ErrLimit) || errors.Is(err, fault.ErrPanic):
	case a.Updates >= 0 && updates >= a.Updates:
		problem.Err = a.UpdatesSpent(problem.Relation)
	default:
		problem.Err = a.FactsSpent(problem.Relation)
	}
	return err
}

// writeResults writes the shard's facts of each relation, and a record that lists them.
func (a attempt) writeResults(s *stage.Shard) (batch.Output, error) {
	results, all := catalog.Relations{}, batch.Output{Key: a.key}
	for i, part := range s.Parts {
		if part.Role != stage.Owned {
			continue
		}
		w := batch.NewWriter(a.ctx, a.run.Bucket, a.key+"-"+strconv.Itoa(part.Relation), a.Shards)
		if err := s.Write(w, i, a.Shard); err != nil {
			w.Abandon()
			return all, err
		}
		output, err := w.Close()
		if err != nil {
			return all, err
		}
		if all.Bytes += output.Bytes; output.Blobs > 0 {
			results[part.Relation] = catalog.Relation{Column: max(part.Column, -1), Outputs: []batch.Output{output}}
		}
	}
	return all, a.run.Results(a.key).Put(a.ctx, results)
}
