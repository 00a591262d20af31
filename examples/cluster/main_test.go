package main

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"go.temporal.io/server/common/dynamicconfig"
	"go.temporal.io/server/temporaltest"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/internal/bench/workload/published"
	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// asCommand is in the environment of the processes that tests start, which are this binary again.
const asCommand = "FPOP_CLUSTER_TEST_COMMAND"

var galen = published.Named("galen")

func TestMain(m *testing.M) {
	anyClass := rule.Any[string]()
	problems["galen"] = problem{
		program: solve.MustCompile(galen.Rules), result: published.Galen.MainSubClassOf, all: published.Galen.MainSubClassOf.At(anyClass, anyClass),
		insert: func(s *solve.Solver, _ graph) {
			facts, err := galen.Facts(1, 1)
			if err != nil {
				panic(err)
			}
			insert, err := galen.Parse(facts)
			if err != nil {
				panic(err)
			}
			insert(s)
		},
	}
	if os.Getenv(asCommand) != "" {
		main()
		return
	}
	if err := os.Setenv(asCommand, "1"); err != nil {
		panic(err)
	}
	m.Run()
	if server != nil {
		server.Stop()
	}
}

// mostEvents is the length of history at which the tests' server ends a workflow. A real one allows 51,200.
const mostEvents = 1500

var (
	server      *temporaltest.TestServer
	startShared = sync.OnceFunc(func() {
		server = startServer(dynamicconfig.StaticClient{
			dynamicconfig.HistoryCountSuggestContinueAsNew.Key(): 400,
			dynamicconfig.HistoryCountLimitError.Key():           mostEvents,
			dynamicconfig.BlobSizeLimitWarn.Key():                8 << 10,
			dynamicconfig.BlobSizeLimitError.Key():               16 << 10,
		})
	})
)

// newSite returns the tests' server, which has tight limits, and a new bucket.
func newSite(t *testing.T) site {
	startShared()
	return site{address: server.GetFrontendHostPort(), namespace: server.GetDefaultNamespace(), bucket: t.TempDir()}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func capture(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	stdout, stderr, err := cli.Capture(t.Context(), run, "", args...)
	if err != nil {
		t.Fatalf("%q: %v\n%s", args, err, stderr)
	}
	return stdout, stderr
}

// sameAsLocal requires the output to have the facts that a local solver prints, and the same last line.
func sameAsLocal(t *testing.T, output string, args ...string) {
	t.Helper()
	local, _ := capture(t, append([]string{"-local"}, args...)...)
	got, want := slices.Collect(strings.Lines(output)), slices.Collect(strings.Lines(local))
	if len(got) != len(want) || got[len(got)-1] != want[len(want)-1] {
		t.Fatalf("%d lines that end in %q, want %d that end in %q", len(got), got[max(0, len(got)-1):], len(want), want[len(want)-1])
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Fatal("the facts differ from those of a local solver")
	}
}

func TestVet(t *testing.T) {
	for _, p := range []*solve.Program{closure, components, distances} {
		must(t, p.Vet())
	}
}

func TestNeedsNoFlags(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	stdout, stderr := capture(t, "distances", "-print")
	sameAsLocal(t, stdout, "distances", "-print")
	if !strings.Contains(stderr, "exchange") || !strings.Contains(stderr, "rounds") {
		t.Errorf("standard error lacks the plan or the progress:\n%s", stderr)
	}
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestPublishedSizes(t *testing.T) {
	for _, test := range [][3]string{
		{"closure", "graphs/p2p-Gnutella09.tsv", "21402960 facts\n"},
		{"closure", "graphs/ego-Facebook.tsv.gz", "2508102 facts\n"},
		{"components", "graphs/p2p-Gnutella09.tsv", "8114 facts\n"},
		{"distances", "roads/rome99.gr", "3353 facts\n"},
	} {
		if got, _ := capture(t, append(newSite(t).flags(), test[0], dataset.Path(t, test[1]))...); got != test[2] {
			t.Errorf("%s of %s = %q, want %q", test[0], test[1], got, test[2])
		}
	}
}

func TestFiles(t *testing.T) {
	const hops, weighted = "a\t0\nb\t1\nc\t2\n3 facts\n", "a\t0\nb\t1.5\nc\t3.5\n3 facts\n"
	for _, test := range []struct{ problem, file, want string }{
		{"distances", "a\tb\r\nb\tc\r\n", hops},
		{"distances", "\ufefftarget;source\nb;a\nc;b\n", hops},
		{"distances", "Roads\n\nfrom,to\na,b\nb,c\n", hops},
		{"distances", "# roads\na b\nb c\n", hops},
		{"distances", "from,to,km\na,b,1.5\nb,c,2\n", weighted},
		{"distances", "p sp 2 1\na 1 2 7\n", "1\t0\n2\t7\n2 facts\n"},
		{"components", "from,to,kind\na,b,x\nc,b,y\n", "a\ta\nb\ta\nc\ta\n3 facts\n"},
		{"closure", "from,to\n=a,b\n", "'=a\tb\n1 facts\n"},
		{"distances", "from,to,km\na,b,1.5\nb,c,far\n", "error: line 3"},
		{"distances", "from,to,km\na,b,1.5\nb,c\n", "error: line 3"},
		{"distances", "a,b,1.5\nb,c\nc,d,2\n", "error: line 2"},
		{"distances", "from,to,price,toll\na,b,2,3\n", "error: weight"},
		{"distances", "from,to,km\na,b,-1\n", "error: negative"},
		{"closure", "p sp 2 2\na 1 2 7\n", "error: 2 arcs are declared"},
		{"closure", "from,to\n", "error: no edges"},
		{"closure", "from,to\na,b\nc,\n", "error: line 3"},
	} {
		got, _, err := cli.Capture(context.Background(), run, test.file, "-local", "-print", test.problem, "-")
		if problem, refused := strings.CutPrefix(test.want, "error: "); refused && (err == nil || !strings.Contains(err.Error(), problem)) {
			t.Errorf("%s of %q: error %v, want one with %q", test.problem, test.file, err, problem)
		} else if !refused && !slices.Equal(slices.Sorted(strings.Lines(got)), slices.Sorted(strings.Lines(test.want))) {
			t.Errorf("%s of %q = %q, %v; want %q", test.problem, test.file, got, err, test.want)
		}
	}
}

func TestBadUsage(t *testing.T) {
	for problem, args := range map[string][]string{
		"no problem":   {"cliques"},
		"both -random": {"-random", "5,5", "closure", "file"},
		"two positive": {"-random", "5"},
		"needs -temp":  {"-worker"},
		"-procs must":  {"-procs", "0"},
		"no vertex":    {"-from", "Paris", "distances"},
		"no such file": {"closure", filepath.Join(t.TempDir(), "absent")},
		"Shards is":    append(newSite(t).flags(), "-shards", "2000"),
		"-bucket":      append(newSite(t).flags(), "-bucket", "ftp://folder"),
	} {
		if _, _, err := cli.Capture(context.Background(), run, "", args...); err == nil || !strings.Contains(err.Error(), problem) {
			t.Errorf("%q: error %v, want one with %q", args, err, problem)
		}
	}
}
