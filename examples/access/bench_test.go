package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rel/facts"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

var size = flag.Int("tuples", 1_000_000, "how many tuples the benchmarks have")

// company is made-up tuples for the sample model. Of each hundred, 10 put a user in a group of five, 6 give
// a folder a group, an owner and often a parent, and 84 give a document a folder and an editor.
type company struct {
	*policy
	// tables has a CSV file for each slot, which is the quickest that a bare solver can load.
	tables map[*pairs]*bytes.Buffer
	// checks are half allowed, and edits make a user the editor of a document.
	checks, edits []fact
	viewer        *grants
}

func newCompany(b *testing.B) *company {
	v := sampleService(b, "")
	c, random := &company{policy: v.policy, tables: map[*pairs]*bytes.Buffer{}}, rand.New(rand.NewPCG(1, 1))
	c.viewer = c.grants[c.named[[2]string{"document", "viewer"}]]
	users, groups, folders, documents := *size/10, *size/50, *size/50, *size*42/100
	id := func(of string, n int) string { return fmt.Sprint(of, ":", n) }
	some := func(of string, n int) string { return id(of, random.IntN(n)) }
	resolve := func(user, relation, object string) fact {
		f, err := c.fact(tuple{user, relation, object})
		must(b, err)
		return f
	}
	add := func(user, relation, object string) fact {
		f := resolve(user, relation, object)
		if c.tables[f.in] == nil {
			c.tables[f.in] = bytes.NewBufferString("object,user\n")
		}
		fmt.Fprintf(c.tables[f.in], "%s,%s\n", f.object, f.user)
		return f
	}
	for i := range users {
		add(id("user", i), "member", id("group", i%groups))
	}
	for i := range folders {
		add(some("group", groups)+"#member", "viewer", id("folder", i))
		add(some("user", users), "owner", id("folder", i))
		if i%2 == 1 {
			add(id("folder", i-1), "parent", id("folder", i))
		} else {
			add(some("user", users), "viewer", id("folder", i))
		}
	}
	for i := range documents {
		add(some("folder", folders), "parent", id("document", i))
		if editor := add(some("user", users), "editor", id("document", i)); i%8 == 0 {
			other := resolve(some("user", users), "editor", some("document", documents))
			c.checks, c.edits = append(c.checks, editor, other), append(c.edits, other)
		}
	}
	random.Shuffle(len(c.checks), func(i, j int) { c.checks[i], c.checks[j] = c.checks[j], c.checks[i] })
	return c
}

func (c *company) load(s *solve.Solver) error {
	for r, table := range c.tables {
		if err := facts.New2(column("object"), column("user")).Load(s, r, bytes.NewReader(table.Bytes())); err != nil {
			return err
		}
	}
	return nil
}

func (c *company) bare(b *testing.B) *solve.Solver {
	s := c.program.New()
	must(b, c.load(s))
	must(b, s.Solve(b.Context()))
	return s
}

// live returns a DB with the tuples, in memory or in a new file.
func (c *company) live(b *testing.B, path string) (db *live.DB) {
	var err error
	if path == "" {
		db, err = live.New(b.Context(), c.program)
	} else {
		db, err = live.Open(b.Context(), path, c.program)
	}
	must(b, err)
	must(b, db.Update(b.Context(), c.load))
	b.Cleanup(func() { must(b, db.Close()) })
	return db
}

// edit adds a tuple, or takes back the one that was added a hundred edits ago.
func (c *company) edit(s *solve.Solver, i int) {
	if f := c.edits[(i/2+50)%len(c.edits)]; i%2 == 0 {
		f.in.Insert(s, f.object, f.user)
	} else {
		f = c.edits[i/2%len(c.edits)]
		f.in.Retract(s, f.object, f.user)
	}
}

// committer returns a function that commits the next edit. The indexes that edits need are already built.
func (c *company) committer(b *testing.B, update func(context.Context, func(*solve.Solver) error) error) func() {
	i := 0
	commit := func() {
		if err := update(b.Context(), func(s *solve.Solver) error { c.edit(s, i); return nil }); err != nil {
			b.Error(err)
		}
		i++
	}
	for range 300 {
		commit()
	}
	return commit
}

