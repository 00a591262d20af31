package cluster

import (
	"cmp"
	"context"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/catalog"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
)

// Read streams the facts of a solved run that match a pattern, whose terms are as for a relation's Match. It calls
// visit with one solver after another, each holding some of the matches and nothing else, and each match is in exactly one.
// If nothing matches, it is not called. The first error from visit ends Read. It needs no worker.
//
// A solver holds about 65,000 facts, and may be kept. For a relation that no rule concludes it holds those of one
// shard, and for an equivalence or a partition all of it, whatever the terms.
//
// Read goes through the whole relation, or through one shard of it if the pattern fixes the column that it is divided by.
func (r *Run) Read(ctx context.Context, pattern rule.Atom, visit func(*solve.Solver) error) error {
	atom := hide.Open(pattern)
	if atom == nil {
		return invalid("the atom is a zero Atom; make it with a relation's At method")
	} else if visit == nil {
		return errNoFunction
	}
	result, err := r.result(ctx, atom.Relation)
	if err != nil {
		return err
	}
	return result.read(ctx, atom, visit)
}

// Len counts the facts of a relation in a solved run, or the members of an equivalence or a partition.
// It reads none of them, unless no rule concludes the relation and its loads may repeat each other.
func (r *Run) Len(ctx context.Context, relation order.Relation) (n int64, err error) {
	decl := hide.OpenOrZero(relation)
	if decl == nil {
		return 0, invalid("the relation is nil; declare it with package rel")
	}
	result, err := r.result(ctx, decl)
	if err != nil || !result.repeats {
		return result.Len(), err
	}
	err = result.read(ctx, &ir.Premise{Relation: decl}, func(s *solve.Solver) error {
		n += int64(hide.Open(s).Relation(decl).Len())
		return nil
	})
	return n, err
}

// result is a relation of a solved run.
type result struct {
	catalog.Relation
	reader batch.Reader
	schema *batch.Schema
	// repeats says that it is as it was loaded. The repeats of a fact are all in one shard.
	repeats bool
}

func (r *Run) result(ctx context.Context, decl *ir.Relation) (result, error) {
	if err := r.check(ctx); err != nil {
		return result{}, err
	}
	stages := r.cluster.stages
	n, ruled := stages.Numbers[decl]
	if !ruled {
		return result{}, invalid("no rule of the program mentions relation %s; pass the declaration that the rules use", decl.Name)
	}
	if _, done, err := r.catalog.Done().Find(ctx); err != nil {
		return result{}, err
	} else if !done {
		return result{}, cmp.Or(r.checkLoaded(ctx), invalid("run %q is not solved; call Solve, and check its error", r.name))
	}
	input, err := r.catalog.Input().Get(ctx)
	if err == nil {
		err = r.checkRules(input)
	}
	relations, schema := input.Relations, stages.Schemas[n]
	if err == nil && !stages.Input(n) {
		relations, err = r.catalog.Solved(stages.Producer[n]).Get(ctx)
	}
	reader := batch.Reader{Bucket: r.catalog.Bucket, Shards: input.Shards, Schema: func(int) *batch.Schema { return schema }}
	return result{relations[n], reader, schema, stages.Input(n)}, err
}

// noRules makes solvers in which every relation holds just what is inserted.
var noRules = solve.MustCompile(nil)

// chunk is the facts at which a solver is handed over.
const chunk = 1 << 16

func (r result) read(ctx context.Context, atom *ir.Premise, visit func(*solve.Solver) error) error {
	decl := atom.Relation
	if decl.Blocks() {
		atom = &ir.Premise{Relation: decl}
	}
	shards, err := r.shardsFor(atom)
	if err != nil {
		return failure.Public(err)
	}
	var s *solve.Solver
	held := 0
	handOver := func() error {
		if held == 0 {
			return nil
		}
		full := s
		s, held = nil, 0
		return visitMatches(ctx, full, atom, visit)
	}
	for _, shard := range shards {
		err := r.reader.Read(ctx, r.Outputs, shard, func(_ int, rows *batch.Rows) error {
			if s == nil {
				s = noRules.New()
			}
			hide.Open(s).Apply(r.edits(rows))
			if held += rows.N; held < chunk || r.repeats || decl.Blocks() {
				return nil
			}
			return handOver()
		})
		if err == nil && r.repeats {
			err = handOver()
		}
		if err != nil {
			return failure.Public(err)
		}
	}
	return handOver()
}

// shardsFor returns the shards that may have a match.
func (r result) shardsFor(atom *ir.Premise) (shards []int, err error) {
	fixed, err := hide.Open(noRules.New()).Fixed(atom)
	if err != nil {
		return nil, err
	}
	if r.Column >= 0 && r.Outputs != nil && fixed[r.Column] != nil {
		// A value that cannot be sent is in no shard.
		var shard [1]uint32
		if r.schema.Place(r.Column, fixed[r.Column], shard[:], r.reader.Shards) == nil {
			shards = []int{int(shard[0])}
		}
		return shards, nil
	}
	if !r.repeats {
		return []int{batch.Every}, nil
	}
	for shard := range r.reader.Shards {
		shards = append(shards, shard)
	}
	return shards, nil
}

func (r result) edits(rows *batch.Rows) *engine.Edits {
	e := &engine.Edits{Decl: r.schema.Decl, Columns: make([]vec.Vec, len(rows.Columns)), Retracts: make([]bool, rows.N)}
	for c, position := range r.schema.Declared {
		e.Columns[position] = rows.Columns[c]
	}
	return e
}

// visitMatches calls visit with the facts of s that match, if any do.
func visitMatches(ctx context.Context, s *solve.Solver, atom *ir.Premise, visit func(*solve.Solver) error) error {
	if matches, all := hide.Open(s).Matches(atom); !all {
		if len(matches.Retracts) == 0 {
			return nil
		}
		s = noRules.New()
		hide.Open(s).Apply(matches)
	}
	// There is nothing to derive, but the solver then says that it is solved.
	if err := s.Solve(ctx); err != nil {
		return err
	}
	return visit(s)
}
