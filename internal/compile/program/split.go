package program

import (
	"encoding/binary"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/compile/strata"
)

// Split is the plan for solving a stratum in shards, compiled. Its program has one stratum,
// and is nil if the plan is Whole.
type Split struct {
	*Program
	Plan *split.Plan
}

type splitKey struct {
	stratum int
	// policy is the answers for each relation that the stratum reads.
	policy string
}

// Split returns the plan for a stratum. It is made once for each policy, and is safe to share.
func (p *Program) Split(s *Stratum, policy split.Policy) *Split {
	var answers []byte
	for at, n := range s.Reads {
		answer := uint64(0)
		if at < s.Own && policy.Avoid != nil {
			answer = uint64(policy.Avoid(n))
		} else if at >= s.Own && policy.Large != nil && policy.Large(n) {
			answer = 1
		}
		answers = binary.AppendUvarint(answers, answer)
	}
	key := splitKey{s.Number, string(answers)}
	made, ok := p.splits.Load(key)
	if !ok {
		made, _ = p.splits.LoadOrStore(key, p.split(s, policy))
	}
	return made.(*Split)
}

func (p *Program) split(s *Stratum, policy split.Policy) *Split {
	from := &strata.Stratum{Relations: s.Relations(), Recursive: s.Recursive}
	for _, r := range s.Rules {
		from.Rules = append(from.Rules, r.Rule)
	}
	of := split.Stratum(p.Program, from, policy)
	if of.Kind == split.Whole {
		return &Split{Plan: of}
	}
	sources := map[*ir.Rule]int{}
	for _, r := range s.Rules {
		sources[r.Rule.Source] = r.Source
	}
	made := &Program{Program: of.Program, Home: make([]*Stratum, len(of.Parts)), Readers: make([][]Reader, len(of.Parts))}
	for i, r := range made.addStratum(&of.Stratum, Edits{}, sources).Rules {
		r.Fires = of.Routes[i].Stands && !p.Relations[of.Routes[i].Origin.Head.Rel].Hidden
	}
	made.Shapes = plan.Shapes(made.Program, made.busiest())
	for n, part := range of.Parts {
		if part.Role != split.Linked && part.Role != split.Outgoing {
			made.Shapes[n] = p.Shapes[part.Relation]
		}
	}
	// An outbox takes whole sets as they come, and passes them on so.
	for _, r := range of.Rules {
		if atoms := r.Atoms(); len(atoms) == 1 && of.Parts[atoms[0].Rel].Role == split.Outgoing {
			made.Shapes[atoms[0].Rel] = made.Shapes[r.Head.Rel]
		}
	}
	return &Split{made, of}
}

// Origin returns the rule of the original stratum that one of a split's serves.
func (s *Split) Origin(of *Stratum, r *Rule) *Rule {
	return of.Rules[slices.IndexFunc(of.Rules, func(other *Rule) bool { return other.Rule == s.Plan.Routes[r.Number].Origin })]
}
