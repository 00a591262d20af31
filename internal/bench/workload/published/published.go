// Package published holds Datalog programs that other people wrote, as benchmarks. Each
// keeps its authors' relations, rules and order of premises, with no directive, and with
// strings where they have symbols, so that it shows how fpop does on untuned rules.
package published

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// Program is rules with their input, which is either public data or generated.
type Program struct {
	Name  string
	Rules rule.Set
	// Want is Soufflé's answer on the data, or at scale 1 with seed 1.
	Want workload.Answer
	// Data is the directory of the input for package dataset, or empty if it is generated.
	Data string

	generate func(r *rand.Rand, scale float64) Facts
	inputs   []input
	results  []result
}

// All is the programs.
var All = []*Program{
	galen(), hmmer(), accessPolicy(), editDistance(), floydWarshall(), queens(),
	earley(), centroids(), twoSAT(), cellularAutomata(),
}

// Named returns the program with the given name, or nil.
func Named(name string) *Program {
	if i := slices.IndexFunc(All, func(p *Program) bool { return p.Name == name }); i >= 0 {
		return All[i]
	}
	return nil
}

// Facts returns an input whose work is roughly in proportion to scale. Public data
// ignores scale and seed, and the error matches [io/fs.ErrNotExist] if it is absent.
func (p *Program) Facts(scale float64, seed uint64) (Facts, error) {
	if p.Data != "" {
		return p.Read(dataFile(p.Data))
	}
	return p.generate(rand.New(rand.NewPCG(seed, 0)), scale), nil
}

// Parse converts facts to the columns' types, and returns a function that only inserts them.
func (p *Program) Parse(facts Facts) (insert func(*solve.Solver), err error) {
	inserts := make([]func(*solve.Solver), len(p.inputs))
	for i, in := range p.inputs {
		if inserts[i], err = in.parse(facts[in.relation]); err != nil {
			return nil, fmt.Errorf("%s, relation %s: %w", p.Name, in.relation, err)
		}
	}
	return func(s *solve.Solver) {
		for _, insert := range inserts {
			insert(s)
		}
	}, nil
}

// Answer counts the rows of the program's results, and sums the 32-bit FNV-1a hash of
// each row as tab-separated text, which any engine can reproduce.
func (p *Program) Answer(s *solve.Solver) workload.Answer {
	sum := newDigest()
	for _, add := range p.results {
		add(s, sum)
	}
	return sum.answer
}

// scaled is the size of an input whose work grows as that size to the given power.
func scaled(standard int, scale, power float64) int {
	return max(2, int(math.Round(float64(standard)*math.Pow(scale, 1/power))))
}
