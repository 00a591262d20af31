package solve_test

import (
	"context"
	"flag"
	"fmt"
	"html"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

var update = flag.Bool("update", false, "rewrite the golden files in testdata")

func wantGolden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name)
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got != string(want) {
		t.Errorf("%s is out of date; if this is right, run with -update:\n%s", path, got)
	}
}

// network has a stratum of every kind.
func network() *solve.Program {
	node, cutOff, far, safe := kit.Unary("node"), kit.Unary("cutOff"), kit.Unary("farthest"), kit.Unary("safe")
	return solve.MustCompile(rule.Set{
		kit.Relax,
		rule.Named("ends").When(kit.Edge.At(x, y, kit.Any)).Then(node.At(x), node.At(y), link.At(x, y)),
		rule.Named("unreached").When(node.At(x), rule.Not(kit.Dist.At(x, kit.Any))).Then(cutOff.At(x)),
		rule.Named("radius").When(rule.Max(n, m, kit.Dist.At(kit.Any, m))).Then(far.At(n)),
		rule.Named("acyclic").When(node.At(x), rule.ForAll(link.At(x, y), safe.At(y))).Then(safe.At(x)),
	})
}

func TestPlan(t *testing.T) {
	s := kit.Paths(network(), kit.Grid(4, 1, 9), solve.Workers(1))
	kit.Mentions(t, s.Plan(), "best first")
	wantGolden(t, "network.plan", merge(t, s).Plan())
}

func TestStats(t *testing.T) {
	s := merge(t, kit.Paths(paths, [][3]int{{0, 1, 5}, {0, 2, 1}, {2, 1, 1}, {1, 0, 1}}))
	stats := s.Stats()
	relax := stats.Rules[0]
	kit.Equal(t, "rule", relax, solve.RuleStats{Name: "relax", Firings: 4, Updates: 3, Time: relax.Time})
	got := map[string]string{}
	for _, r := range stats.Relations {
		got[r.Name] = fmt.Sprint(r.Facts, r.Updates, r.Bytes > 0)
	}
	kit.WantPairs(t, maps.All(got), "dist 3 3 true; edge 4 0 true")
}

func TestStatsFollowTheSizeOfTheProblem(t *testing.T) {
	s := merge(t, kit.Paths(network(), kit.Grid(50, 1, 9)))
	var names []string
	for _, r := range s.Stats().Rules {
		names = append(names, r.Name)
	}
	kit.Equal(t, "rules", fmt.Sprint(names), "[relax ends unreached radius acyclic]")
	kit.Equal(t, "relax took time", s.Stats().Rules[0].Time > 0, true)
	kit.Equal(t, "relations, none of them the compiler's", len(s.Stats().Relations), 7)
	for _, r := range s.Stats().Relations {
		kit.AtMost(t, "bytes of "+r.Name, r.Bytes, 20_000+200*r.Facts)
		kit.AtMost(t, "facts of "+r.Name, r.Facts, 8*r.Bytes)
	}
}

func TestProgress(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reports []solve.Progress
	s := solve.MustCompile(rule.Set{counter}).New(solve.MaxUpdates(1e7), solve.OnProgress(0, func(p solve.Progress) {
		if reports = append(reports, p); len(reports) == 5 {
			cancel()
		}
	}))
	nat.Insert(s, 0)
	kit.WantError(t, s.Solve(ctx), context.Canceled)
	var last solve.Progress
	for _, p := range reports {
		if p.Rule != "counter" || p.Facts != p.Updates+1 || p.Updates < last.Updates || p.Elapsed < last.Elapsed {
			t.Errorf("%+v follows %+v", p, last)
		}
		last = p
	}
	kit.Equal(t, "work was reported", last.Updates > 0, true)
}

func TestProgressIsNeverReportedFromAWorker(t *testing.T) {
	reports, pairs := 0, kit.Binary("pairs")
	p := solve.MustCompile(rule.Set{rule.When(nat.At(x), nat.At(y), rule.Lt(x, y)).Then(pairs.At(x, y))})
	s := p.New(solve.Workers(4), solve.OnProgress(0, func(solve.Progress) {
		reports++
		kit.Equal(t, "on a worker", onWorker(), false)
	}))
	kit.InsertRange(s, nat, 500)
	kit.Solve(t, s)
	kit.Equal(t, "there were reports", reports > 0, true)
}

func TestPanicInProgressCanBeResumed(t *testing.T) {
	edges := kit.Grid(60, 1, 9)
	s := kit.Paths(paths, edges, solve.OnProgress(0, func(solve.Progress) { panic(errBroken) }))
	kit.WantError(t, s.Solve(t.Context()), errBroken)
	s.Configure(solve.OnProgress(0, nil))
	kit.WantDistances(t, merge(t, s), edges)
}

func TestGraphs(t *testing.T) {
	wantGolden(t, "network.dot", network().DOT())
	s := merge(t, kit.Paths(paths, [][3]int{{0, 1, 5}, {1, 2, 4}}, solve.Explain()))
	wantGolden(t, "route.dot", why(t, s, kit.Dist.At(rule.Const(2), kit.Any)).DOT())
}

// drawnText returns the lines of text that Graphviz draws for a graph.
func drawnText(t *testing.T, graph string) (lines string) {
	t.Helper()
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	dot := exec.CommandContext(t.Context(), "dot", "-Tsvg")
	dot.Stdin = strings.NewReader(graph)
	svg, err := dot.Output()
	if err != nil {
		t.Fatalf("%v, for:\n%s", err, graph)
	}
	for _, text := range regexp.MustCompile(`<text[^>]*>(.*)</text>`).FindAllSubmatch(svg, -1) {
		lines += html.UnescapeString(string(text[1])) + "\n"
	}
	return lines
}

func TestNamesStayTextInGraphs(t *testing.T) {
	const name = `a"]; n9 [label="<b>&amp;\N {é|世} \`
	word := rule.NewVar[string]("word")
	from, to := rel.New1(name, kit.Text), rel.New1("node", kit.Text)
	p := solve.MustCompile(rule.Set{rule.Named("-> " + name).When(from.At(word)).Then(to.At(word))})
	s := p.New(solve.Explain())
	from.Insert(s, "\n\x00\xff"+name)
	value := strconv.Quote("\n\x00\xff" + name)

	kit.Equal(t, "program", drawnText(t, p.DOT()), name+"\nnode\n-> "+name+"\n")
	kit.Equal(t, "derivation", drawnText(t, why(t, merge(t, s), to.At(word)).DOT()), name+"("+value+")\nnode("+value+")\nby -> "+name+"\n")
}

func TestStatsPrintAsTables(t *testing.T) {
	stats := solve.Stats{
		Rules:     []solve.RuleStats{{Name: "relax", Firings: 1200, Updates: 300, Time: 1500 * time.Microsecond}},
		Relations: []solve.RelationStats{{Name: "dist", Facts: 250, Updates: 300, Bytes: 4096}},
	}
	wantGolden(t, "stats.txt", stats.String())
}
