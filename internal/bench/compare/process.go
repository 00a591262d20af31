package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
)

// notSolvedStatus is how a peer says that it does not have a workload.
const notSolvedStatus = 3

var (
	errNotSolved = errors.New("not a workload of this contender")
	errTimeout   = errors.New("timed out")
	errWrong     = errors.New("wrong answer")
)

// sample is the outcome of one process. Times are in seconds and sizes in bytes, or 0 if unknown.
type sample struct {
	answer             workload.Answer
	seconds, inserting float64
	live, peak         float64
}

type command struct {
	path      string
	args, env []string
}

func (c command) run(ctx context.Context, timeout time.Duration) (sample, error) {
	if c.path == "" {
		return sample{}, errNotSolved
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, fmt.Errorf("%w after %v", errTimeout, timeout))
	defer cancel()
	var diagnostics bytes.Buffer
	child := exec.CommandContext(ctx, c.path, c.args...)
	child.Env, child.Stderr, child.WaitDelay = append(os.Environ(), c.env...), &diagnostics, time.Second
	endTogether(child)
	output, err := child.Output()
	switch {
	case err == nil:
		s, err := parseSample(string(output))
		s.peak = peakMemory(child.ProcessState)
		return s, err
	case ctx.Err() != nil:
		return sample{}, context.Cause(ctx)
	case child.ProcessState.ExitCode() == notSolvedStatus:
		return sample{}, errNotSolved
	}
	firstLine, _, _ := strings.Cut(strings.TrimSpace(diagnostics.String()), "\n")
	return sample{}, fmt.Errorf("%w: %s", err, firstLine)
}

func parseSample(output string) (s sample, err error) {
	fields := map[string]string{"check": "0", "insert": "0", "live": "0"}
	for field := range strings.FieldsSeq(output) {
		if key, value, ok := strings.Cut(field, "="); ok {
			fields[key] = value
		}
	}
	bad := func(key string) error {
		return fmt.Errorf("the output has no usable %s=; want a line such as size=10 check=0 solve=0.25", key)
	}
	if s.answer.Size, err = strconv.ParseInt(fields["size"], 10, 64); err != nil {
		return s, bad("size")
	}
	if s.answer.Check, err = strconv.ParseInt(fields["check"], 10, 64); err != nil {
		return s, bad("check")
	}
	for key, value := range map[string]*float64{"solve": &s.seconds, "insert": &s.inserting, "live": &s.live} {
		if *value, err = strconv.ParseFloat(fields[key], 64); err != nil || math.IsNaN(*value) || math.IsInf(*value, 0) {
			return s, bad(key)
		}
	}
	return s, nil
}

// processor names the CPU where the system tells.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return "Unknown processor"
}
