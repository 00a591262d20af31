package main

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
)

const nodes = "stabcdef"

// leastCut tries every set of nodes that has s and lacks t.
func leastCut(pipes []roads.Edge) int64 {
	least := int64(math.MaxInt64)
	for set := 1; set < 1<<len(nodes); set += 4 {
		inside := func(node string) bool { return set>>strings.Index(nodes, node)&1 == 1 }
		var crossing int64
		for _, p := range pipes {
			if inside(p.From) && !inside(p.To) {
				crossing += p.Weight
			}
		}
		least = min(least, crossing)
	}
	return least
}

func TestFlowIsFeasibleAndEqualsTheLeastCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		end := rapid.SampledFrom(strings.Split(nodes, ""))
		pipes, capacity := make([]roads.Edge, rapid.IntRange(10, 45).Draw(t, "pipes")), map[[2]string]int64{}
		for i := range pipes {
			p := roads.Edge{From: end.Draw(t, "from"), To: end.Draw(t, "to"), Weight: rapid.Int64Range(0, 20).Draw(t, "capacity")}
			pipes[i] = p
			capacity[[2]string{p.From, p.To}] += p.Weight
		}
		got, err := maximize(t.Context(), pipes, "s", "t")
		if want := leastCut(pipes); err != nil || got.value != want {
			t.Fatalf("got %d, %v; want %d", got.value, err, want)
		}

		balance := map[string]int64{"s": got.value, "t": -got.value}
		for _, a := range got.arcs {
			if a.Weight <= 0 || a.Weight > capacity[[2]string{a.From, a.To}] {
				t.Fatalf("%v does not fit its pipe", a)
			}
			balance[a.From] -= a.Weight
			balance[a.To] += a.Weight
		}
		for node, excess := range balance {
			if excess != 0 {
				t.Fatalf("%s keeps %d of %v", node, excess, got.arcs)
			}
		}

		var severed int64
		for _, a := range got.cut {
			severed += capacity[[2]string{a.From, a.To}]
			delete(capacity, [2]string{a.From, a.To})
		}
		var rest []roads.Edge
		for ends, c := range capacity {
			rest = append(rest, roads.Edge{From: ends[0], To: ends[1], Weight: c})
		}
		if severed != got.value || leastCut(rest) != 0 {
			t.Fatalf("%v is not a cut of %d", got.cut, got.value)
		}
	})
}

func TestFlowIsTakenBackFromAShortPathThatBlocksTwoOthers(t *testing.T) {
	var pipes []roads.Edge
	for ends := range strings.FieldsSeq("sa ab bt ac cd dt se ef fb") {
		pipes = append(pipes, roads.Edge{From: ends[:1], To: ends[1:], Weight: 1})
	}
	if got, err := maximize(t.Context(), pipes, "s", "t"); err != nil || got.value != 2 || len(got.arcs) != 8 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestCommand(t *testing.T) {
	out, _, err := cli.Capture(t.Context(), run, "")
	if err != nil || !strings.HasPrefix(out, "Maximum flow: 19\n") || !strings.HasSuffix(out, "cut\n  north → tower\t9\n  south → pump\t10\n") {
		t.Errorf("%v\n%s", err, out)
	}
	for input, want := range map[string]string{
		"s,t,-1":                         "0 or more",
		"t,s,1":                          "both source and sink",
		"s,t,9223372036854775807\ns,t,1": "64 bits",
	} {
		if _, _, err := cli.Capture(t.Context(), run, input, "-to", "t", "-"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", input, err, want)
		}
	}
}
