// Package stage is what a cluster knows of the rules: the order in which it solves them, how it
// divides each stratum, and a shard that takes and gives values in place of ids.
package stage

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/compile/branches"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
)

// Program is a compiled program in stages. It is immutable.
type Program struct {
	*program.Program
	Fingerprint string
	Stages      []*Stage
	// Schemas and Producer, the number of the stage that concludes it, are by relation.
	Schemas  []*batch.Schema
	Producer []int
}

// Stage is a stratum, with those before it whose facts cannot be sent and so have to be derived in the same process.
type Stage struct {
	// Strata has the stratum itself last.
	Strata []*program.Stratum
	// Own are the relations that it writes, and Reads the finished ones that it needs.
	Own, Reads []int
	// Name lists its relations, and Rule is the name of one of its rules.
	Name, Rule string
}

// New returns the stages of a program.
func New(compiled *program.Program) *Program {
	p := &Program{Program: compiled, Fingerprint: fingerprint(compiled), Producer: make([]int, len(compiled.Relations))}
	for _, r := range p.Relations {
		p.Schemas = append(p.Schemas, batch.NewSchema(r.Relation))
	}
	for _, of := range p.Strata {
		s := &Stage{Own: slices.DeleteFunc(slices.Clone(of.Relations()), p.confined)}
		if of.Dormant || len(s.Own) == 0 {
			continue
		}
		var names []string
		for _, n := range s.Own {
			p.Producer[n], names = len(p.Stages), append(names, p.Relations[n].Name)
		}
		const most = 4
		if len(names) > most {
			names = append(names[:most-1], "others")
		}
		if s.Name = strings.Join(names, ", "); len(of.Rules) > 0 {
			s.Rule = of.Rules[len(of.Rules)-1].Rule.Source.Label()
		}
		p.include(s, of)
		p.Stages = append(p.Stages, s)
	}
	return p
}

func (p *Program) include(s *Stage, of *program.Stratum) {
	for _, n := range of.Reads[of.Own:] {
		if home := p.Home[n]; p.confined(n) && !slices.Contains(s.Strata, home) {
			p.include(s, home)
		} else if !p.confined(n) && !slices.Contains(s.Reads, n) {
			s.Reads = append(s.Reads, n)
		}
	}
	s.Strata = append(s.Strata, of)
}

// confined reports whether a relation has values that mean nothing to another process. The compiler makes
// such relations for some rules with many Ors.
func (p *Program) confined(relation int) bool {
	return slices.ContainsFunc(p.Relations[relation].Columns, confinedColumn)
}

func confinedColumn(column ir.Column) bool {
	switch column.Type.(type) {
	case *vec.Of[kernel.Record], *vec.Of[*branches.Traced]:
		return true
	}
	return false
}

// Names returns the name of each relation, by number.
func (p *Program) Names() (names []string) {
	for _, r := range p.Relations {
		names = append(names, r.Name)
	}
	return names
}

// Input reports whether a relation holds just what is loaded, and so is in no stage.
func (p *Program) Input(relation int) bool { return p.Home[relation] == nil }

// LoadColumn returns the key column to divide a relation's loads by, or -1 if it has none. That is the one
// which its first reader will want if it is large, as a small one costs little to move.
func (p *Program) LoadColumn(relation int) int {
	if p.Relations[relation].Keys == 0 {
		return -1
	}
	for i, s := range p.Stages {
		if !slices.Contains(s.Reads, relation) && !slices.Contains(s.Own, relation) {
			continue
		}
		for _, part := range p.Plan(i, Sizes{Large: s.Reads}).Parts {
			if part.Relation == relation && part.Role != Internal && part.Column >= 0 {
				return part.Column
			}
		}
	}
	return 0
}
