// Package proof records how each fact came about, for a solver that explains.
//
// A step is made when a fact is added or improved, and points only to steps made
// before it, so no derivation can go round in a circle. A key keeps the steps of
// all its values, because other facts may have been derived from earlier ones.
package proof

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// How is the way in which a step's fact follows from its premises.
type How uint8

// The ways.
const (
	Inserted How = iota
	Derived      // by a rule
	Joined       // as the join of the premises, or by the laws of an equivalence
	Widened
	// implied stands for a pair of an equivalence or a partition, whose
	// derivation is only looked for when it is asked for.
	implied
)

// Step is a fact and what it follows from. It never changes.
type Step struct {
	Relation int
	store.Fact
	How      How
	Rule     *ir.Rule
	premises []*Step
	// earlier is the previous step for the same key, and instance identifies the
	// rule and the keys of its premises.
	earlier  *Step
	instance instance
}

type instance struct {
	rule *lower.Rule
	keys string
}

// Recorder keeps the latest step for each key.
type Recorder struct {
	program *program.Program
	tables  []*store.Table
	// latest is by relation and key. For an equivalence the key is one member,
	// and its steps are the unions that mention it.
	latest []map[string]*Step
}

// NewRecorder returns a recorder with no steps.
func NewRecorder(p *program.Program, tables []*store.Table) *Recorder {
	r := &Recorder{p, tables, make([]map[string]*Step, len(tables))}
	for n := range r.latest {
		r.ForgetAll(n)
	}
	return r
}

// Clone returns a copy for copies of the tables.
func (r *Recorder) Clone(tables []*store.Table) *Recorder {
	c := NewRecorder(r.program, tables)
	for n, latest := range r.latest {
		maps.Copy(c.latest[n], latest)
	}
	return c
}

func encode(key []uint32) string {
	text := make([]byte, 0, 32)
	for _, id := range key {
		text = binary.LittleEndian.AppendUint32(text, id)
	}
	return string(text)
}

func snapshot(f store.Fact) store.Fact {
	kept := store.Fact{Key: slices.Clone(f.Key), Values: make([]vec.Vec, len(f.Values))}
	for c, column := range f.Values {
		kept.Values[c] = column.New()
		kept.Values[c].Append(column, int(f.At), int(f.At)+1)
	}
	return kept
}

// Record notes that f has just changed the given row. If rule is nil it was
// inserted; otherwise position f.At of the evidence has its premises.
func (r *Recorder) Record(relation int, f store.Fact, row uint32, rule *lower.Rule, evidence []vec.Vec) {
	step := &Step{Relation: relation, Fact: snapshot(f)}
	if rule != nil {
		step.How, step.Rule = Derived, rule.Source
		step.premises, step.instance = r.premises(rule, evidence, f.At), instanceOf(rule, evidence, f.At)
	}
	latest, table := r.latest[relation], r.tables[relation]
	if r.program.Relations[relation].Kind == ir.Equivalence {
		for _, member := range slices.Compact(slices.Clone(f.Key)) {
			key := encode([]uint32{member})
			latest[key] = &Step{premises: []*Step{step}, earlier: latest[key]}
		}
		return
	}
	key := encode(f.Key)
	if stored := (store.Fact{Key: f.Key, Values: table.Values, At: row}); !table.Equal(stored, f) {
		step = &Step{Relation: relation, Fact: snapshot(stored), How: Joined, premises: []*Step{latest[key], step}, instance: step.instance}
		if table.Widened() {
			step.How = Widened
		}
	}
	step.earlier, latest[key] = latest[key], step
}

// eachAtom visits the premises that the evidence holds at one position.
func eachAtom(rule *lower.Rule, evidence []vec.Vec, at uint32, visit func(*lower.Item, store.Fact)) {
	atoms, vars := plan.Evidence(rule)
	for i, atom := range atoms {
		keys := len(vars[i]) - len(atom.Values)
		f := store.Fact{Key: make([]uint32, keys), Values: evidence[keys:len(vars[i])], At: at}
		for c := range f.Key {
			f.Key[c] = vec.Values[uint32](evidence[c])[at]
		}
		visit(atom, f)
		evidence = evidence[len(vars[i]):]
	}
}

func instanceOf(rule *lower.Rule, evidence []vec.Vec, at uint32) instance {
	var keys []uint32
	eachAtom(rule, evidence, at, func(_ *lower.Item, f store.Fact) { keys = append(keys, f.Key...) })
	return instance{rule, encode(keys)}
}

func (r *Recorder) premises(rule *lower.Rule, evidence []vec.Vec, at uint32) (steps []*Step) {
	halves := map[*ir.Premise]uint32{} // the first member of a pair
	eachAtom(rule, evidence, at, func(it *lower.Item, f store.Fact) {
		first, second := halves[it.Source]
		switch {
		case it.Kind == lower.Covers:
			steps = append(steps, r.witnesses(it, f.Key)...)
		case !r.program.Relations[it.Rel].Blocks():
			steps = append(steps, r.Find(it.Rel, f))
		case it.Source.Kind != ir.Atom:
		case second:
			steps = append(steps, r.Find(it.Rel, store.Fact{Key: []uint32{first, f.Key[0]}}))
			delete(halves, it.Source)
		default:
			halves[it.Source] = f.Key[0]
		}
	})
	return steps
}

// witnesses returns the steps that satisfy a ForAll for one group.
func (r *Recorder) witnesses(covers *lower.Item, group []uint32) (steps []*Step) {
	atom := covers.Body[1]
	key, bound := make([]uint32, len(atom.Keys)), store.Mask(0)
	for c, v := range atom.Keys {
		if slices.Contains(covers.Args, v) {
			key[c], bound, group = group[0], bound|1<<c, group[1:]
		}
	}
	r.tables[atom.Rel].Match(bound, key, func(f store.Fact) bool {
		steps = append(steps, r.Find(atom.Rel, f))
		return true
	})
	return steps
}

// Find returns the step of a fact that is or was stored.
func (r *Recorder) Find(relation int, f store.Fact) *Step {
	if r.program.Relations[relation].Blocks() {
		return &Step{Relation: relation, Fact: snapshot(f), How: implied}
	}
	if step := r.lookup(relation, f); step != nil {
		return step
	}
	return &Step{Relation: relation, Fact: snapshot(f)}
}

func (r *Recorder) lookup(relation int, f store.Fact) *Step {
	step := r.latest[relation][encode(f.Key)]
	for step != nil && !r.tables[relation].Equal(step.Fact, f) {
		step = step.earlier
	}
	return step
}

// Cites reports whether some step for f's key used the instance in the evidence.
// The key then has to be derived anew even if its value does not depend on it.
func (r *Recorder) Cites(rule *lower.Rule, f store.Fact, evidence []vec.Vec) bool {
	used := instanceOf(rule, evidence, f.At)
	for step := r.latest[rule.Head.Rel][encode(f.Key)]; step != nil; step = step.earlier {
		if step.instance == used {
			return true
		}
	}
	return false
}

// Forget drops the steps of a key that has been removed.
func (r *Recorder) Forget(relation int, key []uint32) { delete(r.latest[relation], encode(key)) }

// ForgetAll drops the steps of a relation.
func (r *Recorder) ForgetAll(relation int) { r.latest[relation] = map[string]*Step{} }
