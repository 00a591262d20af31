package published

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var (
	number, anyNumber = lattice.Discrete[int](), rule.Any[int]()
	text, anyText     = lattice.Discrete[string](), rule.Any[string]()

	zero, one = rule.Const(0), rule.Const(1)
)

// vars returns a variable for each of up to four names.
func vars[T any](names ...string) (a, b, c, d rule.Var[T]) {
	var made [4]rule.Var[T]
	for i, name := range names {
		made[i] = rule.NewVar[T](name)
	}
	return made[0], made[1], made[2], made[3]
}

type cell interface{ string | int | float64 }

func parse[T cell](t *testing.T, field string) (value T) {
	var err error
	switch target := any(&value).(type) {
	case *string:
		*target = field
	case *int:
		*target, err = strconv.Atoi(field)
	case *float64:
		*target, err = strconv.ParseFloat(field, 64)
	}
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func tsv(t *testing.T, file string) [][]string {
	t.Helper()
	return dataset.Rows(t, file, "\t")
}

func insert1[A cell](t *testing.T, s *solve.Solver, r *rel.Rel1[A], rows [][]string) {
	for _, row := range rows {
		r.Insert(s, parse[A](t, row[0]))
	}
}

func insert2[A, B cell](t *testing.T, s *solve.Solver, r *rel.Rel2[A, B], rows [][]string) {
	for _, row := range rows {
		r.Insert(s, parse[A](t, row[0]), parse[B](t, row[1]))
	}
}

func insert3[A, B, C cell](t *testing.T, s *solve.Solver, r *rel.Rel3[A, B, C], rows [][]string) {
	for _, row := range rows {
		r.Insert(s, parse[A](t, row[0]), parse[B](t, row[1]), parse[C](t, row[2]))
	}
}

func lines1[A cell](s *solve.Solver, r *rel.Rel1[A]) (lines []string) {
	for a := range r.All(s) {
		lines = append(lines, fmt.Sprint(a))
	}
	return lines
}

func lines2[A, B cell](s *solve.Solver, r *rel.Rel2[A, B]) (lines []string) {
	for a, b := range r.All(s) {
		lines = append(lines, fmt.Sprintf("%v\t%v", a, b))
	}
	return lines
}

func lines3[A, B, C cell](s *solve.Solver, r *rel.Rel3[A, B, C]) (lines []string) {
	for row := range r.All(s) {
		lines = append(lines, fmt.Sprintf("%v\t%v\t%v", row.A, row.B, row.C))
	}
	return lines
}

// wantFile checks that got has each line of the file once, and no other.
func wantFile(t *testing.T, file string, got []string) {
	t.Helper()
	var want []string
	for _, row := range tsv(t, file) {
		want = append(want, strings.Join(row, "\t"))
	}
	slices.Sort(want)
	slices.Sort(got)
	if want = slices.Compact(want); !slices.Equal(want, got) {
		t.Errorf("%s (-want +got):\n%s", file, cmp.Diff(want, got))
	}
}

func wantEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func mustSolve(t *testing.T, s *solve.Solver) {
	t.Helper()
	if err := s.Solve(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func skipIfShort(t *testing.T, heavy bool) {
	t.Helper()
	if heavy && testing.Short() {
		t.Skip("too large for -short")
	}
}

// A census describes blocks. Pairs are ordered, within a block, and include (x, x).
type census struct{ members, blocks, largest, pairs int }

func censusOf[T any](blocks iter.Seq[[]T]) (c census) {
	for block := range blocks {
		n := len(block)
		c = census{c.members + n, c.blocks + 1, max(c.largest, n), c.pairs + n*n}
	}
	return c
}
