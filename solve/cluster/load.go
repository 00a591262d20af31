package cluster

import (
	"cmp"
	"context"
	"strconv"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
)

// Load adds the facts that a function inserts, all of them or none. They stream to the bucket through a buffer
// of some megabytes, so the solver is only for inserting into relations of the program, and only during the call.
// If a value cannot be sent, the bucket fails or ctx ends, an Insert unwinds the function, and Load returns the cause.
//
// Any number of loads may run at once, in any processes, each under a name of its own of up to 72 bytes. If a load
// of that name has finished, Load does nothing. Any other is refused once Solve has been called, or with
// [ErrMismatch] if the run has a load with other rules or other Shards.
func (r *Run) Load(ctx context.Context, name string, insert func(*solve.Solver) error) error {
	if err := r.check(ctx); err != nil {
		return err
	} else if err := checkName("load", name); err != nil {
		return err
	} else if insert == nil {
		return errNoFunction
	}
	if done, err := r.loaded(ctx, name); done || err != nil {
		return err
	}
	l := loader{Cluster: r.cluster, ctx: ctx, key: r.catalog.NewLoad(), spreaders: map[int]*batch.Spreader{}, samples: map[int][]catalog.Sample{}}
	relations, err := l.load(insert)
	if err != nil {
		return failure.Public(err)
	}
	load := r.emptyLoad(name)
	load.Relations, load.Samples = relations, l.samples
	if err := r.catalog.Load(name).Put(ctx, load); err != nil {
		return err
	}
	// A Solve that began meanwhile may have missed it.
	if _, closed, err := r.catalog.Closed().Find(ctx); err != nil || !closed {
		return err
	}
	return r.late(name)
}

// loader is one attempt at a load.
type loader struct {
	*Cluster
	ctx context.Context
	key string
	// spreaders and samples are by relation.
	spreaders map[int]*batch.Spreader
	samples   map[int][]catalog.Sample
	hashes    []uint32
	// failed is kept in case the user's function recovers from the panic.
	failed error
}

func (l *loader) load(insert func(*solve.Solver) error) (_ catalog.Relations, err error) {
	defer func() {
		for _, s := range l.spreaders {
			s.Abandon()
		}
	}()
	defer failure.Catch(&err)
	drain := engine.NewDrain(l.stages.Program, l.take)
	if err := lend(drain.Solver, insert); l.failed != nil || err != nil {
		return nil, cmp.Or(l.failed, err)
	}
	if err := drain.Close(); err != nil {
		return nil, &solve.Error{Err: err}
	}
	relations := catalog.Relations{}
	for n, s := range l.spreaders {
		if err := s.Finish(); err != nil {
			return nil, err
		}
		output, err := s.Close()
		if err != nil {
			return nil, err
		}
		relations[n] = catalog.Relation{Column: l.stages.LoadColumn(n), Outputs: []batch.Output{output}}
	}
	return relations, nil
}

// lend calls a user's function with a handle that is of no use afterwards.
func lend(s *engine.Solver, f func(*solve.Solver) error) (err error) {
	handle := new(solve.Solver)
	hide.Fill(handle, s)
	defer hide.Fill(handle, (*engine.Solver)(nil))
	defer failure.Catch(&err)
	return f(handle)
}

func (l *loader) take(decl *ir.Relation, columns []vec.Vec, n int) {
	if l.failed == nil {
		l.failed = cmp.Or(l.ctx.Err(), l.spread(l.stages.Numbers[decl], columns, n))
	}
	if l.failed != nil {
		panic(fault.Stop{Err: l.failed})
	}
}

func (l *loader) spread(relation int, columns []vec.Vec, n int) error {
	schema, spreader := l.stages.Schemas[relation], l.spreaders[relation]
	if spreader == nil {
		w := batch.NewWriter(l.ctx, l.bucket, l.key+strconv.Itoa(relation), l.shards)
		spreader = w.Spreader(relation, schema, l.stages.LoadColumn(relation))
		l.spreaders[relation], l.samples[relation] = spreader, make([]catalog.Sample, schema.Decl.Keys)
	}
	rows := batch.Rows{N: n}
	for _, position := range schema.Declared {
		rows.Columns = append(rows.Columns, columns[position])
	}
	for c, sample := range l.samples[relation] {
		if len(sample) < catalog.SampleSize {
			l.hashes = vec.Resize(l.hashes, n)
			if err := schema.Hash(c, rows.Columns[c], l.hashes); err != nil {
				return err
			}
			l.samples[relation][c].Add(l.hashes)
		}
	}
	if err := schema.RefuseNaN(&rows); err != nil {
		return err
	}
	if err := spreader.Add(&rows); err != nil {
		return err
	}
	// Many relations together get no more room than two.
	held, fullest := 0, spreader
	for _, s := range l.spreaders {
		if held += s.Held(); s.Held() > fullest.Held() {
			fullest = s
		}
	}
	if held > 2*spreader.Capacity() {
		return fullest.Flush()
	}
	return nil
}