func bareUpdate(s *solve.Solver) func(context.Context, func(*solve.Solver) error) error {
	return func(ctx context.Context, edit func(*solve.Solver) error) error {
		_ = edit(s)
		return s.Solve(ctx)
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func BenchmarkCommit(b *testing.B) {
	c := newCompany(b)
	for _, way := range []struct {
		name string
		make func(*testing.B) func()
	}{
		{"bare", func(b *testing.B) func() { return c.committer(b, bareUpdate(c.bare(b))) }},
		{"memory", func(b *testing.B) func() { return c.committer(b, c.live(b, "").Update) }},
		{"disk", func(b *testing.B) func() { return c.committer(b, c.live(b, filepath.Join(b.TempDir(), "db")).Update) }},
	} {
		b.Run(way.name, func(b *testing.B) {
			commit, times := way.make(b), []float64(nil)
			runtime.GC()
			for b.Loop() {
				began := time.Now()
				commit()
				times = append(times, float64(time.Since(began)))
			}
			slices.Sort(times)
			b.ReportMetric(median(times), "median-ns")
			b.ReportMetric(times[len(times)*99/100], "p99-ns")
		})
	}
}

// BenchmarkChecks has one reader for each core but one, which in turn does unrelated work and commits.
func BenchmarkChecks(b *testing.B) {
	c := newCompany(b)
	db := c.live(b, "")
	commit := c.committer(b, db.Update)
	rates := func(other func()) (checks, others float64) {
		const period = 200 * time.Millisecond
		var stop atomic.Bool
		var done atomic.Int64
		var running sync.WaitGroup
		for range max(1, runtime.GOMAXPROCS(0)-1) {
			running.Go(func() {
				n := 0
				for at := rand.IntN(len(c.checks)); !stop.Load(); n++ {
					f := c.checks[(at+n)%len(c.checks)]
					_ = db.View(func(s *solve.Solver) error { c.viewer.allows(s, f.object, f.user); return nil })
				}
				done.Add(int64(n))
			})
		}
		began := time.Now()
		for time.AfterFunc(period, func() { stop.Store(true) }); !stop.Load(); others++ {
			other()
		}
		running.Wait()
		return float64(done.Load()) / time.Since(began).Seconds(), others / time.Since(began).Seconds()
	}
	var beside, during, commits []float64
	runtime.GC()
	for b.Loop() {
		checks, _ := rates(func() { _ = rand.Uint64() })
		beside = append(beside, checks)
		checks, n := rates(commit)
		during, commits = append(during, checks), append(commits, n)
	}
	b.ReportMetric(median(beside), "checks/s-beside-busy-core")
	b.ReportMetric(median(during), "checks/s-during-commits")
	b.ReportMetric(median(commits), "commits/s")
}

func heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1e6
}

func BenchmarkMemory(b *testing.B) {
	c := newCompany(b)
	for b.Loop() {
		before := heap()
		s := c.bare(b)
		b.ReportMetric(heap()-before, "MB-bare")
		c.committer(b, bareUpdate(s))
		b.ReportMetric(heap()-before, "MB-bare-edited")
		b.Log(c.summary(s))
		before = heap()
		db := c.live(b, "")
		b.ReportMetric(heap()-before, "MB-live")
		c.committer(b, db.Update)
		b.ReportMetric(heap()-before, "MB-live-edited")
		must(b, db.Close())
	}
}

func BenchmarkOpen(b *testing.B) {
	c, path := newCompany(b), filepath.Join(b.TempDir(), "db")
	must(b, c.live(b, path).Close())
	seconds := func(f func()) float64 {
		runtime.GC()
		began := time.Now()
		f()
		return time.Since(began).Seconds()
	}
	var csv, opening, copying []float64
	for b.Loop() {
		csv = append(csv, seconds(func() { c.bare(b) }))
		var db *live.DB
		opening = append(opening, seconds(func() {
			var err error
			db, err = live.Open(b.Context(), path, c.program)
			must(b, err)
		}))
		began := time.Now()
		must(b, db.Update(b.Context(), func(*solve.Solver) error { return nil }))
		copying = append(copying, time.Since(began).Seconds())
		must(b, db.Close())
	}
	info, err := os.Stat(path)
	must(b, err)
	b.ReportMetric(median(csv), "s-CSV")
	b.ReportMetric(median(opening), "s-Open")
	b.ReportMetric(median(copying), "s-more-to-first-Update")
	b.ReportMetric(float64(info.Size())/1e6, "MB-file")
}

func sampleService(t testing.TB, path string) *service {
	v, err := openService(t.Context(), source.File{Name: source.Sample, Text: sampleModel}, path)
	must(t, err)
	t.Cleanup(func() { must(t, v.db.Close()) })
	return v
}
