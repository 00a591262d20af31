package cluster_test

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"
	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	"gocloud.dev/blob/memblob"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
	"github.com/fpop/fpop/solve/cluster/internal/step"
)

var (
	ctx = context.Background()

	number = lattice.Discrete[int]()
	edge   = rel.New2("edge", number, number)
	path   = rel.New2("path", number, number)
	label  = rel.New2("label", number, lattice.Min[int]())

	x, y, z, n = rule.NewVar[int]("x"), rule.NewVar[int]("y"), rule.NewVar[int]("z"), rule.NewVar[int]("n")

	paths = rule.Set{
		rule.Named("begin").When(edge.At(x, y)).Then(path.At(x, y)),
		rule.Named("extend").When(path.At(x, y), edge.At(y, z)).Then(path.At(x, z)),
	}
	labels = rule.Set{
		rule.Named("self").When(edge.At(x, y)).Then(label.At(x, x), label.At(y, y)),
		rule.Named("forward").When(label.At(x, n), edge.At(x, y)).Then(label.At(y, n)),
		rule.Named("backward").When(label.At(y, n), edge.At(x, y)).Then(label.At(x, n)),
	}
	closure, components = solve.MustCompile(paths), solve.MustCompile(labels)
)

// graph inserts the same random edges each time.
func graph(vertices, edges int) func(*solve.Solver) error {
	return func(s *solve.Solver) error {
		r := rand.New(rand.NewPCG(1, 2))
		for range edges {
			edge.Insert(s, r.IntN(vertices), r.IntN(vertices))
		}
		return nil
	}
}

// T is a testing.T or a rapid.T.
type T interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

func must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// lab is a Temporal client that runs the workflow in the SDK's test environment, with workers that share this process.
type lab struct {
	client.Client
	*cluster.Cluster
	t      T
	bucket *blob.Bucket
	// newWorker makes the first workers, and one for each that is killed.
	newWorker func() *step.Worker
	// faults is the percentage of steps in which a worker dies, a reply is lost, or the step also runs elsewhere.
	faults int
	// restless has the workflow continue as new whenever it can.
	restless bool
	// before is called ahead of each attempt at a step, which fails with its error.
	before func(flow.Task) error

	mu      sync.Mutex
	random  *rand.Rand
	workers []*step.Worker
	// tasks and replies are those of every attempt, and continued counts the histories after the first.
	tasks     []flow.Task
	replies   []flow.Reply
	continued int
}

func newLab(t T, p *solve.Program, options ...cluster.Option) *lab {
	l := &lab{t: t, bucket: memblob.OpenBucket(nil), random: rand.New(rand.NewPCG(3, 4))}
	l.Cluster = l.join(p, options...)
	l.newWorker = l.NewWorker
	return l
}

