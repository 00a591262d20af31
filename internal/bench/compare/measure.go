package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/testkit/dataset"
)

// longRun is the time above which noise hardly matters, and a run is not repeated.
const longRun = 15 * time.Second

// result is one contender's runs of one problem, or why they ended.
type result struct {
	samples []sample
	err     error
}

// median returns the run with the middle time, or nothing if there is no right answer.
func (r *result) median() sample {
	if r == nil || r.err != nil {
		return sample{}
	}
	slices.SortFunc(r.samples, func(a, b sample) int { return cmp.Compare(a.seconds, b.seconds) })
	return r.samples[len(r.samples)/2]
}

func (r *result) finished() bool {
	return r.err != nil || len(r.samples) > 0 && r.samples[0].seconds > longRun.Seconds()
}

// row has a result for each contender that tried the problem, by name.
type row struct {
	name    string
	results map[string]*result
}

func (o *options) measure(ctx context.Context, s section, progress io.Writer) (rows []row, err error) {
	logger := log.New(progress, "", 0)
	for _, p := range s.problems {
		if name := p.dataSet(); name != "" {
			if _, err := os.Stat(filepath.Join(dataset.Dir(), name)); errors.Is(err, fs.ErrNotExist) {
				logger.Printf("%s: skipped; set FPOP_DATA to the directory that has %s", p.name, name)
				continue
			}
		}
		r, err := o.measureRow(ctx, s, p, logger)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		if len(r.results) > 0 {
			rows = append(rows, r)
		}
	}
	return rows, nil
}

func (o *options) measureRow(ctx context.Context, s section, p problem, logger *log.Logger) (r row, err error) {
	dir, err := os.MkdirTemp("", "fpop-bench-")
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	want, err := self(generator, runtime.NumCPU(), p.name, dir, fmt.Sprint(s.scale), fmt.Sprint(o.seed)).run(ctx, time.Hour)
	if err != nil {
		return r, fmt.Errorf("preparing the input: %w", err)
	}
	r = row{p.name, map[string]*result{}}
	for _, c := range s.contenders {
		r.results[c.name] = &result{}
	}
	for range o.runs {
		for _, c := range s.contenders {
			runs := r.results[c.name]
			if runs == nil || runs.finished() {
				continue
			}
			got, err := c.command(p, dir).run(ctx, o.timeout)
			if err == nil && want.answer != unknown && got.answer != want.answer {
				err = fmt.Errorf("%w: got %+v, want %+v", errWrong, got.answer, want.answer)
			}
			switch runs.err = err; {
			case ctx.Err() != nil:
				return r, context.Cause(ctx)
			case errors.Is(err, errNotSolved):
				delete(r.results, c.name)
			case err != nil:
				logger.Printf("%s, %s: %v", p.name, c.name, err)
			default:
				runs.samples = append(runs.samples, got)
				logger.Printf("%s, %s: %s s", p.name, c.name, figure(got.seconds))
			}
		}
	}
	r.crossCheck()
	return r, nil
}

// crossCheck fails every contender if their answers differ. That can only be where none is
// known, and then there is no telling who is right.
func (r row) crossCheck() {
	answers := map[workload.Answer]bool{}
	for _, runs := range r.results {
		for _, s := range runs.samples {
			answers[s.answer] = true
		}
	}
	for _, runs := range r.results {
		if len(answers) > 1 && len(runs.samples) > 0 {
			runs.err = fmt.Errorf("%w: got %+v, and another run differs", errWrong, runs.samples[0].answer)
		}
	}
}
