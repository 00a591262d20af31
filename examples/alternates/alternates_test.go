package main

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/internal/testkit/dataset"
)

// A walk is spelled with one letter for each place.
type walk struct {
	places string
	length int64
}

// enumerate lists the walks from a to z of at most the given length, shortest first.
func enumerate(lengths map[string]int64, most int64) (found []walk) {
	for open := []walk{{"a", 0}}; len(open) > 0; open = open[1:] {
		w := open[0]
		if strings.HasSuffix(w.places, "z") {
			found = append(found, w)
			continue
		}
		for ends, length := range lengths {
			forbidden := "a" + w.places[max(0, len(w.places)-2):]
			if strings.HasSuffix(w.places, ends[:1]) && !strings.Contains(forbidden, ends[1:]) && w.length+length <= most {
				open = append(open, walk{w.places + ends[1:], w.length + length})
			}
		}
	}
	slices.SortFunc(found, func(a, b walk) int { return cmp.Compare(a.length, b.length) })
	return found
}

func TestAgreesWithEnumeration(t *testing.T) {
	const horizon = 30
	rapid.Check(t, func(t *rapid.T) {
		end, k := rapid.SampledFrom(strings.Fields("a z b c d e")), rapid.IntRange(1, 8).Draw(t, "k")
		arcs, lengths := make([]roads.Edge, rapid.IntRange(10, 40).Draw(t, "arcs")), map[string]int64{}
		for i := range arcs {
			a := roads.Edge{From: end.Draw(t, "from"), To: end.Draw(t, "to"), Weight: int64(rapid.IntRange(3, 9).Draw(t, "length"))}
			arcs[i], lengths[a.From+a.To] = a, min(a.Weight, cmp.Or(lengths[a.From+a.To], a.Weight))
		}
		found, err := search(t.Context(), arcs, k, "a", "z")
		if err != nil {
			t.Fatal(err)
		}
		found = slices.DeleteFunc(found, func(r *route) bool { return r.length > horizon })
		want, seen := enumerate(lengths, horizon), map[walk]bool{}
		if len(found) != min(k, len(want)) {
			t.Fatalf("%d routes, want the first %d of %v", len(found), k, want)
		}
		for i, r := range found {
			got := walk{strings.Join(r.places(), ""), r.length}
			if got.length != want[i].length || !slices.Contains(want, got) || seen[got] {
				t.Fatalf("route %d is %v, of %v", i, got, want)
			}
			seen[got] = true
		}
	})
}

func TestACycleOfLengthZeroEnds(t *testing.T) {
	arcs := []roads.Edge{{From: "a", To: "b", Weight: 1}, {From: "b", To: "c"}, {From: "c", To: "d"}, {From: "d", To: "b"}, {From: "b", To: "z", Weight: 1}}
	found, err := search(t.Context(), arcs, 2, "a", "z")
	if err != nil || len(found) != 2 || strings.Join(found[1].places(), "") != "abcdbz" {
		t.Errorf("got %v, %v", found, err)
	}
}

func TestRome(t *testing.T) {
	network, err := roads.Read("rome", dataset.Open(t, "roads/rome99.gr"))
	if err != nil {
		t.Fatal(err)
	}
	few, err := search(t.Context(), network.Edges, 2, "1", "3000")
	if err != nil {
		t.Fatal(err)
	}
	many, err := search(t.Context(), network.Edges, 5, "1", "3000")
	if err != nil || len(many) != 5 || !slices.EqualFunc(few, many[:2], func(a, b *route) bool { return compareRoutes(a, b) == 0 }) {
		t.Errorf("the best 2 routes are not the first of the best 5: %v", err)
	}
}

func TestCommand(t *testing.T) {
	const want = "535\tOslo → Lillehammer → Dombås → Trondheim\n717\tOslo → Lillehammer → Dombås → Molde → Trondheim\n"
	if got, _, err := cli.Capture(t.Context(), run, "", "-k", "2"); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
	for _, c := range []struct{ input, args, want string }{
		{"", "-k 0", "1 route or more"},
		{"a,b,1", "-", "with -to"},
		{"a,b,1", "-to c -", `no vertex "c"`},
		{"a,b,-1", "-to b -", "0 or more"},
		{"a,b,1", "-from b -to a -", "no route"},
		{"a,b,9000000000000000000\nb,c,9000000000000000000", "-to c -", "64 bits"},
	} {
		if _, _, err := cli.Capture(t.Context(), run, c.input, strings.Fields(c.args)...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}
