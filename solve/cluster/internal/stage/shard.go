package stage

import (
	"context"
	"errors"
	"math"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
)

// Visitor takes rows with the label of a plan. They are only valid during the call.
type Visitor = func(label int, rows *batch.Rows) error

// Step is what a shard needs to go as far as it can alone.
type Step struct {
	// Updates is how many it may make, and Facts how many of its own it may hold. A budget is negative for none.
	Updates, Facts int64
	// Receive visits what other shards have sent.
	Receive func(Visitor) error
	// Send takes what is for other shards. If it is nil, that is dropped.
	Send func(batch.Facts, *store.Batch) error
	// Tell, if not nil, is often told of the updates so far and the facts that they have added.
	Tell func(updates, facts int64)
}

// Shard is one shard of a stage. After an error it is of no more use.
type Shard struct {
	*Plan
	core
	env *fixpoint.Env
	// keys is scratch, by column.
	keys   [][]uint32
	staged map[*store.Table]*store.Staged
}

// core is the way in which a shard is solved.
type core interface {
	// relation returns the number that a part has in the Env.
	relation(part int) int
	// advance panics on an error.
	advance(Step)
}

// NewShard returns a shard with no facts.
func (p *Plan) NewShard(number, shards, widenAfter int) *Shard {
	s := &Shard{Plan: p, staged: map[*store.Table]*store.Staged{}}
	if p.split == nil {
		s.core, s.env = newUndivided(p, widenAfter)
	} else {
		s.core, s.env = newDivided(s, number, shards)
	}
	return s
}

// Leads reports whether the values that place a part on this shard are to be numbered before all others.
// That is so if a result keeps such values in sets: their bitmaps are then as short as the shard's share.
func (s *Shard) Leads(part int) bool {
	if s.split == nil || s.Parts[part].Role == Internal || s.Parts[part].Column < 0 {
		return false
	}
	dict := s.split.Relations[part].Dicts[s.Parts[part].Column]
	for i, result := range s.Parts {
		t := s.env.Tables[i]
		if result.Role == Owned && t.HoldsSets() && t.Primary.Rest[0] == result.Column && s.split.Relations[i].Dicts[result.Column] == dict {
			return true
		}
	}
	return false
}

// Number gives ids to the values that place some facts of a part, if it [Shard.Leads].
func (s *Shard) Number(part int, rows *batch.Rows) error {
	if c := s.Parts[part].Column; s.Leads(part) {
		// A value that gets no id is reported by Load.
		s.env.Dicts[s.split.Relations[part].Dicts[c]].InternAll(rows.Columns[c], make([]uint32, rows.N))
	}
	return nil
}

// Load gives a part some of the facts that it begins with. It comes before any Advance.
func (s *Shard) Load(part int, rows *batch.Rows) (err error) {
	defer s.catch(&err)
	n := s.relation(part)
	b, w, scratch := s.intern(n, rows), store.Writer{Table: s.env.Tables[n]}, &s.env.Worker().Scratch
	switch {
	case w.Equivalence:
		b.Each(scratch, func(f store.Fact) { w.Put(f) })
	case w.Kind == store.Plain:
		s.stage(w.Table, b)
	default:
		w.PutAll(b, scratch, math.MaxInt)
	}
	return nil
}

// stage has plain facts wait, since many are stored several times faster than one by one.
func (s *Shard) stage(t *store.Table, b *store.Batch) {
	if s.staged[t] == nil {
		s.staged[t] = t.Stage()
	}
	for from := 0; from < b.N; from += store.BlockRows {
		s.staged[t].Add(min(store.BlockRows, b.N-from), func(c int, ids []uint32) bool {
			copy(ids, b.Keys[c][from:])
			return true
		})
	}
	// Each further load moves lists and leaves gaps, so few are made. They only bound the memory of repeats.
	const least = 1 << 24
	if s.staged[t].Len() >= max(least, t.Len()) {
		(&store.Writer{Table: t}).Load(s.staged[t], 1)
	}
}

