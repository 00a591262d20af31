package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/published"
	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// process is the command in a process of its own, which ends with the test at the latest.
type process struct {
	*exec.Cmd
	stdout, stderr strings.Builder
	ended          chan struct{}
}

// start gives the process at most so many megabytes of memory, unless that is 0.
func start(t *testing.T, megabytes int, args ...string) *process {
	self, err := os.Executable()
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	p := &process{Cmd: exec.CommandContext(ctx, self, args...), ended: make(chan struct{})}
	if megabytes > 0 {
		// The limit on data counts the heap, and not the address space that Go only reserves. It also counts
		// the binary's variables, thread stacks and pages that Go has given back, so the collector aims well below.
		p.Cmd = exec.CommandContext(ctx, "sh", append([]string{"-c", fmt.Sprintf(`ulimit -s 1024 && ulimit -d %d && exec "$0" "$@"`, megabytes<<10), self}, args...)...)
		p.Env = append(os.Environ(), fmt.Sprintf("GOMEMLIMIT=%dMiB", megabytes/2))
	}
	p.Stdout, p.Stderr, p.SysProcAttr = &p.stdout, &p.stderr, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(t, p.Start())
	go func() {
		defer close(p.ended)
		defer cancel()
		_ = p.Wait()
	}()
	t.Cleanup(func() { <-p.ended })
	return p
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

func (p *process) kill() {
	_ = p.Process.Kill()
	<-p.ended
}

func (p *process) output(t *testing.T) string {
	t.Helper()
	if <-p.ended; !p.ProcessState.Success() {
		t.Fatalf("%q: %v\n%s", p.Args[1:], p.ProcessState, &p.stderr)
	}
	return p.stdout.String()
}

// underFire solves a problem on three workers. Whenever the history has grown by a random number of events, or has
// paused, one of them is killed and replaced, or stalled until its steps have gone to others. Once, the driver is killed and started again.
func underFire(t *testing.T, s site, problem string, flags ...string) (stdout string) {
	const timeout = 2 * time.Second
	startWorker := func() *process { return start(t, 0, append(s.flags(), "-worker", "-slots", "1", problem)...) }
	startDriver := func() *process {
		return start(t, 0, slices.Concat(s.flags(), flags, []string{"-procs", "0", "-run", "fire", "-timeout", timeout.String(), problem})...)
	}
	workers, driver := []*process{startWorker(), startWorker(), startWorker()}, startDriver()
	kill := func() {
		i := rand.IntN(len(workers))
		workers[i].kill()
		workers[i] = startWorker()
	}
	stall := func() {
		w := workers[rand.IntN(len(workers))].Process
		must(t, w.Signal(syscall.SIGSTOP))
		time.AfterFunc(2*timeout, func() { _ = w.Signal(syscall.SIGCONT) })
	}
	restart := func() {
		driver.kill()
		driver = startDriver()
	}
	last := int64(0)
	for i, fault := range []func(){kill, restart, stall, kill, kill} {
		for wait, began := 8+rand.Int64N(16), time.Now(); ; time.Sleep(10 * time.Millisecond) {
			events, running := history(t, "fpop/fpop-"+problem+"/fire")
			if !driver.running() {
				driver.output(t)
				t.Fatalf("the run ended after only %d faults", i)
			}
			if last = min(last, events); running && (events >= last+wait || i > 0 && time.Since(began) > timeout/4) {
				last = events
				break
			}
		}
		fault()
	}
	stdout = driver.output(t)
	t.Log(&driver.stderr)
	return stdout
}

func TestKilledAndStalledProcessesChangeNoResult(t *testing.T) {
	for _, test := range [][3]string{{"closure", "700,1400", "128"}, {"components", "50000,100000", "6"}, {"distances", "50000,150000", "6"}} {
		t.Run(test[0], func(t *testing.T) {
			flags := []string{"-print", "-random", test[1], "-shards", test[2]}
			sameAsLocal(t, underFire(t, newSite(t), test[0], flags...), append(flags, test[0])...)
		})
	}
}

func TestGalenUnderFire(t *testing.T) {
	dataset.Path(t, galen.Data)
	s := newSite(t)
	underFire(t, s, "galen", "-shards", "6", "-keep")
	c, disconnect, err := s.connect(t.Context(), job{problem: problems["galen"], name: "galen"})
	must(t, err)
	defer disconnect()
	var got workload.Answer
	g, all := published.Galen, rule.Any[string]()
	for _, pattern := range []rule.Atom{g.Init.At(all), g.SubClassOf.At(all, all), g.MainSubClassOf.At(all, all), g.Ex.At(all, all, all)} {
		must(t, c.Run("fire").Read(t.Context(), pattern, func(s *solve.Solver) error {
			part := galen.Answer(s)
			got.Size, got.Check = got.Size+part.Size, got.Check+part.Check
			return nil
		}))
	}
	if got != galen.Want {
		t.Errorf("answer = %+v, want %+v", got, galen.Want)
	}
}

func TestFourWorkersSolveWhatOneProcessHasNoMemoryFor(t *testing.T) {
	const megabytes = 320
	for _, test := range [][3]string{{"closure", "45000,135000", "24"}, {"components", "200000,25000000", "16"}} {
		t.Run(test[0], func(t *testing.T) {
			args := []string{"-random", test[1], "-shards", test[2], test[0]}
			alone := start(t, megabytes, append(args, "-local")...)
			if <-alone.ended; !strings.Contains(alone.stderr.String(), "out of memory") && !strings.Contains(alone.stderr.String(), "cannot allocate memory") {
				t.Fatalf("one process did not run out of memory: %v\n%.500s", alone.ProcessState, &alone.stderr)
			}
			s := newSite(t)
			var workers []*process
			for range 4 {
				workers = append(workers, start(t, megabytes, append(s.flags(), "-worker", "-slots", "1", test[0])...))
			}
			driver := start(t, megabytes, slices.Concat(s.flags(), args, []string{"-procs", "0", "-timeout", "1m"})...)
			for ; driver.running(); time.Sleep(100 * time.Millisecond) {
				if i := slices.IndexFunc(workers, func(w *process) bool { return !w.running() }); i >= 0 {
					t.Fatalf("a worker ended: %.500s", &workers[i].stderr)
				}
			}
			t.Log(&driver.stderr)
			sameAsLocal(t, driver.output(t), args...)
		})
	}
}
