// Package shard solves a stratum in shards, each with tables and queues of its own.
//
// A [Shard] takes batches, solves, and gives batches, and knows nothing of how they travel. A
// [Team] runs shards on the goroutines of one solver, and a cluster runs them in other processes.
package shard

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
)

// Place is which shard this is, and how facts are dealt among them all.
type Place struct {
	Number, Shards int
	// Owners sets shards[i] to the shard of ids[i], which is of the given dictionary. A value
	// has the same shard in every dictionary of a variable, on every shard, and for good.
	Owners func(dict int, ids, shards []uint32)
}

// Shard is one shard's share of a stratum.
type Shard struct {
	// Env has a table for each part. The caller sets its context and budgets before each step,
	// and reads its ledger.
	Env   fixpoint.Env
	split *program.Split
	run   *fixpoint.Run
	router
}

// New returns a shard with no facts and no budgets. The dictionaries are those of the original program.
func New(of *program.Split, dicts []dict.Dict, place Place) *Shard {
	s := &Shard{split: of}
	env := &s.Env
	env.Init(of.Program)
	env.Dicts, env.Options = dicts, fixpoint.Options{Workers: 1, MaxUpdates: -1, MaxFacts: -1}
	env.Ledger = fixpoint.NewLedger(of.Program)
	for n, shape := range of.Shapes {
		env.Tables[n] = store.New(shape)
		env.Relations = append(env.Relations, &store.Relation{Table: env.Tables[n]})
	}
	if stratum := of.Strata[0]; stratum.Recursive {
		env.Growing = stratum
	}
	s.router = newRouter(s, place)
	return s
}

// Load gives the shard some of its facts of an Input or an Owned part. It comes before Take and Solve.
func (s *Shard) Load(part int, b *store.Batch) {
	w := store.Writer{Table: s.Env.Tables[part]}
	if !w.Equivalence {
		w.PutAll(b, &s.Env.Worker().Scratch, math.MaxInt)
		return
	}
	b.Each(&s.Env.Worker().Scratch, func(f store.Fact) { w.Put(f) })
}

// begin queues all that was loaded.
func (s *Shard) begin() {
	if s.run == nil {
		s.open()
		s.run.QueueAll()
	}
}

func (s *Shard) open() {
	s.run = fixpoint.New(&s.Env, s.split.Strata[0])
	s.run.Router = &s.router
}

// Take stores a batch that a shard has given for this one, and keeps its memory. Taking a batch
// twice, or in any order, does no harm. It panics as Solve does.
func (s *Shard) Take(b *Batch) {
	s.begin()
	s.run.Receive(s.split.Strata[0].Rules[b.Rule], &b.Batch)
	s.recycle(b)
}

// Solve goes as far as the shard can alone. It panics with an exec.Pause if the context ends, and
// can then be called again. After any other panic, or a spent budget, the shard can only be read.
func (s *Shard) Solve() {
	s.begin()
	s.run.Advance(nil)
}

// OnBatch has Solve call a function after each batch of work. That may call Take and Give.
func (s *Shard) OnBatch(between func()) {
	s.begin()
	s.run.Between = between
}

// Give hands over the batches for other shards that have come up since the last call.
func (s *Shard) Give(send func(to int, b *Batch)) {
	for to, batches := range s.outgoing {
		for _, b := range batches {
			send(to, b)
		}
		clear(batches)
		s.outgoing[to] = batches[:0]
	}
}

// Part returns the part that the batches of a rule are for.
func Part(of *program.Split, rule int) int { return of.Strata[0].Rules[rule].Head.Rel }

// place returns the place of a part in the shard's stratum.
func (s *Shard) place(part int) int { return slices.Index(s.split.Plan.Stratum.Relations, part) }

func (s *Shard) part(n int) split.Part { return s.split.Plan.Parts[n] }
