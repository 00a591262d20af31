// Package workload holds the benchmark problems: their inputs, their rules, and
// their known answers.
package workload

import (
	"iter"
	"slices"

	"github.com/fpop/fpop/solve"
)

// Table is rows of numbers, end to end.
type Table struct {
	Width int
	Cells []int32
}

// Add appends whole rows.
func (t *Table) Add(cells ...int32) { t.Cells = append(t.Cells, cells...) }

// Len counts the rows.
func (t *Table) Len() int { return len(t.Cells) / t.Width }

// Row returns row i.
func (t *Table) Row(i int) []int32 { return t.Cells[i*t.Width:][:t.Width] }

// Rows yields the rows.
func (t *Table) Rows() iter.Seq[[]int32] { return slices.Chunk(t.Cells, t.Width) }

// Input is a table for each input relation, by name.
type Input map[string]*Table

// Answer sums up a result: its number of rows, and a checksum where rows have values.
type Answer struct{ Size, Check int64 }

// Rules is a program with the way to feed it and to read it.
type Rules struct {
	Program *solve.Program
	Insert  func(*solve.Solver, Input)
	Answer  func(*solve.Solver) Answer
}

// Workload is rules with a generator of inputs.
type Workload struct {
	Name string
	Rules
	// Want is the answer at scale 1 with seed 1.
	Want     Answer
	generate func(r *splitMix, scale float64) Input
}

// Generate returns an input whose work is about in proportion to scale.
func (w *Workload) Generate(scale float64, seed uint64) Input {
	return w.generate(new(splitMix(seed)), scale)
}

// All is the standard workloads.
var All = []*Workload{
	{"sssp", ShortestPaths(), Answer{250_000, 30_852_464_130}, grid},
	{"tc_dense", Closure(), Answer{Size: 8_611_231}, denseGraph},
	{"tc_sparse", Closure(), Answer{Size: 6_083_295}, largeTree},
	{"samegen", SameGeneration(), Answer{Size: 10_951_242}, family},
	{"andersen", Andersen(), Answer{Size: 3_511_848}, statements},
	{"triangles", Triangles(), Answer{Size: 267_503}, skewedGraph},
	{"cyk", CYK(), Answer{82_153, 45_516_638}, grammar},
	{"constprop", ConstantPropagation(), Answer{2_000_000, 890_620}, flowGraph},
	{"dfa", Minimization(), Answer{Size: 49_999}, automaton},
}

// Named returns the workload with the given name, or nil.
func Named(name string) *Workload {
	if i := slices.IndexFunc(All, func(w *Workload) bool { return w.Name == name }); i >= 0 {
		return All[i]
	}
	return nil
}
