package live_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

// written returns the path of a closed file that has had one commit for each edit.
func written(t testing.TB, p *solve.Program, edits ...func(*solve.Solver)) string {
	t.Helper()
	path := newPath(t)
	db := open(t, path, p)
	for _, edit := range edits {
		update(t, db, edit)
	}
	must(t, db.Close())
	return path
}

func contents(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func wantRefusal(t *testing.T, path string, p *solve.Program, kind error, parts ...string) {
	t.Helper()
	before := contents(t, path)
	db, err := live.Open(t.Context(), path, p)
	if db != nil || !errors.Is(err, kind) {
		t.Fatalf("got %v, want %v", err, kind)
	}
	kit.Mentions(t, err.Error(), append(parts, path)...)
	kit.Equal(t, "unchanged", bytes.Equal(contents(t, path), before), true)
}

func tamper(t *testing.T, path string, change func(*bbolt.Tx) error) {
	db, err := bbolt.Open(path, 0o600, nil)
	must(t, err)
	must(t, errors.Join(db.Update(change), db.Close()))
}

func TestANewFileIsItsOwnersAlone(t *testing.T) {
	path := written(t, reach)
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	kit.Equal(t, "files", len(entries), 1)
	if info, err := entries[0].Info(); err != nil || runtime.GOOS != "windows" && info.Mode() != 0o600 {
		t.Errorf("got %v, %v", info.Mode(), err)
	}
}

func TestFilesThatAreRefused(t *testing.T) {
	path := written(t, reach, chain(3))
	uses := func(atoms ...rule.Premise) *solve.Program {
		return solve.MustCompile(rule.Set{rule.When(atoms...).Then(rel.New0("some").At())})
	}
	wantRefusal(t, path, uses(start.At(x), kit.Unary("start").At(x)), solve.ErrInvalid, "relation start", "two relations", "rename")
	text := rel.New2("link", kit.Int, lattice.Discrete[string]())
	wantRefusal(t, path, uses(text.At(x, rule.Any[string]())), solve.ErrInvalid, "relation link", "column 2", "(int64, int64)", "(int64, string)", "new name")
	wantRefusal(t, path, uses(rel.New2("link", kit.Int, lattice.Min[int]()).At(x, y)), solve.ErrInvalid, "column 2", "ordered int64")
	wantRefusal(t, path, uses(kit.Unary("link").At(x)), solve.ErrInvalid, "relation link", "(int64)")

	db := open(t, path, reach)
	wantRefusal(t, path, reach, live.ErrInUse, "close")
	must(t, db.Close())

	tamper(t, path, func(tx *bbolt.Tx) error { return tx.Bucket([]byte("facts")).Put([]byte{0, 9}, nil) })
	wantRefusal(t, path, reach, live.ErrDamaged, "checksum", "backup")
	tamper(t, path, func(tx *bbolt.Tx) error { return tx.Bucket([]byte("fpop")).Put([]byte("format"), []byte("2")) })
	wantRefusal(t, path, reach, solve.ErrInvalid, "format 2", "later release")
	tamper(t, path, func(tx *bbolt.Tx) error { return tx.DeleteBucket([]byte("fpop")) })
	wantRefusal(t, path, reach, solve.ErrInvalid, "not a file of facts")
	for _, foreign := range []string{"a,b\n", strings.Repeat("a,b\n", 10_000)} {
		must(t, os.WriteFile(path, []byte(foreign), 0o600))
		wantRefusal(t, path, reach, solve.ErrInvalid, "not a file of facts")
	}
	must(t, os.Truncate(path, 0))
	wantRefusal(t, path, reach, live.ErrDamaged, "empty", "remove it")
	for _, path := range []string{"", t.TempDir(), filepath.Join(t.TempDir(), "absent", "facts.db")} {
		if _, err := live.Open(t.Context(), path, reach); err == nil {
			t.Errorf("%q opens", path)
		}
	}
}

func TestOpeningAndReadingWriteNothing(t *testing.T) {
	path := written(t, reach, chain(3))
	before := contents(t, path)
	db := open(t, path, reach)
	update(t, db, chain(3))
	must(t, db.Close())
	kit.Equal(t, "unchanged", bytes.Equal(contents(t, path), before), true)
}

func TestRulesMayChange(t *testing.T) {
	path := written(t, reach, chain(2), func(s *solve.Solver) { reached.Insert(s, 7) })
	type node int64
	source, target, renamed := kit.Unary("source"), rule.NewVar[node]("v"), rel.New2("link", kit.Int, lattice.Discrete[node]())
	db := open(t, path, solve.MustCompile(rule.Set{rule.When(renamed.At(x, target)).Then(source.At(x))}))
	update(t, db, func(s *solve.Solver) {
		kit.Want(t, source.All(s), "0; 1")
		renamed.Insert(s, 2, 3)
	})
	must(t, db.Close())
	kit.Equal(t, "under the old rules", read(t, open(t, path, reach), state), "[0] map[0:1 1:2 2:3] [0 1 2 3 7]")
}

func TestRelationsInNoRule(t *testing.T) {
	best, same := rel.New2("best", kit.Int, lattice.Min[int]()), rel.NewEquivalence[int]("same")
	path := written(t, reach, chain(2), func(s *solve.Solver) {
		best.Insert(s, 1, 5)
		best.Insert(s, 1, 3)
		same.Insert(s, 1, 2)
		same.Insert(s, 2, 3)
	})
	db := open(t, path, noRules)
	wrong := always(func(s *solve.Solver) { kit.Ternary("link").Len(s) })
	kit.WantError(t, db.View(wrong), solve.ErrInvalid, "relation link", "column 3")
	kit.WantError(t, db.Update(t.Context(), wrong), solve.ErrInvalid, "relation link", "column 3")
	kit.Equal(t, "state", read(t, db, state), "[0] map[0:1 1:2] []")
	update(t, db, nothing)
	view(t, db, func(s *solve.Solver) { kit.Want(t, start.Added(s), "") })
	kit.Equal(t, "Watch", db.Watch(t.Context(), func(s *solve.Solver) error {
		kit.Want(t, start.Added(s), "0")
		return errMine
	}), errMine)
	kit.WantError(t, db.Update(t.Context(), always(func(s *solve.Solver) { kit.Unary("start").Insert(s, 1) })), solve.ErrInvalid, "two relations")
	edit := func(s *solve.Solver) {
		link.Retract(s, 0, 1)
		best.Retract(s, 1, 3)
		same.Retract(s, 2, 3)
		same.Insert(s, 4, 1)
	}
	kit.Equal(t, "abandoned", db.Update(t.Context(), func(s *solve.Solver) error { edit(s); return errMine }), errMine)
	view(t, db, func(old *solve.Solver) {
		update(t, db, edit)
		kit.WantPairs(t, best.All(old), "1 3")
		kit.WantBlocks(t, same.Blocks(old), "[1 2 3]")
	})
	view(t, db, func(s *solve.Solver) { kit.WantPairs(t, link.Removed(s), "0 1") })
	for i := range 3 {
		view(t, db, func(s *solve.Solver) {
			kit.WantPairs(t, link.All(s), "1 2")
			kit.WantPairs(t, best.All(s), "1 5")
			kit.WantBlocks(t, same.Blocks(s), "[1 2 4]")
		})
		if update(t, db, nothing); i == 1 {
			must(t, db.Close())
			db = open(t, path, noRules)
		}
	}
}

func TestOnlyACommitTakesAName(t *testing.T) {
	path := newPath(t)
	db, first, second := open(t, path, reach), kit.Unary("note"), kit.Binary("note")
	kit.WantError(t, db.Update(t.Context(), always(func(s *solve.Solver) {
		first.Insert(s, 1)
		second.Insert(s, 1, 2)
	})), solve.ErrInvalid, "relation note", "two relations")
	update(t, db, func(s *solve.Solver) { second.Insert(s, 1, 2) })
	for range 2 {
		kit.WantError(t, db.Update(t.Context(), always(func(s *solve.Solver) { first.Insert(s, 1) })), solve.ErrInvalid, "two relations")
		update(t, db, func(s *solve.Solver) { second.Retract(s, 1, 2) })
	}
	must(t, db.Close())
	// A relation without facts is not in the file, so its columns may change.
	update(t, open(t, path, reach), func(s *solve.Solver) { first.Insert(s, 1) })
}

func TestOpenHasTheBudgetOfEveryCommit(t *testing.T) {
	path := written(t, reach, chain(9), chain(19), chain(29))
	_, err := live.Open(t.Context(), path, reach, solve.MaxUpdates(2))
	kit.WantError(t, err, solve.ErrLimit)
	db := open(t, path, reach, solve.MaxUpdates(10))
	kit.WantError(t, db.Update(t.Context(), always(chain(40))), solve.ErrLimit)
}

// byElements calls two slices equal if they have the same elements, in any order.
var byElements = lattice.New(lattice.Funcs[[]int]{
	Leq: func(a, b []int) bool {
		return !slices.ContainsFunc(a, func(v int) bool { return !slices.Contains(b, v) })
	},
	Join: func(a, b []int) []int { return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b)))) },
})

func TestARetractionTakesEveryEqualValue(t *testing.T) {
	tags := rel.New2("tags", byElements, lattice.Discrete[string]())
	for _, key := range []string{"short", strings.Repeat("long", 100)} {
		path := written(t, noRules, func(s *solve.Solver) {
			tags.Insert(s, []int{1, 2}, key)
			tags.Insert(s, []int{2, 1}, key)
			tags.Insert(s, []int{3}, key)
			tags.Insert(s, []int{1, 2}, key+"er")
		}, func(s *solve.Solver) {
			tags.Insert(s, []int{4, 4}, key)
			tags.Retract(s, []int{1, 1, 2}, key)
			tags.Retract(s, []int{4}, key)
		})
		view(t, open(t, path, noRules), func(s *solve.Solver) {
			for values, under := range tags.All(s) {
				kit.Equal(t, "as inserted", slices.Equal(values, map[string][]int{key: {3}, key + "er": {1, 2}}[under]), true)
			}
			kit.Equal(t, "facts", tags.Len(s), 2)
		})
	}
}
