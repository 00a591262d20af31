// Package naive is the reference that the engine is tested against. It shares
// no code with it: values are ints, a relation is a set of tuples, and every rule
// runs on everything until nothing changes.
package naive

// Tuple is a fact, padded with zeros.
type Tuple [4]int

// Facts holds a set of tuples for each relation.
type Facts map[*Relation]map[Tuple]bool

// Order is that of an ordered column. Join is nil if values do not merge.
type Order struct {
	Name       string
	Leq        func(a, b int) bool
	Join, Meet func(a, b int) int
}

// Closure is what a relation on pairs is closed under.
type Closure int

// The closures.
const (
	None        Closure = iota
	Partition           // symmetry
	Equivalence         // reflexivity, symmetry and transitivity
)

// Relation has an order for each column, nil for a discrete one. Levels are
// solved in ascending order.
type Relation struct {
	Name     string
	Columns  []*Order
	Closure  Closure
	Universe *Relation
	Level    int
}

// TermKind says which fields of a [Term] are set.
type TermKind int

// The kinds of term.
const (
	Var       TermKind = iota // number N
	Const                     // value N
	Any                       // nothing
	Threshold                 // Args[0]
	Call                      // Func on two Args
)

// Term is an argument.
type Term struct {
	Kind TermKind
	N    int
	Name string
	Func func(a, b int) int
	Args []Term
	// Type is the order whose values a Var holds, if any. The reference has no use for it.
	Type *Order
}

// PremiseKind says which fields of a [Premise] are set.
type PremiseKind int

// The kinds of premise.
const (
	Atom      PremiseKind = iota // Relation at Args
	Guard                        // Test on two Args
	Let                          // Args[0] is Args[1]
	Each                         // Args[0] is among the Elements of Args[1]
	Not                          // Body[0]
	ForAll                       // Body[1] for each Body[0]
	Aggregate                    // Args[0] is Reduce of Args[1] over Body
	Unpack                       // Args[1:] are the Parts of Args[0]
	And                          // all of Body
	Or                           // one of Body
	Nothing                      // Body has no solution
)

// Premise is a condition, or a head.
type Premise struct {
	Kind     PremiseKind
	Name     string
	Relation *Relation
	Args     []Term
	Body     []Premise
	Test     func(a, b int) bool
	Elements func(int) []int
	Parts    func(int) ([]int, bool)
	Reduce   func([]int) (int, bool)
}

// Rule has heads of one level. Each premise but an atom comes after those that bind
// what it reads.
type Rule struct{ Body, Heads []Premise }

// Program is relations and their rules.
type Program struct {
	Relations []*Relation
	Rules     []Rule
}
