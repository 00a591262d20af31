package main

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/solve"
)

type link struct {
	from, to string
	costs
}

// everyRoute returns the costs of all routes that pass no place twice.
func everyRoute(links []link, path []string, sum costs, found map[string][]costs) map[string][]costs {
	at := path[len(path)-1]
	found[at] = append(found[at], sum)
	for _, l := range links {
		if l.from == at && !slices.Contains(path, l.to) {
			everyRoute(links, append(path, l.to), costs{sum.time + l.time, sum.distance + l.distance}, found)
		}
	}
	return found
}

func undominated(all []costs) (kept []costs) {
	slices.SortFunc(all, func(a, b costs) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.distance, b.distance)) })
	for _, c := range all {
		if len(kept) == 0 || c.distance < kept[len(kept)-1].distance {
			kept = append(kept, c)
		}
	}
	return kept
}

// follows reports whether some choice of links along the places costs exactly left.
func follows(links []link, places []string, left costs) bool {
	if len(places) == 1 {
		return left == costs{}
	}
	return slices.ContainsFunc(links, func(l link) bool {
		return l.from == places[0] && l.to == places[1] && follows(links, places[1:], costs{left.time - l.time, left.distance - l.distance})
	})
}

func TestAgreesWithEnumeration(t *testing.T) {
	places := strings.Fields("a b c d e f")
	rapid.Check(t, func(t *rapid.T) {
		end, price := rapid.SampledFrom(places), func() int64 { return int64(rapid.IntRange(0, 9).Draw(t, "cost")) }
		s, links := fronts.New(solve.Explain()), make([]link, rapid.IntRange(0, 25).Draw(t, "links"))
		for i := range links {
			l := link{end.Draw(t, "from"), end.Draw(t, "to"), costs{price(), price()}}
			links[i] = l
			road.Insert(s, l.from, l.to, l.time, l.distance)
		}
		best.Insert(s, "a", 0, 0)
		if err := s.Solve(t.Context()); err != nil {
			t.Fatal(err)
		}
		all := everyRoute(links, []string{"a"}, costs{}, map[string][]costs{})
		for _, to := range places {
			got := front(s, to)
			if want := undominated(all[to]); !slices.Equal(got, want) {
				t.Fatalf("to %s: got %v, want %v", to, got, want)
			}
			for _, c := range got {
				if way, err := route(s, to, c); err != nil || way[0] != "a" || way[len(way)-1] != to || !follows(links, way, c) {
					t.Fatalf("to %s for %v: %v, %v", to, c, way, err)
				}
			}
		}
	})
}

func TestWashington(t *testing.T) {
	number := func(text string) int64 {
		n, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	city := fronts.New()
	for _, row := range dataset.Rows(t, "roads/DC-bicriteria.txt.gz", " ")[3:] {
		road.Insert(city, row[0], row[1], number(row[2]), number(row[3]))
	}
	want := map[[2]string][]costs{}
	for _, row := range dataset.Rows(t, "roads/DC-bicriteria.pareto.tsv", "\t") {
		want[[2]string(row)] = append(want[[2]string(row)], costs{number(row[2]), number(row[3])})
	}
	for trip, pairs := range want {
		if testing.Short() && trip[0] != "9133" {
			continue
		}
		t.Run(trip[0], func(t *testing.T) {
			s := city.Clone()
			best.Insert(s, trip[0], 0, 0)
			if err := s.Solve(t.Context()); err != nil {
				t.Fatal(err)
			}
			if got := front(s, trip[1]); !slices.Equal(got, pairs) {
				t.Errorf("to %s: got %v, want %v", trip[1], got, pairs)
			}
			if trip[0] == "9133" && best.Len(s) != 105_675 {
				t.Errorf("%d labels, want 105675", best.Len(s))
			}
		})
	}
}

func TestCommand(t *testing.T) {
	if out, _, err := cli.Capture(t.Context(), run, ""); err != nil || !strings.HasPrefix(out, "24\t33\thome → ramp → junction → office\n") {
		t.Errorf("%v\n%s", err, out)
	}
	// In floating point the first route would look slower, and both would stay.
	const decimals = "from,to,hours,toll\na,b,0.1,1\nb,c,0.2,1\na,c,0.3,5\n"
	if out, _, err := cli.Capture(t.Context(), run, decimals, "-to", "c", "-names", "from,to,toll,hours", "-"); err != nil || out != "2\t0.3\ta → b → c\n" {
		t.Errorf("got %q, %v", out, err)
	}
	for _, input := range []string{"a,c,1,-1\n", "c,a,1\n", "a,b,1,1\nc,b,1,1\n", "a,b,1,x\nb,c,1,1\n"} {
		if out, _, err := cli.Capture(t.Context(), run, input, "-to", "c", "-"); err == nil {
			t.Errorf("%q gave %q", input, out)
		}
	}
}
