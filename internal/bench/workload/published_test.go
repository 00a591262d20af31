package workload_test

import (
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/published"
	"github.com/fpop/fpop/internal/testkit/dataset"
	"github.com/fpop/fpop/solve"
)

// byOthers has the answer for scale 1.
func byOthers(tb testing.TB, p *published.Program, scale float64) problem {
	tb.Helper()
	if p.Data != "" {
		dataset.Path(tb, p.Data)
	}
	facts, err := p.Facts(scale, 1)
	if err != nil {
		tb.Fatal(err)
	}
	insert, err := p.Parse(facts)
	if err != nil {
		tb.Fatal(err)
	}
	rules := workload.Rules{
		Program: solve.MustCompile(p.Rules),
		Insert:  func(s *solve.Solver, _ workload.Input) { insert(s) },
		Answer:  p.Answer,
	}
	return problem{name: p.Name, rules: rules, want: p.Want}
}

const smallScale = 0.02

// smallAnswers is Soufflé's, at smallScale with seed 1.
var smallAnswers = map[string]workload.Answer{
	"access_policy":     {Size: 4090, Check: 8_752_079_502_648},
	"cellular_automata": {Size: 10_989, Check: 23_602_175_804_176},
	"centroids":         {Size: 565, Check: 1_195_336_608_341},
	"earley":            {Size: 11_399, Check: 24_115_148_070_672},
	"edit_distance":     {Size: 962, Check: 2_081_875_169_024},
	"floydwarshall":     {Size: 441, Check: 995_283_837_303},
	"nqueens":           {Size: 471, Check: 120_221_377_531},
	"two_sat":           {Size: 7960, Check: 16_990_606_122_838},
}

func TestProgramsByOthersAgreeWithSouffle(t *testing.T) {
	for _, program := range published.All {
		if program.Data == "" {
			t.Run(program.Name, func(t *testing.T) {
				p := byOthers(t, program, smallScale)
				p.want = smallAnswers[p.name]
				p.solved(t, 2)
			})
		}
	}
}

func TestProgramsByOthersOnPublicData(t *testing.T) {
	if testing.Short() {
		t.Skip("solves full-sized inputs")
	}
	type relation interface{ Len(*solve.Solver) int }
	g, h := published.Galen, published.Hmmer
	for name, sizes := range map[string]map[relation]int{
		"galen": {g.MainSubClassOf: 455_126, g.SubClassOf: 1_091_144, g.Ex: 309_713, g.Init: 25_963},
		"hmmer": {h.CPtrLoad: 2649, h.CPtrStore: 255},
	} {
		t.Run(name, func(t *testing.T) {
			s := byOthers(t, published.Named(name), 1).solved(t, 1)
			for r, want := range sizes {
				if got := r.Len(s); got != want {
					t.Errorf("%v has %d facts, want %d", r, got, want)
				}
			}
		})
	}
}

func TestBadFactsAreRefused(t *testing.T) {
	p := published.Named("edit_distance")
	for text, want := range map[string]string{
		"1\ta\n2\n": "edit_distance, relation String1: row 2: 1 columns, want 2",
		"x\ta\n":    `row 1: strconv.ParseInt: parsing "x"`,
	} {
		facts, err := p.Read(func(string) ([]byte, error) { return []byte(text), nil })
		if err != nil {
			t.Fatal(err)
		}
		if _, err := p.Parse(facts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func BenchmarkByOthers(b *testing.B) {
	for _, p := range published.All {
		b.Run(p.Name, func(b *testing.B) { byOthers(b, p, 1).measureWorkers(b) })
	}
}
