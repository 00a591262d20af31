package demand

import (
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/run/stratum"
	"github.com/fpop/fpop/internal/store"
)

// search is the state of solving one form.
type search struct {
	*program.Narrowed
	env    fixpoint.Env
	strata []stratum.Stratum
	awake  []uint64
	// sources has each relation of the form, be it the search's own or not.
	sources []*source
	// level is the number of the stratum that the form narrows, and lowest the least that it asks.
	level, lowest int
	// ran says that it has run since its logs were emptied, and asking that it may have keys to pass on.
	ran, asking bool
}

// source is a relation that searches read.
type source struct {
	*store.Relation
	readers []reader
}

type reader struct {
	*search
	program.Reader
}

// notify wakes the strata that read a change.
func (s *source) notify(segment int) {
	for _, r := range s.readers {
		if r.strata[r.Stratum].Notify(r.At, segment) {
			r.awake[r.Stratum/64] |= 1 << (r.Stratum % 64)
		}
	}
}

func (s *source) startLog() {
	if s.Log == nil {
		s.Log = store.NewLog(s.Table.Shape, s.notify)
	}
}

// search returns the search for a narrowed pattern, and starts it and those that it asks if need be.
func (d *Solver) search(p magic.Pattern) *search {
	if s := d.byPattern[p]; s != nil {
		return s
	}
	level := d.main.Program.Home[p.Relation].Number
	s := &search{Narrowed: d.form(p), level: level, lowest: level}
	s.env.Init(s.Program)
	s.env.Dicts, s.env.Times, s.env.Evidence = d.main.Dicts, d.main.Times, d.main.Evidence
	s.env.Ledger = fixpoint.Ledger{Rules: d.main.Rules, Updated: make([]int, len(s.Shapes))}
	finders := make([]proof.Finder, len(s.Shapes))
	for n, part := range s.Form.Parts {
		from, find := d.source(part)
		if finders[n] = find; from == nil {
			from = &source{Relation: &store.Relation{Table: store.New(s.Shapes[n])}}
		}
		s.sources, s.env.Relations, s.env.Tables[n] = append(s.sources, from), append(s.env.Relations, from.Relation), from.Table
		for _, r := range s.Readers[n] {
			if r.At >= s.Strata[r.Stratum].Own {
				from.readers = append(from.readers, reader{s, r})
			}
		}
		if from.readers != nil && part.Role != magic.Whole {
			from.startLog()
		}
	}
	for _, ask := range s.Form.Asks {
		s.sources[ask.From].startLog()
	}
	s.awake = make([]uint64, (len(s.Strata)+63)/64)
	for i, of := range s.Strata {
		s.strata, s.awake[i/64] = append(s.strata, stratum.New(of, &s.env)), s.awake[i/64]|1<<(i%64)
		if s.withdraws(of) {
			s.logOwn(of)
		}
	}
	for _, ask := range s.Form.Asks {
		s.lowest = min(s.lowest, d.main.Program.Home[s.Form.Parts[ask.To].Relation].Number)
	}
	if d.main.Proofs != nil {
		s.env.Proofs = proof.NewNarrowed(s.Narrowed, s.env.Tables, s.env.Dicts, finders)
	}
	if last := len(d.spare) - 1; last >= 0 {
		w := s.env.Worker()
		*w, d.spare = d.spare[last], d.spare[:last]
		w.World = &s.env.World
	}
	d.searches, d.byPattern[p] = slices.Insert(d.searches, d.firstAt(s.level), s), s
	return s
}

// firstAt returns the place of the first search of a level, or of a later one.
func (d *Solver) firstAt(level int) int {
	at, _ := slices.BinarySearchFunc(d.searches, level, func(s *search, level int) int { return s.level - level })
	return at
}

// source returns where a part of a form is kept and explained, or nil if it is the form's own.
func (d *Solver) source(part magic.Part) (*source, proof.Finder) {
	switch n := part.Relation; part.Role {
	case magic.Whole:
		if d.whole[n] == nil {
			d.whole[n] = &source{Relation: d.main.Relations[n]}
		}
		return d.whole[n], func(f store.Fact) *proof.Step { return d.main.Proofs.Find(n, f) }
	case magic.Inserted:
		return d.insertedInto(n), func(f store.Fact) *proof.Step { return proof.Given(n, d.main.Relations[n].Base, f) }
	case magic.Answered:
		callee := d.search(part.Pattern)
		return callee.answers(), func(f store.Fact) *proof.Step { return callee.env.Proofs.Find(callee.Form.Answers, f) }
	case magic.Asked:
		return d.search(part.Pattern).seeds(), nil
	default:
		return nil, nil
	}
}

func (s *search) answers() *source { return s.sources[s.Form.Answers] }
func (s *search) seeds() *source   { return s.sources[s.Form.Seeds] }

// owns reports whether the search fills a relation of its form.
func (s *search) owns(n int) bool { return s.Form.Parts[n].Role >= magic.Facts }

// withdraws reports whether new seeds can make a stratum look for facts to take out. That takes
// logs of its own relations, which are otherwise a needless cost.
func (s *search) withdraws(of *program.Stratum) bool {
	for at, n := range of.Reads {
		// A seed's contexts are complete before they are read, but other facts may lie outside any demand so far.
		role := s.Form.Parts[n].Role
		rises := at >= of.Own && s.Shapes[n].Kind != store.Plain && (role == magic.Answered || role == magic.Facts)
		if rises || slices.ContainsFunc(of.Uses[at], func(use *program.Use) bool { return use.Negative }) {
			return true
		}
	}
	return false
}

func (s *search) logOwn(of *program.Stratum) {
	for _, n := range of.Relations() {
		s.sources[n].startLog()
	}
}

func (s *search) idle() bool {
	return !slices.ContainsFunc(s.awake, func(word uint64) bool { return word != 0 })
}

// solve brings the search's strata to their fixed points.
func (s *search) solve() {
	s.ran, s.asking = true, true
	for n, from := range s.sources {
		if !s.owns(n) {
			s.env.Tables[n] = from.Table // it may have been rebuilt
		}
	}
	for word := range s.awake {
		for s.awake[word] != 0 {
			bit := bits.TrailingZeros64(s.awake[word])
			s.strata[64*word+bit].Solve(nil, nil)
			s.awake[word] &^= 1 << bit
		}
	}
}

// ask passes on the keys that earlier strata are asked for, or if there are none that are new,
// the demands that are still unmet. It reports whether there were any.
func (s *search) ask() (asked bool) {
	for _, conditional := range []bool{false, true} {
		for _, ask := range s.Form.Asks {
			if (ask.Unless >= 0) != conditional {
				continue
			}
			log, to := s.sources[ask.From].Log, s.sources[ask.To].Writer()
			change := log.Read(0)
			for f := range change.Plus.Each {
				if !conditional || !s.sources[ask.Unless].Table.HasKey(f.Key) {
					asked = to.PutKey(f.Key) || asked
				}
			}
			log.Clear()
		}
		if asked {
			break
		}
	}
	s.asking = asked
	return asked
}

// facts counts those of users' relations, or with hidden all that the search holds.
func (s *search) facts(hidden bool) (count int) {
	for n, r := range s.Relations {
		if s.owns(n) && (hidden || !r.Hidden) {
			count += s.env.Tables[n].Len()
		}
	}
	return count
}

// rest empties the logs, which every reader has read.
func (s *search) rest() {
	for n, from := range s.sources {
		if from.Log != nil && s.Form.Parts[n].Role != magic.Whole {
			from.Log.Seal()
			from.Log.Clear()
		}
	}
	s.ran = false
	s.env.Rest()
}
