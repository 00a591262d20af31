// Package branches rewrites a rule that has And, Or and None into clauses that have
// no choice left at the top, without multiplying out all its Ors.
//
// An Or that matches no facts and binds nothing stays in place, as an [ir.Union]. A few
// others become a clause for each mix of their branches, which is the quickest to run.
// Beyond that, each gets a hidden relation: of its branches alone if they can stand alone,
// and else of all the premises up to it, so that it sees just the bindings it would have.
package branches

import (
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
)

// Rule is what is to be rewritten.
type Rule struct {
	Label    string
	Body     []*ir.Premise
	Head     *ir.Premise
	Schedule []*ir.Directive
	// Recursive returns the relations that depend on the head's.
	Recursive func() map[*ir.Relation]bool
}

// Clause has the rule's own head, or that of a hidden relation. No And or Or is left in
// it, at any depth.
type Clause struct {
	Body []*ir.Premise
	Head *ir.Premise
	// Positions gives the place in the rule of what each premise came from.
	Positions map[*ir.Premise]int
	// Rises reports whether the values in an ordered column are unfinished.
	Rises func(*ir.Relation, ir.Column) bool
}

const (
	// fewClauses is how many are cheaper than a hidden relation, as each joins the
	// premises outside the Ors again.
	fewClauses = 8
	// MostClauses bounds the multiplying out of Ors that no hidden relation can stand for.
	// Compiling that many takes about a second.
	MostClauses = 4096
)

type expander struct {
	Rule
	clauses   []Clause
	positions map[*ir.Premise]int
	// spare counts down the branches that may still be written out.
	spare  int
	hidden int
	// traces has the variable of type *Traced that each variable was last read from.
	traces map[*ir.Term]*ir.Term
}

// Expand returns clauses that together mean what r does. It must have passed [CheckScopes].
func Expand(r Rule) ([]Clause, error) {
	e := &expander{Rule: r, positions: map[*ir.Premise]int{}, spare: MostClauses, traces: map[*ir.Term]*ir.Term{}}
	for i, top := range slices.Backward(r.Body) {
		top.Walk(func(p *ir.Premise) { e.positions[p], e.spare = i, e.spare+fewClauses })
	}
	if e.expand(r.Body, r.Head); e.spare < 0 {
		return nil, fault.New(fault.ErrInvalid, "its Ors would have to be multiplied out into over %d rules, as they need each other's variables "+
			"or share one in ordered columns; conclude a relation from some of them in a rule of its own", MostClauses)
	}
	return e.clauses, nil
}

func (e *expander) expand(body []*ir.Premise, head *ir.Premise) {
	wanted, queued := ir.Mentioned(head), false
	for _, d := range e.Schedule {
		if queued = queued || head == e.Head && d.Kind != ir.Join; head == e.Head && d.Kind == ir.By {
			wanted = wanted.With(ir.VarsOf(d.Key)...)
		}
	}
	for body = ir.Conjuncts(body...); e.spare >= 0; {
		ors := choices(body, wanted)
		if len(ors) == 0 {
			body = e.nested(body, scope{wanted: wanted})
			e.clauses = append(e.clauses, Clause{body, head, e.positions, e.rises})
			return
		}
		var shorter []*ir.Premise
		many := len(ors) > 1 && ways(ors...) > fewClauses
		// Each clause has a queue of its own, and only one can keep to a directive's order.
		if many || queued {
			shorter = e.storeAlone(body, ors, wanted)
		}
		if many && shorter == nil {
			shorter = e.storePrefix(body, ors, wanted)
		}
		if shorter == nil {
			e.distribute(body, slices.Index(body, ors[0]), head)
			return
		}
		body = shorter
	}
}

func (e *expander) distribute(body []*ir.Premise, or int, head *ir.Premise) {
	for _, branch := range body[or].Branches() {
		e.spare--
		e.expand(ir.Replace(body, or, branch...), head)
	}
}

// choices returns the Ors that cannot stay in place: those that bind something, or
// whose facts a derivation has to cite.
func choices(body []*ir.Premise, wanted ir.Vars) (ors []*ir.Premise) {
	for i, p := range body {
		if p.Kind == ir.Or && len(p.Branches()) > 0 && (cites(p) || len(ir.Bindable(p).Within(usedBeside(body, i, wanted))) > 0) {
			ors = append(ors, p)
		}
	}
	return ors
}

func cites(or *ir.Premise) bool {
	return slices.ContainsFunc(ir.Leaves(or), func(p *ir.Premise) bool { return p.Kind == ir.Atom || p.Kind == ir.ForAll })
}

func usedBeside(body []*ir.Premise, i int, wanted ir.Vars) ir.Vars {
	return wanted.With(ir.Mentioned(ir.Replace(body, i)...)...)
}

// ways counts the mixes of branches, up to a little over fewClauses.
func ways(body ...*ir.Premise) int {
	product := 1
	for _, p := range body {
		switch p.Kind {
		case ir.And:
			product *= ways(p.Body...)
		case ir.Or:
			sum := 0
			for _, branch := range p.Body {
				sum += ways(branch)
			}
			product *= max(sum, 1)
		default:
		}
		product = min(product, fewClauses+1)
	}
	return product
}

// storeAlone returns the body with a hidden relation in place of some Or, or nil.
func (e *expander) storeAlone(body, ors []*ir.Premise, wanted ir.Vars) []*ir.Premise {
	for i, or := range body {
		if slices.Contains(ors, or) && standsAlone(or, ir.Bound(body...)) {
			if reading := e.store(body[i:i+1], ir.Replace(body, i), wanted); reading != nil {
				return ir.Replace(body, i, reading...)
			}
		}
	}
	return nil
}

// storePrefix returns the body with a hidden relation in place of its first Or and all
// before that, or nil. It takes in later premises as far as those need them.
func (e *expander) storePrefix(body, ors []*ir.Premise, wanted ir.Vars) []*ir.Premise {
	visible, left := ir.Bound(body...), len(ors)
	arranged := arrange(body, nil)
	for n, p := range arranged {
		if slices.Contains(ors, p) {
			left--
		}
		if left == 0 || left == len(ors) {
			continue
		}
		if prefix, rest, ok := separate(body, arranged[:n+1]); ok && len(needs(prefix, visible)) == 0 {
			if reading := e.store(prefix, rest, wanted); reading != nil {
				return slices.Concat(reading, rest)
			}
		}
	}
	return nil
}

func (e *expander) hiddenName() string {
	e.hidden++
	return fmt.Sprintf("Or %d of %s", e.hidden, e.Label)
}

// derived gives p the position of the premise that it stands for.
func (e *expander) derived(p ir.Premise, from *ir.Premise) *ir.Premise {
	e.positions[&p] = e.positions[from]
	return &p
}
