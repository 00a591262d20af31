package step

import (
	"context"

	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
	"github.com/fpop/fpop/solve/cluster/internal/stage"
)

// The local activities write records. What each writes follows from the history and from
// earlier records, so running it again, or late, changes nothing.

// prepare plans a stratum by the sizes of what it reads.
func (w *Worker) prepare(ctx context.Context, round flow.Round) (s flow.Stratum, err error) {
	defer func() { err = w.explain(ctx, round.Job, err) }()
	run, err := w.open(round.Job)
	if err != nil {
		return s, err
	}
	of := w.program.Stages[round.Stratum]
	s.Relations, s.Rule = of.Name, of.Rule
	results, solved, err := run.Solved(round.Stratum).Find(ctx)
	if err != nil || solved {
		for n, stored := range results {
			if !w.program.Relations[n].Hidden {
				s.Facts += stored.Len()
			}
		}
		s.Solved = true
		return s, err
	}
	input, err := run.Input().Get(ctx)
	if err != nil {
		return s, err
	}
	record := catalog.Plan{Sizes: stage.Sizes{Few: input.Few(w.program)}}
	if record.Sources, err = w.sources(ctx, run, input, of); err != nil {
		return s, err
	}
	for _, n := range of.Reads {
		if record.Sources[n].Len() > round.Broadcast {
			record.Large = append(record.Large, n)
		}
	}
	plan := w.program.Plan(round.Stratum, record.Sizes)
	record.Parts, s.Shards, s.Sends, s.Exchange = plan.Digest(), round.Shards, plan.Sends, plan.Exchange
	if plan.Whole != "" {
		s.Shards = 1
	}
	for _, part := range plan.Parts {
		if source := record.Sources[part.Relation]; moves(round.Job, part, source) {
			s.Movers.AddAll(source.Shards())
		}
	}
	return s, run.Plan(round).Put(ctx, record)
}

// moves reports whether round 0 has to bring a part its facts. Of a small source that is divided
// by another column, each shard rather reads all and picks its own, which saves the round.
func moves(job flow.Job, part stage.Part, source catalog.Relation) bool {
	return part.Role != stage.Internal && part.Column >= 0 && part.Column != source.Column && source.Len() > job.Broadcast
}

// sources returns the finished relations that a stage reads, and what was inserted into its own.
func (w *Worker) sources(ctx context.Context, run catalog.Run, input catalog.Input, of *stage.Stage) (_ catalog.Relations, err error) {
	sources := catalog.Relations{}
	for _, n := range of.Own {
		sources[n] = input.Relations[n]
	}
	for _, n := range of.Reads {
		from := input.Relations
		if !w.program.Input(n) {
			if from, err = run.Solved(w.program.Producer[n]).Get(ctx); err != nil {
				return nil, err
			}
		}
		sources[n] = from[n]
	}
	return sources, nil
}

// commit lists what the steps of a round wrote, by the attempts that the history has taken.
func (w *Worker) commit(ctx context.Context, round flow.Round, replies []flow.Reply) (err error) {
	defer func() { err = w.explain(ctx, round.Job, err) }()
	run, err := w.open(round.Job)
	if err != nil {
		return err
	}
	if round.Phase != flow.Finish {
		var sent []batch.Output
		for _, reply := range replies {
			if reply.Output.Blobs > 0 {
				sent = append(sent, reply.Output)
			}
		}
		return run.Sent(round, round.Number).Put(ctx, sent)
	}
	records := make([]catalog.Record[catalog.Relations], len(replies))
	for i, reply := range replies {
		records[i] = run.Results(reply.Output.Key)
	}
	shares, err := catalog.GetAll(ctx, records)
	if err != nil {
		return err
	}
	results := catalog.Relations{}
	for _, share := range shares {
		results.Add(share)
	}
	return run.Solved(round.Stratum).Put(ctx, results)
}

func (w *Worker) conclude(ctx context.Context, job flow.Job, stats flow.Stats) error {
	run, err := w.open(job)
	if err == nil {
		_, err = run.Closed().Get(ctx)
	}
	if err == nil {
		err = run.Done().Put(ctx, stats)
	}
	return w.explain(ctx, job, err)
}
