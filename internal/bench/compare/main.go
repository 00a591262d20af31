// Bench measures fpop beside hand-written Go and other engines, checks every result,
// and prints Markdown tables of time, memory and ratios. It is a module of its own, so
// that the library does not depend on its peers.
//
//	go run -C internal/bench/compare . [-n 3] [-scale 1] [-seed 1] [-only NAMES] [-with NAMES]
//		[-souffle DIR] [-ascent EXE] [-peer LABEL=EXE]...
//
// It generates the standard workloads, and adds the real inputs that are present in the
// directory named by FPOP_DATA, or else in shared/data beside the checkout. Mangle runs
// on smaller inputs, in a table of its own. The exit status is 1 if fpop or the
// hand-written code fails or is wrong; a peer that does is only noted.
//
// # What is measured
//
// Every run is a fresh process, and the contenders take turns. A time is the median of
// the runs, and covers everything but reading files: for fpop, New, the inserts and
// Solve. Go contenders run with GOMAXPROCS set to their number of threads, so the garbage
// collector gets no core of its own. Peak memory is the greatest resident size of the
// whole process, its copy of the input included; on Linux it is never less than this
// command's own, about 10 MB. Live heap is what a solved solver keeps.
//
// # Adding a peer
//
// A peer is any executable that can be called as
//
//	EXE WORKLOAD FACTSDIR
//
// FACTSDIR has a file RELATION.facts for each input relation, with a row of tab-separated
// integers on each line, some of them repeated. The peer solves the workload on one
// thread and prints a line such as
//
//	size=250000 check=30852464130 load=0.12 solve=0.95
//
// where size counts the rows of the result, and check, which is 0 if left out, is as
// below. Solve is the time that is compared, in seconds. Load, the time spent reading,
// is ignored, as is all other output. A peer exits with status 3 for a workload that it
// does not have. Pass it as -peer LABEL=EXE, for which -ascent EXE is short. A relative
// path starts from internal/bench/compare under go run -C.
//
// Soufflé compiles an executable for each program, so -souffle DIR runs
//
//	DIR/WORKLOAD FACTSDIR THREADS
//
// with 1 and 2 threads, for each workload that has one. The output is the same.
//
// The workloads are these, where min and flat mark a lattice in the last column:
//
//	sssp       dist(0, 0).
//	           dist(v, d+w) :- dist(u, d), edge(u, v, w).        min; check sums d
//	tc_dense,  path(x, y) :- edge(x, y).
//	tc_sparse  path(x, z) :- edge(x, y), path(y, z).
//	samegen    sg(x, y) :- parent(x, p), parent(y, p), x != y.
//	           sg(x, y) :- parent(x, a), sg(a, b), parent(y, b).
//	andersen   pt(p, o) :- addr(p, o).
//	           pt(p, o) :- assign(p, q), pt(q, o).
//	           pt(p, o) :- load(p, q), pt(q, r), pt(r, o).
//	           pt(r, o) :- store(p, q), pt(p, r), pt(q, o).
//	triangles  tri(a, b, c) :- edge(a, b), edge(b, c), edge(a, c).
//	cyk        parse(a, i, j, w) :- token(a, i, j, w).           min; check sums w
//	           parse(n, i, k, w+w1+w2) :- concat(n, a, b, w), parse(a, i, j, w1), parse(b, j, k, w2).
//	constprop  out(p, x, c) :- assign(p, x, c).                  flat; check counts top
//	           out(q, x, c) :- out(p, x, c), flow(p, q), !assign(q, x, _).
//
// Real inputs with the same rules go by these names too. Peers are not given dfa, which
// without a partition relation has some twenty billion pairs.
//
// # Programs by others
//
// The programs of package published have a table of their own, which is all that this prints:
//
//	go run -C internal/bench/compare . -only others -with fpop,souffle -souffle DIR
//
// A peer runs the authors' own source, which that package names. The files have the
// authors' symbols as well as integers. Size and check cover the relations that each
// program lists as its results: size counts their rows, and check sums the 32-bit FNV-1a
// hash of each row as tab-separated text, in which a record is empty. Answers are known
// at scale 1 with seed 1; on other inputs the contenders must agree with each other.
// Live heap includes the text of the symbols.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	var err error
	if role := os.Getenv(roleVariable); role != "" {
		err = serve(ctx, role, os.Args[1:])
	} else {
		err = run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	}
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1) //nolint:gocritic // the process ends, and its signal handler with it
	}
}

func run(ctx context.Context, args []string, out, progress io.Writer) error {
	o, err := parseOptions(args, progress)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "%s, %d cores, %s on %s/%s. Seed %d, median of %d (one run above %v).\n",
		processor(), runtime.NumCPU(), runtime.Version(), runtime.GOOS, runtime.GOARCH, o.seed, o.runs, longRun)
	if err != nil {
		return err
	}
	var failures []error
	for _, s := range o.sections() {
		rows, err := o.measure(ctx, s, progress)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(out, report(s.title, s.contenders, rows)); err != nil {
			return err
		}
		for _, r := range rows {
			for _, c := range s.contenders {
				if m := r.results[c.name]; m != nil && m.err != nil && c.ours {
					failures = append(failures, fmt.Errorf("%s on %s: %w", c.name, r.name, m.err))
				}
			}
		}
	}
	return errors.Join(failures...)
}
