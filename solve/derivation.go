package solve

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/fpop/fpop/internal/api/dot"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/run/proof"
	"github.com/fpop/fpop/rule"
)

type derivationBox = hide.Box[*engine.Derivation]

// A Derivation is a fact, with the rule and premises it follows from, and theirs in
// turn down to inserted facts. It never goes round in a circle, and later edits to the
// solver do not change it. A premise that is used twice is the same Derivation both
// times, as == tells. For its typed values, pass it to the relation's Fact method.
type Derivation struct{ derivationBox }

// Why explains some fact that matches the atom, whose terms are as for a relation's
// Match. It needs the option [Explain], and returns [ErrNoFact] if nothing matches.
func (s *Solver) Why(fact rule.Atom) (Derivation, error) {
	if hide.Open(fact) == nil {
		return Derivation{}, errZeroAtom
	}
	d, err := s.core().Why(hide.Open(fact))
	return Derivation{hide.In(d)}, public(err)
}

func (d Derivation) node() *engine.Derivation {
	if node := hide.Open(d); node != nil {
		return node
	}
	return engine.NoDerivation
}

// Conclusion prints the fact, such as distTo("Bergen", 463).
func (d Derivation) Conclusion() string { return d.node().String() }

// Rule names the rule that concluded the fact. It is empty for an inserted fact, which
// has no premises, and for one that merges its premises: a lattice value that is their
// join or widening, or a pair that they imply in an equivalence.
func (d Derivation) Rule() string {
	if r := d.node().Rule; r != nil {
		return r.Label()
	}
	return ""
}

// Premises returns the facts that matched the rule's atoms, in the order written, and
// for a ForAll those that satisfied it. A lattice premise has the value that the rule
// saw, which may have improved since. Negations, aggregates and guards add none.
func (d Derivation) Premises() []Derivation {
	premises := make([]Derivation, len(d.node().Premises))
	for i, premise := range d.node().Premises {
		premises[i] = Derivation{hide.In(premise)}
	}
	return premises
}

// All yields every derivation within d once, each after its premises, and so d last. It
// uses no recursion, however deep d is.
func (d Derivation) All() iter.Seq[Derivation] {
	return func(yield func(Derivation) bool) {
		type visit struct {
			node *engine.Derivation
			next int
		}
		seen := map[*engine.Derivation]bool{}
		for path := []visit{{node: d.node()}}; len(path) > 0; {
			top := &path[len(path)-1]
			if top.next == len(top.node.Premises) {
				if path = path[:len(path)-1]; !yield(Derivation{hide.In(top.node)}) {
					return
				}
				continue
			}
			premise := top.node.Premises[top.next]
			if top.next++; !seen[premise] {
				seen[premise], path = true, append(path, visit{node: premise})
			}
		}
	}
}

func (d Derivation) reason() string {
	switch d.node().How {
	case proof.Derived:
		return "by " + d.Rule()
	case proof.Joined:
		return "merged"
	case proof.Widened:
		return "widened"
	default:
		return "inserted"
	}
}

// String prints a numbered line for each fact, with its rule and the numbers of its premises.
func (d Derivation) String() string {
	if hide.Open(d) == nil {
		return "no derivation\n"
	}
	var text strings.Builder
	numbers := map[Derivation]int{}
	for step := range d.All() {
		numbers[step] = len(numbers) + 1
		fmt.Fprintf(&text, "%d. %s  %s", numbers[step], step.Conclusion(), step.reason())
		separator := " from "
		for _, premise := range step.Premises() {
			text.WriteString(separator + strconv.Itoa(numbers[premise]))
			separator = ", "
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// DOT returns the derivation as a Graphviz graph, with inserted facts as boxes and an
// arrow from each premise to its conclusion. A long label is wrapped at 200 characters,
// and one of over 1,000 lines is shortened, and says by how much.
func (d Derivation) DOT() string {
	g, numbers := dot.New("derivation"), map[Derivation]int{}
	for step := range d.All() {
		numbers[step] = len(numbers)
		if step.node().How == proof.Inserted {
			g.Node(numbers[step], step.Conclusion(), dot.Box)
		} else {
			g.Node(numbers[step], step.Conclusion()+"\n"+step.reason(), dot.Rounded)
		}
		for _, premise := range step.Premises() {
			g.Edge(numbers[premise], numbers[step], "", dot.Solid)
		}
	}
	return g.String()
}
