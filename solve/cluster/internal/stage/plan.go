package stage

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/shard"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
)

// Sizes is what a plan depends on, beside the rules.
type Sizes struct {
	// Large lists the finished relations that are not to be broadcast.
	Large []int
	// Few lists the dictionaries with too few values to keep all shards busy.
	Few []int
}

// Role is what a part is to the cluster.
type Role int

// The roles. A shard begins with its facts of the first two.
const (
	Finished Role = iota // it is only read
	Owned                // it is a result
	Internal             // it never leaves the stage
)

// What a part may have in place of a key column.
const (
	Everywhere = split.Everywhere // each shard has all of it
	First      = split.First      // shard 0 has
)

// Part is a relation's facts as the shards of a stage hold them.
type Part struct {
	Role             Role
	Relation, Column int
}

// Plan is how a stage is divided.
type Plan struct {
	*Program
	stage *Stage
	// split is nil if a solver does the work: for a stage that is Whole, or has no rules.
	split *program.Split
	// Whole is why the stage runs as one shard, or empty.
	Whole string
	Parts []Part
	// Labels says what frames are of: first the facts that each part begins with, then the conclusions of each rule.
	Labels []*batch.Schema
	// Sends says that shards may send each other facts, and Exchange that those may lead them to send more.
	Sends, Exchange bool
}

// Plan returns the plan for a stage.
func (p *Program) Plan(stage int, sizes Sizes) *Plan {
	s := p.Stages[stage]
	of, plan := s.Strata[len(s.Strata)-1], &Plan{Program: p, stage: s}
	switch first := p.Relations[s.Own[0]]; {
	case len(s.Strata) > 1 || len(s.Own) < of.Own:
		plan.whole("the bindings that a rule's Ors share cannot be sent; give some of them a relation of their own")
	case len(of.Rules) == 0 && !first.Blocks() && first.Keys > 0:
		// Only the values that were inserted under one key have to meet.
		plan.add(Part{Owned, s.Own[0], 0})
	default:
		plan.divide(p.Split(of, split.Policy{
			Large: func(n int) bool { return slices.Contains(sizes.Large, n) },
			Avoid: func(n int) (columns store.Mask) {
				for c, d := range p.Relations[n].Dicts {
					if slices.Contains(sizes.Few, d) {
						columns |= 1 << c
					}
				}
				return columns
			},
		}))
	}
	return plan
}

func (p *Plan) add(part Part) {
	p.Parts, p.Labels = append(p.Parts, part), append(p.Labels, p.Schemas[part.Relation])
}

func (p *Plan) whole(reason string) {
	p.Whole = reason
	for _, n := range p.stage.Own {
		p.add(Part{Owned, n, Everywhere})
	}
	for _, n := range p.stage.Reads {
		p.add(Part{Finished, n, Everywhere})
	}
}

func (p *Plan) divide(s *program.Split) {
	if s.Plan.Kind == split.Whole {
		p.whole(s.Plan.Reason)
		return
	}
	p.split = s
	for i, part := range s.Plan.Parts {
		switch part.Role {
		case split.Input:
			p.add(Part{Finished, part.Relation, part.Column})
		case split.Owned:
			p.add(Part{Owned, part.Relation, part.Column})
		default:
			p.Parts, p.Labels = append(p.Parts, Part{Internal, part.Relation, part.Column}), append(p.Labels, batch.NewSchema(s.Relations[i].Relation))
		}
	}
	for i, route := range s.Plan.Routes {
		p.Labels, p.Sends = append(p.Labels, p.Labels[shard.Part(s, i)]), p.Sends || route.Sends
	}
	p.Exchange = p.Sends && s.Plan.Kind == split.Exchange
}

// Digest tells plans apart that two versions of the library have made of the same rules and sizes.
func (p *Plan) Digest() string {
	return digest(func(out io.Writer) {
		_, _ = fmt.Fprint(out, p.Parts, p.Exchange)
		for i := range len(p.Labels) - len(p.Parts) {
			route := p.split.Plan.Routes[i]
			_, _ = fmt.Fprint(out, shard.Part(p.split, i), route.Sends, route.Outbox, p.split.Rules[i].Head.Keys)
		}
	})
}

// Few returns the dictionaries for [Sizes], given those that inserts have filled. Rules may fill others.
func (p *Program) Few(filled func(relation, column int) bool) (few []int) {
	many := make([]bool, len(p.Dicts))
	for n, r := range p.Relations {
		for c, d := range r.Dicts {
			home := p.Home[n]
			at := -1
			if home != nil {
				at = slices.Index(home.Relations(), n)
			}
			many[d] = many[d] || filled(n, c) || at >= 0 && home.Minted[at].Has(c)
		}
	}
	for d := range many {
		if !many[d] {
			few = append(few, d)
		}
	}
	return few
}

// Describe prints the plan of each stage.
func (p *Program) Describe(shards int, sizes Sizes) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d shards", shards)
	for i, s := range p.Stages {
		fmt.Fprintf(&text, "\nstratum %d (%s): ", i+1, s.Name)
		switch of := p.Plan(i, sizes); {
		case of.Whole != "":
			text.WriteString("one shard, as " + of.Whole)
		case of.split == nil:
			text.WriteString("no rules; split by " + plan.Columns(p.Relations[s.Own[0]].Relation, 1))
		case len(s.Reads) == 0:
			text.WriteString(of.split.Plan.String())
		default:
			text.WriteString(of.split.Plan.String() + "\n  reads " + of.split.Plan.Inputs())
		}
	}
	return text.String()
}
