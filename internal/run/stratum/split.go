package stratum

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/run/shard"
	"github.com/fpop/fpop/internal/store"
)

// splitting is how a run from the start comes to use more than one worker. It begins on the
// caller's goroutine, and once it has shown itself to be large, shards take its facts and go
// on from there. If it is long and cannot be split, other strata are solved beside it.
type splitting struct {
	growth
	// team is not nil from then until it is gathered. The run is then not in use.
	team   *shard.Team
	report shard.Report
}

// runRules is Advance on the run, with more workers once there is enough to do. Others may be nil.
func (s *Stratum) runRules(goal *schedule.Goal, others Others) (reached bool) {
	if goal != nil {
		s.stopWatching()
		s.Gather()
	}
	if s.team == nil && s.run.Watcher != nil {
		s.others = others
		verdict := s.runWatched()
		if verdict == long {
			s.beside(func() { verdict = s.runWatched() })
		}
		if s.stopWatching(); verdict == finished {
			return false
		}
		var waiting []store.Batch
		if s.run.InWaves() {
			waiting = s.run.Drain()
		}
		s.team = shard.NewTeam(s.env, s.of, s.plan(), s.shards(), waiting)
	}
	if s.team != nil {
		s.gather(s.team.Solve())
	}
	return s.run.Advance(goal)
}

// plan returns how the stratum would be split. Cutting sets would leave each shard a visit to every one of them.
func (s *Stratum) plan() *program.Split {
	const fewValues = 16
	return s.env.Program.Split(s.of, split.Policy{Avoid: func(n int) (columns store.Mask) {
		if t := s.env.Tables[n]; t.HoldsSets() {
			columns = 1 << t.Primary.Rest[0]
		}
		minted := s.of.Minted[slices.Index(s.of.Relations(), n)]
		for c, d := range s.env.Program.Relations[n].Dicts {
			if s.env.Values(d) < fewValues && !minted.Has(c) {
				columns |= 1 << c
			}
		}
		return columns
	}})
}

// shards returns how many to make. Each repeats some work, such as planning, so more is not always faster.
func (s *Stratum) shards() int {
	// A shard's neighbours in an array should fill a cache line. Copies multiply what each repeats.
	const most, mostCopying, leastValues = 64, 8, 12
	of, n := s.plan(), min(s.env.Workers, most)
	if s.env.Eager || s.slow() {
		return n
	}
	if of.Plan.Copies() {
		n = min(n, mostCopying)
	}
	values := 0
	for at, part := range of.Plan.Parts[:s.of.Own] {
		if part.Column >= 0 && s.of.Minted[at].Has(part.Column) {
			return n
		} else if part.Column >= 0 {
			values = max(values, s.env.Values(of.Relations[at].Dicts[part.Column]))
		}
	}
	return min(n, max(2, values/leastValues))
}

// Gather puts in the tables what shards had derived when they were stopped. One worker will go on from there.
func (s *Stratum) Gather() {
	if s.team != nil {
		s.gather(false)
	}
}

func (s *Stratum) gather(finished bool) {
	for at, t := range s.team.Gather() {
		n := s.of.Reads[at]
		t.Workers = s.env.Tables[n].Workers
		for _, prefix := range s.env.Program.Indexes(n) {
			t.Index(prefix)
		}
		if stored := s.relation(at); stored.Table == s.env.Tables[n] {
			stored.Table = t
		}
		s.env.Tables[n] = t
	}
	s.dropTeam()
	s.env.State++
	s.env.Release(s.of)
	if s.run = fixpoint.New(s.env, s.of); !finished {
		s.run.QueueAll()
	}
}

func (s *Stratum) dropTeam() {
	if s.team != nil {
		s.report, s.team, s.env.Apart = s.team.Report(), nil, 0
	}
}

// Report returns what shards did in the last run from the start. It is zero if there were none.
func (s *Stratum) Report() shard.Report { return s.report }
