package main

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/published"
	"github.com/fpop/fpop/solve"
)

// byOthers stands for all the programs of package published in a list of workloads.
const byOthers = "others"

// unknown is the answer to an input that only the contenders can solve.
var unknown = workload.Answer{Size: -1}

func expandGroup(list string) string {
	var expanded []string
	for name := range strings.SplitSeq(list, ",") {
		if name != byOthers {
			expanded = append(expanded, name)
			continue
		}
		for _, p := range published.All {
			expanded = append(expanded, p.Name)
		}
	}
	return strings.Join(expanded, ",")
}

func writePublished(p *published.Program, dir string, scale float64, seed uint64) (workload.Answer, error) {
	want := unknown
	if p.Data != "" || scale == 1 && seed == 1 {
		want = p.Want
	}
	facts, err := p.Facts(scale, seed)
	if err != nil {
		return want, err
	}
	return want, p.Write(dir, facts)
}

func solvePublished(ctx context.Context, p *published.Program, dir string) (s sample, err error) {
	program, err := solve.Compile(p.Rules)
	if err != nil {
		return s, err
	}
	before := liveHeap()
	facts, err := p.Read(func(name string) ([]byte, error) { return os.ReadFile(filepath.Join(dir, name)) })
	if err != nil {
		return s, err
	}
	insert, err := p.Parse(facts)
	if err != nil {
		return s, err
	}
	runtime.GC() // of what reading left behind
	start := time.Now()
	solver := program.New(solve.Workers(runtime.GOMAXPROCS(0)))
	insert(solver)
	s.inserting = time.Since(start).Seconds()
	err = solver.Solve(ctx)
	s.seconds = time.Since(start).Seconds()
	s.live = liveHeap() - before
	s.answer = p.Answer(solver)
	return s, err
}
