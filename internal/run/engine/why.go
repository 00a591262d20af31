package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/internal/run/stratum"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Derivation is a fact and why it holds, copied out of the solver.
type Derivation struct {
	Relation *ir.Relation
	// Values has a column of one value for each column of the relation.
	Values   []vec.Vec
	How      proof.How
	Rule     *ir.Rule
	Premises []*Derivation
}

// NoDerivation stands in for a derivation that was not found.
var NoDerivation = &Derivation{Relation: &ir.Relation{Name: "nothing"}}

func (d *Derivation) String() string {
	texts := make([]string, len(d.Values))
	for c, value := range d.Values {
		texts[c] = ir.Value(value.Box(0))
	}
	return fmt.Sprintf("%s(%s)", d.Relation.Name, strings.Join(texts, ", "))
}

// Copy returns a fact as an inserted one.
func (r *Relation) Copy(f store.Fact) *Derivation {
	d := &Derivation{Relation: r.Decl, Values: make([]vec.Vec, len(r.Decl.Columns))}
	for c := range d.Values {
		column, at := r.cell(f, c)
		d.Values[c] = column.New()
		d.Values[c].Append(column, int(at), int(at)+1)
	}
	return d
}

// merger explains a fact of a relation that no rule mentions by the inserted
// facts that it is made of.
func (r *Relation) merger(f store.Fact) *Derivation {
	d := r.Copy(f)
	if r.input() || r.Base.Holds(f) {
		return d
	}
	d.How = proof.Joined
	bound := store.All(len(f.Key))
	if r.Decl.Blocks() {
		bound = 0
	}
	r.Base.Match(bound, f.Key, func(part store.Fact) bool {
		if !r.Decl.Blocks() || r.Table.United(part.Key[0], f.Key[0]) {
			d.Premises = append(d.Premises, r.Copy(part))
		}
		return true
	})
	return d
}

// Why returns the derivation of some fact that matches the atom.
func (s *Solver) Why(atom *ir.Premise) (*Derivation, error) {
	if s.busy.Load() {
		return nil, errBusy
	}
	if s.env.Proofs == nil {
		return nil, fault.New(fault.ErrInvalid, "Why needs a record of derivations; give New the option solve.Explain(), or give it to Configure and call Solve again")
	}
	r := s.Relation(atom.Relation)
	p, err := r.Pattern(atom)
	switch {
	case err != nil:
		return nil, err
	case !p.Exists() && r.number < 0:
		return nil, fault.New(fault.ErrNoFact, "nothing matches %s, whose relation no rule of this program mentions; add the rule to the set, or use the program's own declaration", atom)
	case !p.Exists() && !s.Solved():
		return nil, fault.New(fault.ErrNoFact, "nothing matches %s so far; call Solve before Why", atom)
	case !p.Exists():
		return nil, fault.New(fault.ErrNoFact, "nothing matches %s; only a fact that holds has a derivation", atom)
	}
	f := store.Fact{Key: p.key[:2]}
	if !r.Decl.Blocks() {
		f, _ = p.first(nil)
	}
	whole := &Pattern{Relation: r, bound: store.All(len(f.Key))}
	copy(whole.key[:], f.Key)
	switch answers := whole.answering(); {
	case answers != nil && (s.demand.Edited() || answers.Step(f) == nil):
		return nil, fault.New(fault.ErrInvalid, "the solver has changed since %s was asked for; call SolveFor or Solve before Why", atom)
	case answers != nil:
		return s.derivation(answers.Step(f)), nil
	case s.unexplained(r):
		return nil, fault.New(fault.ErrInvalid, "facts that %s may rest on have changed; call Solve before Why", atom)
	case r.number < 0:
		return r.merger(f), nil
	default:
		return s.derivation(s.env.Proofs.Find(r.number, f)), nil
	}
}

// unexplained reports whether steps for r may cite something that is gone.
func (s *Solver) unexplained(r *Relation) bool {
	if r.number < 0 || r.input() {
		return r.Retracted.N > 0
	}
	if s.demand != nil && (ownStrata{s}).Current(s.demand.Upstream(r.number)) {
		return false // a goal has had it solved, and maybe nothing else
	}
	return slices.ContainsFunc(s.strata[:r.home.Stratum+1], func(st stratum.Stratum) bool { return !st.Explained() })
}

// derivation copies the steps below root, without recursion as they may be
// millions deep.
func (s *Solver) derivation(root *proof.Step) *Derivation {
	copies := map[*proof.Step]*Derivation{}
	var unfinished []*proof.Step
	visit := func(cited *proof.Step) *Derivation {
		if copies[cited] != nil {
			return copies[cited]
		}
		step := s.env.Proofs.Resolve(cited)
		if copies[step] == nil {
			d := s.relations[step.Relation].Copy(step.Fact)
			d.How, d.Rule = step.How, step.Rule
			copies[step], unfinished = d, append(unfinished, step)
		}
		copies[cited] = copies[step]
		return copies[step]
	}
	result := visit(root)
	for len(unfinished) > 0 {
		step := unfinished[len(unfinished)-1]
		unfinished = unfinished[:len(unfinished)-1]
		d := copies[step]
		for _, premise := range s.env.Proofs.Premises(step) {
			d.Premises = append(d.Premises, visit(premise))
		}
	}
	return result
}