// inFolder replaces the bucket, which is in memory.
func (l *lab) inFolder(t *testing.T, p *solve.Program, options ...cluster.Option) {
	var err error
	l.bucket, err = fileblob.OpenBucket(t.TempDir(), &fileblob.Options{NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
	must(t, err)
	l.Cluster = l.join(p, options...)
	l.newWorker = l.NewWorker
}

// join returns the cluster as another process would see it.
func (l *lab) join(p *solve.Program, options ...cluster.Option) *cluster.Cluster {
	// A silent worker is only ever pretended, so a slow machine must not look like one.
	c, err := cluster.New(l, "queue", l.bucket, p, append([]cluster.Option{cluster.Shards(4), cluster.Timeout(time.Hour)}, options...)...)
	must(l.t, err)
	return c
}

// solved returns a run that has one load.
func (l *lab) solved(insert func(*solve.Solver) error) *cluster.Run {
	l.t.Helper()
	run := l.loaded(insert)
	must(l.t, run.Solve(ctx))
	return run
}

func (l *lab) loaded(insert func(*solve.Solver) error) *cluster.Run {
	l.t.Helper()
	run := l.Run("run")
	must(l.t, run.Load(ctx, "load", insert))
	return run
}

func (l *lab) keys() (keys []string) {
	for list := l.bucket.List(nil); ; {
		object, err := list.Next(ctx)
		if errors.Is(err, io.EOF) {
			return keys
		}
		must(l.t, err)
		keys = append(keys, object.Key)
	}
}

func (*lab) TerminateWorkflow(context.Context, string, string, string, ...any) error {
	return serviceerror.NewNotFound("no workflow is running")
}

type execution struct {
	client.WorkflowRun
	err error
}

func (e execution) Get(context.Context, any) error { return e.err }

func (l *lab) ExecuteWorkflow(_ context.Context, _ client.StartWorkflowOptions, name any, args ...any) (client.WorkflowRun, error) {
	for len(l.workers) < 3 {
		l.workers = append(l.workers, l.newWorker())
	}
	var suite testsuite.WorkflowTestSuite
	suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
	for state := args[0].(flow.State); ; l.continued++ {
		env := suite.NewTestWorkflowEnvironment().SetTestTimeout(time.Hour).SetWorkerOptions(worker.Options{DeadlockDetectionTimeout: time.Hour})
		env.SetContinueAsNewSuggested(l.restless)
		steps := &registry{TestWorkflowEnvironment: env, lab: l}
		l.pick("").Register(steps)
		env.ExecuteWorkflow(name, state)
		steps.end()
		next, continues := errors.AsType[*workflow.ContinueAsNewError](env.GetWorkflowError())
		if !continues {
			return execution{err: env.GetWorkflowError()}, nil
		}
		state = flow.State{}
		must(l.t, converter.GetDefaultDataConverter().FromPayloads(next.Input, &state))
	}
}

// registry has the lab deal the activities to its workers.
type registry struct {
	*testsuite.TestWorkflowEnvironment
	lab *lab
	// Each activity holds a share of running, as a workflow that fails does not wait for them.
	running sync.RWMutex
	ended   bool
}

// end waits for the activities that have begun, and refuses the others.
func (r *registry) end() {
	r.running.Lock()
	defer r.running.Unlock()
	r.ended = true
}

func unlessEnded[Result any](r *registry, run func() (Result, error)) (none Result, _ error) {
	r.running.RLock()
	defer r.running.RUnlock()
	if r.ended {
		return none, context.Canceled
	}
	return run()
}

func (r *registry) RegisterActivityWithOptions(f any, options activity.RegisterOptions) {
	switch options.Name {
	case flow.Step:
		f = func(ctx context.Context, t flow.Task) (flow.Reply, error) {
			return unlessEnded(r, func() (flow.Reply, error) { return r.lab.step(ctx, t) })
		}
	case flow.RollCall:
		f = func() (flow.Worker, error) {
			return unlessEnded(r, func() (flow.Worker, error) { return r.lab.pick("").Worker, nil })
		}
	}
	r.TestWorkflowEnvironment.RegisterActivityWithOptions(f, options)
}

// pick returns the worker of a queue, which is nil if it has died, or any for the common queue.
func (l *lab) pick(queue string) *step.Worker {
	l.mu.Lock()
	defer l.mu.Unlock()
	if queue == "" {
		return l.workers[l.random.IntN(len(l.workers))]
	}
	if i := slices.IndexFunc(l.workers, func(w *step.Worker) bool { return w.Queue == queue }); i >= 0 {
		return l.workers[i]
	}
	return nil
}

// The faults.
const (
	dies = iota
	losesReply
	runsTwice
	none
)

func (l *lab) fault(t flow.Task, w *step.Worker) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tasks = append(l.tasks, t); l.random.IntN(100) >= l.faults {
		return none
	}
	fault := l.random.IntN(none)
	if i := slices.Index(l.workers, w); fault == dies && i >= 0 {
		l.workers[i] = l.newWorker()
	}
	return fault
}

func (l *lab) step(ctx context.Context, t flow.Task) (flow.Reply, error) {
	queue := ""
	if t.Holds != nil {
		queue = activity.GetInfo(ctx).TaskQueue
	}
	w := l.pick(queue)
	if w == nil {
		return flow.Reply{}, temporal.NewTimeoutError(enums.TIMEOUT_TYPE_SCHEDULE_TO_START, nil)
	}
	if l.before != nil {
		if err := l.before(t); err != nil {
			return flow.Reply{}, err
		}
	}
	fault := l.fault(t, w)
	reply, err := w.Step(ctx, t)
	switch {
	case err != nil:
	case fault == runsTwice:
		_, err = l.pick("").Step(ctx, t)
	case fault != none:
		err = errors.New("the reply was lost")
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.replies = append(l.replies, reply)
	return reply, err
}

type pair = [2]int

func sorted(facts []pair) []pair {
	return slices.SortedFunc(slices.Values(facts), func(a, b pair) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) })
}

func pairs(r *rel.Rel2[int, int], s *solve.Solver) (facts []pair) {
	for a, b := range r.All(s) {
		facts = append(facts, pair{a, b})
	}
	return facts
}

func read(run *cluster.Run, r *rel.Rel2[int, int], a, b rule.Term[int]) (facts []pair, err error) {
	err = run.Read(ctx, r.At(a, b), func(s *solve.Solver) error {
		facts = append(facts, pairs(r, s)...)
		return nil
	})
	return sorted(facts), err
}

func local(t T, p *solve.Program, insert func(*solve.Solver) error) *solve.Solver {
	s := p.New()
	must(t, insert(s))
	must(t, s.Solve(ctx))
	return s
}

// agree requires the run to have each fact of the solver once, and no other.
func agree(t T, run *cluster.Run, s *solve.Solver, relations ...*rel.Rel2[int, int]) {
	t.Helper()
	for _, r := range relations {
		got, err := read(run, r, x, y)
		must(t, err)
		if want := sorted(pairs(r, s)); len(want) == 0 || !slices.Equal(got, want) {
			t.Fatalf("%s has %d facts, want %d and not 0 (-want +got):\n%.2000s", r, len(got), len(want), gocmp.Diff(want, got))
		}
		if size, err := run.Len(ctx, r); err != nil || size != int64(r.Len(s)) {
			t.Fatalf("Len of %s = %d, %v; want %d", r, size, err, r.Len(s))
		}
	}
}

func stats(t T, run *cluster.Run) cluster.Stats {
	t.Helper()
	s, err := run.Stats(ctx)
	must(t, err)
	return s
}

// wantError requires an error of the kind, that mentions each of the words.
func wantError(t T, err, kind error, words ...string) {
	t.Helper()
	if !errors.Is(err, kind) || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(err.Error(), word) }) {
		t.Fatalf("error: %v\nwant %q, with %q", err, kind, words)
	}
}
