package stratum

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/schedule"
	"github.com/fpop/fpop/internal/run/shard"
	"github.com/fpop/fpop/internal/store"
)

// Work is counted in bindings, which take a few nanoseconds each.
const (
	// firstLook is the work after which a run is first considered for splitting.
	firstLook = 1 << 13
	// leastSplit pays for starting shards and gathering them.
	leastSplit = 1 << 19
	// mostShards keeps the mailboxes and the tables of a team within reason.
	mostShards = 64
)

// splitting is how a run from the start moves to shards. It begins on the caller's goroutine,
// and once it has shown itself to be large, shards take its facts and do its work again.
type splitting struct {
	// team is not nil from then until it is gathered. The run is then not in use.
	team *shard.Team
	// lookAt is the work at which to consider it next, and updated the count of updates at the start.
	lookAt, updated int
	report          shard.Report
}

var errLarge = errors.New("the run is worth splitting")

// watchGrowth follows the start of a run. Ranks and derivations have one clock, and so one worker.
func (s *Stratum) watchGrowth() {
	if s.report = (shard.Report{}); s.env.Workers > 1 && s.env.Proofs == nil && !s.ranked {
		s.run.Between, s.lookAt, s.updated, s.env.Slow = s.look, firstLook, s.updates(), false
	}
}

func (s *Stratum) stopWatching() {
	if s.run != nil {
		s.run.Between = nil
	}
}

func (s *Stratum) updates() (n int) {
	for _, relation := range s.of.Relations() {
		n += s.env.Updated[relation]
	}
	return n
}

// look stops the run if it is worth splitting.
func (s *Stratum) look() {
	done := s.env.Work() - s.costs.began
	if done < s.lookAt && !s.env.Slow && !s.env.Eager {
		return
	}
	if s.lookAt = done + done/4; !s.env.Eager && !s.large(done) {
		return
	}
	if s.stopWatching(); s.env.Workers > 1 && s.plan().Program != nil && (s.env.Eager || s.gains(done)) {
		panic(exec.Pause{Err: errLarge})
	}
}

// large reports whether the work to come is likely to pay for doing again what has been done.
// What waits in a recursion says little of what will come of it.
func (s *Stratum) large(done int) bool {
	const leastTasks = 8
	switch tasks, waiting := s.run.Waiting(); {
	case s.env.Slow:
		return tasks >= leastTasks
	case tasks < leastTasks || done+waiting < leastSplit:
		return false
	default:
		return waiting > done || s.of.Recursive && (done < 4*leastSplit || 4*waiting > done)
	}
}

// gains reports whether shards can be expected to be faster, and to keep within the budgets.
func (s *Stratum) gains(done int) bool {
	// A queue of light facts is only as good as its order, which shards keep just roughly.
	const heavy = 32
	switch queued := len(s.of.Rankings) > 0 && s.plan().Plan.Kind == split.Exchange; {
	case len(s.of.Agendas) > 0, s.env.Allowance() < leastSplit:
		return false
	case queued:
		return s.of.Rankings[0].Directed == nil && (s.env.Slow || done > heavy*(s.updates()-s.updated))
	default:
		return true
	}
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
			if s.env.Dicts[d].Len() < fewValues && !minted.Has(c) {
				columns |= 1 << c
			}
		}
		return columns
	}})
}

// runRules is Advance on the run, with shards doing the work once there is enough of it.
func (s *Stratum) runRules(goal *schedule.Goal) (reached bool) {
	if goal != nil {
		s.stopWatching()
		s.Gather()
	}
	if s.team == nil && s.run.Between != nil {
		if !s.outgrown() {
			return false
		}
		s.team = shard.NewTeam(s.env, s.of, s.plan(), min(s.env.Workers, mostShards))
	}
	if s.team != nil {
		s.gather(s.team.Solve())
	}
	return s.run.Advance(goal)
}

// outgrown does the work of the run, unless that turns out to be worth splitting.
func (s *Stratum) outgrown() (large bool) {
	defer func() {
		cause := recover()
		if pause, ok := cause.(exec.Pause); ok && errors.Is(pause.Err, errLarge) {
			large = true
		} else if cause != nil {
			panic(cause)
		}
	}()
	s.run.Advance(nil)
	s.stopWatching()
	return false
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

func (s *Stratum) describeSplit(text *strings.Builder) {
	if len(s.of.Rules) == 0 || s.of.Aggregate != nil {
		return
	}
	if text.WriteString("  " + s.plan().Plan.String()); s.report.Busy != nil {
		fmt.Fprintf(text, "  (solved in %d shards)", len(s.report.Busy))
	}
	text.WriteByte('\n')
}
