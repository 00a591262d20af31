package lattice_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/lattice"
)

func TestHierarchyLaws(t *testing.T) {
	for want, parents := range map[string]map[string][]string{
		"Join Top":             {"Int": {"Number"}, "Float": {"Number"}, "Number": {"Any"}, "Text": {"Any"}, "Any": nil},
		"Join Meet Bottom Top": {"none": {"a", "c"}, "a": {"b", "all"}, "b": {"all"}, "c": {"all", "all"}, "all": nil},
	} {
		order, err := lattice.Hierarchy(parents)
		if err != nil {
			t.Fatal(err)
		}
		lawful(t, order, rapid.SampledFrom(slices.Sorted(maps.Keys(parents))), want)
	}
}

// ancestry is the model: a hierarchy of 0 to len-1, searched anew for each question.
type ancestry map[int][]int

func (h ancestry) leq(a, b int) bool {
	return a == b || slices.ContainsFunc(h[a], func(parent int) bool { return h.leq(parent, b) })
}

func (h ancestry) join(a, b int) (int, bool) {
	common := slices.DeleteFunc(slices.Collect(maps.Keys(h)), func(c int) bool { return !h.leq(a, c) || !h.leq(b, c) })
	for _, c := range common {
		if !slices.ContainsFunc(common, func(d int) bool { return !h.leq(c, d) }) {
			return c, true
		}
	}
	return 0, false
}

func TestHierarchyMatchesSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model := ancestry{0: nil}
		for v := range rapid.IntRange(0, 8).Draw(t, "edges from") {
			model[v+1] = append(rapid.SliceOfN(rapid.IntRange(0, v), 0, 3).Draw(t, "parents"), 0)
		}
		order, err := lattice.Hierarchy(model)
		complete := true
		for a := range model {
			for b := range model {
				want, ok := model.join(a, b)
				if complete = complete && ok; err == nil && (order.Join(a, b) != want || order.Leq(a, b) != model.leq(a, b)) {
					t.Fatalf("Join or Leq is wrong for %d and %d", a, b)
				}
			}
		}
		if complete != (err == nil) {
			t.Fatalf("the error is %v, though it is %t that every pair has a join", err, complete)
		}
	})
}

func TestHierarchyErrors(t *testing.T) {
	for want, parents := range map[string]map[string][]string{
		"a is its own ancestor by way of [a]":            {"a": {"a"}},
		"b is its own ancestor by way of [b c]":          {"a": {"b"}, "b": {"c"}, "c": {"b"}},
		"x and y have no single nearest common ancestor": {"x": nil, "y": nil},
		"a and b have no single nearest common ancestor": {"a": {"x", "y"}, "b": {"x", "y"}, "x": {"top"}, "y": {"top"}},
	} {
		if _, err := lattice.Hierarchy(parents); !errors.Is(err, fault.ErrLattice) || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	if _, err := lattice.Hierarchy(map[float64][]float64{1: {math.NaN()}}); !errors.Is(err, fault.ErrNaN) {
		t.Errorf("the error is %v, want ErrNaN", err)
	}
	empty, err := lattice.Hierarchy[string](nil)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(panicOf(func() { empty.Leq("cat", "cat") })); !strings.Contains(got, "cat is not in the Hierarchy") {
		t.Errorf("the panic for a stranger is %q", got)
	}
}
