package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/baseline"
	"github.com/fpop/fpop/solve"
)

// roleVariable tells a copy of this command to be a contender, or to generate an input.
// Even that is left to a child, since Linux counts a parent's peak memory as its children's.
const (
	roleVariable = "FPOP_BENCH_ROLE"
	generator    = "generate"
)

func self(role string, threads int, args ...string) command {
	path, err := os.Executable()
	if err != nil {
		path = os.Args[0]
	}
	return command{path, args, []string{roleVariable + "=" + role, "GOMAXPROCS=" + strconv.Itoa(threads)}}
}

// serve plays a role. The arguments are a problem and a directory, and for the generator a scale and a seed.
func serve(ctx context.Context, role string, args []string) error {
	if len(args) < 2 {
		return fmt.Errorf("%s is for this command's own use; unset it", roleVariable)
	}
	chosen, err := choose(problems(), roleVariable, args[0])
	if err != nil {
		return err
	}
	var s sample
	switch p := chosen[0]; {
	case role == generator:
		s.answer, err = generate(p, args[1], args[2:])
	case p.published != nil:
		s, err = solvePublished(ctx, p.published, args[1])
	default:
		s, err = compete(ctx, role, p, args[1])
	}
	if err != nil {
		return err
	}
	_, err = fmt.Printf("size=%d check=%d solve=%g insert=%g live=%g\n", s.answer.Size, s.answer.Check, s.seconds, s.inserting, s.live)
	return err
}

func generate(p problem, dir string, args []string) (workload.Answer, error) {
	var scale float64
	var seed uint64
	if _, err := fmt.Sscan(args[0]+" "+args[1], &scale, &seed); err != nil {
		return workload.Answer{}, err
	}
	if p.published != nil {
		return writePublished(p.published, dir, scale, seed)
	}
	in, want, err := p.input(scale, seed)
	if err != nil {
		return want, err
	}
	return want, writeFacts(dir, in)
}

func compete(ctx context.Context, role string, p problem, dir string) (s sample, err error) {
	in, err := readFacts(dir)
	if err != nil {
		return s, err
	}
	before, start := liveHeap(), time.Now()
	switch role {
	case "hand":
		s.answer = baseline.Fastest[p.name](in)
	case "gonum":
		s.answer = gonumSolutions[p.name](in)
	case "mangle":
		return solveByMangle(mangleSources[p.name], in)
	default:
		solver := p.rules.Program.New(solve.Workers(runtime.GOMAXPROCS(0)))
		p.rules.Insert(solver, in)
		s.inserting = time.Since(start).Seconds()
		err = solver.Solve(ctx)
		s.seconds = time.Since(start).Seconds()
		s.live = liveHeap() - before
		s.answer = p.rules.Answer(solver)
		runtime.KeepAlive(in)
		return s, err
	}
	s.seconds = time.Since(start).Seconds()
	return s, nil
}

func liveHeap() float64 {
	runtime.GC()
	stats := new(runtime.MemStats)
	runtime.ReadMemStats(stats)
	return float64(stats.HeapAlloc)
}