// intern returns rows as ids, until it is called again.
func (s *Shard) intern(relation int, rows *batch.Rows) *store.Batch {
	r := s.env.Program.Relations[relation]
	s.keys = vec.Resize(s.keys, r.Keys)
	for c, d := range r.Dicts {
		if s.keys[c] = vec.Resize(s.keys[c], rows.N); !s.env.Dicts[d].InternAll(rows.Columns[c], s.keys[c]) {
			panic(fault.Stop{Err: store.NaN(r.Name)})
		}
	}
	return &store.Batch{N: rows.N, Keys: s.keys, Values: rows.Columns[r.Keys:]}
}

// Advance takes what was sent and solves, and returns how many facts that added or improved, also with an error.
func (s *Shard) Advance(ctx context.Context, step Step) (updates int64, err error) {
	for t, staged := range s.staged {
		(&store.Writer{Table: t}).Load(staged, 1)
	}
	clear(s.staged)
	env := s.env
	env.Context, env.Updates, env.MaxUpdates, env.MaxFacts = ctx, 0, int(step.Updates), -1
	if step.Facts >= 0 {
		// The engine also counts the finished relations.
		env.MaxFacts = int(step.Facts-s.Facts()) + env.CountFacts()
	}
	if held := s.Facts(); step.Tell != nil {
		env.Worker().OnPoll = func() { step.Tell(int64(env.Updates), s.Facts()-held) }
	}
	defer func() { updates, env.Context, env.Running, env.Worker().OnPoll = int64(env.Updates), nil, nil, nil }()
	defer s.catch(&err)
	env.Recount()
	s.advance(step)
	return updates, nil
}

// catch turns the panic that stopped the engine into an error with the rule that was running. It must be deferred.
func (s *Shard) catch(err *error) {
	switch cause := recover().(type) {
	case nil:
		return
	case transit:
		*err = cause.err
		return
	case exec.Pause:
		*err = cause.Err
	default:
		*err = fault.Recovered(cause)
	}
	problem, known := errors.AsType[*fault.Error](*err)
	if rule := s.env.Running; rule != nil && (!known || problem.Rule == "") {
		if known && !errors.Is(*err, fault.ErrPanic) {
			*err = problem.Err
		}
		blamed := rule.Rule.Source.Blame(*err)
		blamed.Relation, *err = s.env.Program.Relations[rule.Head.Rel].Name, blamed
	}
}

// transit is the panic for an error in receiving or sending, for which no rule is to blame.
type transit struct{ err error }

func check(err error) {
	if err != nil {
		panic(transit{err})
	}
}

// values returns the dictionary of each key column of a relation.
func (s *Shard) values(relation int) (values []vec.Vec) {
	for _, d := range s.env.Program.Relations[relation].Dicts {
		values = append(values, s.env.Dicts[d].Values())
	}
	return values
}

// Write writes the facts of a part to a shard's section.
func (s *Shard) Write(w *batch.Writer, part, shard int) error {
	n := s.relation(part)
	return w.SendTable(batch.Facts{Shard: shard, Label: part, Schema: s.Labels[part], Values: s.values(n)}, s.env.Tables[n])
}

// Facts counts what it holds of the relations that users declared and the stage concludes.
func (s *Shard) Facts() (n int64) {
	for i, part := range s.Parts {
		if part.Role == Owned && !s.Relations[part.Relation].Hidden {
			n += int64(s.env.Tables[s.relation(i)].Len())
		}
	}
	return n
}

// Bytes is its memory, without what lattice values point to.
func (s *Shard) Bytes() (n int64) {
	for _, t := range s.env.Tables {
		n += int64(t.Bytes())
	}
	for _, d := range s.env.Dicts {
		n += int64(d.Bytes())
	}
	return n
}

func newDicts(makers []func() dict.Dict) (dicts []dict.Dict) {
	for _, newDict := range makers {
		dicts = append(dicts, newDict())
	}
	return dicts
}
