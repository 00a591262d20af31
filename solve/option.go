package solve

import (
	"math"
	"runtime"
	"time"

	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/run/fixpoint"
)

// An Option is a setting for [Program.New] or [Solver.Configure].
type Option struct{ set func(*engine.Options) }

func defaults() engine.Options {
	return engine.Options{Options: fixpoint.Options{Workers: runtime.GOMAXPROCS(0), MaxUpdates: -1, MaxFacts: -1, WidenAfter: 3}}
}

func apply(settings *engine.Options, options []Option) {
	for _, option := range options {
		if option.set != nil {
			option.set(settings)
		}
	}
}

// Workers sets how many goroutines may solve at once. The default, and the meaning
// of an n below 1, is GOMAXPROCS. A small problem stays on the caller's goroutine, unless
// its functions are slow. A large stratum is split into a shard for each, and
// [Solver.Plan] says how. A long run of inserts uses a second goroutine too.
func Workers(n int) Option {
	return Option{func(o *engine.Options) {
		if o.Workers = n; n < 1 {
			o.Workers = defaults().Workers
		}
	}}
}

// MaxUpdates makes each call of Solve return [ErrLimit] rather than add or improve
// more than n facts. A negative n, the default, is no limit.
func MaxUpdates(n int) Option { return Option{func(o *engine.Options) { o.MaxUpdates = n }} }

// MaxFacts makes Solve return [ErrLimit] rather than derive a fact while the solver
// holds n or more, inserted ones included. A negative n, the default, is no limit.
func MaxFacts(n int) Option { return Option{func(o *engine.Options) { o.MaxFacts = n }} }

// WidenAfter sets how many times a recursion may improve one key before a lattice
// that has a widening applies it. The default is 3; n is kept within 0 and 65,535.
func WidenAfter(n int) Option {
	return Option{func(o *engine.Options) { o.WidenAfter = min(max(n, 0), math.MaxUint16) }}
}

// Explain records derivations for [Solver.Why]. Solving then uses one worker, takes
// each rule instance on its own, and keeps a few hundred bytes for each update.
func Explain() Option { return Option{func(o *engine.Options) { o.Explain = true }} }

// Progress is how far a call of Solve has got.
type Progress struct {
	// Elapsed is the time since the call began.
	Elapsed time.Duration
	// Rule names the rule that is running.
	Rule string
	// Updates counts the facts added or improved by this call, and Facts all that
	// the solver holds.
	Updates, Facts int
}

// OnProgress has Solve call report at about the given interval, on the caller's
// goroutine. It must not use the solver, but may cancel the context.
func OnProgress(interval time.Duration, report func(Progress)) Option {
	return Option{func(o *engine.Options) {
		if o.ProgressEvery, o.Progress = interval, nil; report != nil {
			o.Progress = func(p engine.Progress) { report(Progress(p)) }
		}
	}}
}
