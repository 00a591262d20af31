package cluster_test

import (
	"archive/zip"
	"flag"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/cluster"
)

var writeBucket = flag.String("bucket", "", "write the runs of TestStoredRunsOpen to this new zip file")

var (
	named, degree = rel.New2("named", lattice.Discrete[string](), number), rel.New2("degree", number, number)
	oneWay        = rel.New2("oneWay", number, number)

	stored = solve.MustCompile(slices.Concat(paths, labels, rule.Set{
		rule.When(named.At(rule.Const("v7"), x), path.At(x, y), rule.Not(path.At(y, x))).Then(oneWay.At(x, y)),
		rule.When(label.At(x, rule.Any[int]()), rule.Count(n, edge.At(x, y))).Then(degree.At(x, n)),
	}))
)

func insertStored(s *solve.Solver) error {
	for v := range 60 {
		named.Insert(s, "v"+strconv.Itoa(v%10), v)
		edge.Insert(s, v, (v*v+1)%60)
		edge.Insert(s, v, v/2)
		edge.Insert(s, v, 60+v)
	}
	return nil
}

// The files hold a run that was only loaded, and one that was solved. They are never written again.
func TestStoredRunsOpen(t *testing.T) {
	if *writeBucket != "" {
		l := newLab(t, stored)
		must(t, l.Run("loaded").Load(ctx, "load", insertStored))
		l.solved(insertStored)
		zipBucket(t, l, *writeBucket)
	}
	archive, err := zip.OpenReader("testdata/format1.zip")
	must(t, err)
	defer func() { must(t, archive.Close()) }()
	l, want := newLab(t, stored, cluster.Broadcast(0)), local(t, stored, insertStored)
	for _, file := range archive.File {
		data, err := fs.ReadFile(archive, file.Name)
		must(t, err)
		must(t, l.bucket.WriteAll(ctx, file.Name, data, nil))
	}
	must(t, l.Run("loaded").Solve(ctx))
	for _, run := range []*cluster.Run{l.Run("loaded"), l.Run("run")} {
		agree(t, run, want, edge, path, label, oneWay, degree)
		// One shard is read for this, so values must also be placed as they were.
		for v := range 60 {
			if got, err := read(run, label, rule.Const(v), y); err != nil || !slices.Equal(got, []pair{{v, 0}}) {
				t.Fatalf("the label of %d is %v, %v; want 0", v, got, err)
			}
		}
	}
}

func zipBucket(t *testing.T, l *lab, name string) {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	must(t, err)
	archive := zip.NewWriter(file)
	for _, key := range l.keys() {
		w, err := archive.Create(key)
		must(t, err)
		must(t, l.bucket.Download(ctx, key, w, nil))
	}
	must(t, archive.Close())
	must(t, file.Close())
}
