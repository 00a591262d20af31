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
	"github.com/fpop/fpop/internal/value/dict"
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
	// origin is nil unless a goal's search made it.
	origin *origin
}

type instance struct {
	rule *lower.Rule
	keys string
}

// Recorder keeps the latest step for each key. A nil one can be told of inserts and removals.
type Recorder struct {
	program *program.Program
	tables  []*store.Table
	dicts   []dict.Dict
	// latest is by relation and key. For an equivalence the key is one member,
	// and its steps are the unions that mention it.
	latest    []map[string]*Step
	narrowing *narrowing // nil unless it is a form's
}

// NewRecorder returns a recorder with no steps.
func NewRecorder(p *program.Program, tables []*store.Table, dicts []dict.Dict) *Recorder {
	r := &Recorder{program: p, tables: tables, dicts: dicts, latest: make([]map[string]*Step, len(tables))}
	for n := range r.latest {
		r.ForgetAll(n)
	}
	return r
}

// Clone returns a copy for copies of the tables.
func (r *Recorder) Clone(tables []*store.Table, dicts []dict.Dict) *Recorder {
	c := NewRecorder(r.program, tables, dicts)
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

// Insert stores an inserted fact, records it, and reports whether it changed the table.
func (r *Recorder) Insert(w *store.Writer, relation int, f store.Fact) bool {
	row, effect := w.Put(f)
	if r != nil && effect != store.Unchanged {
		r.Record(&Step{Relation: relation, Fact: snapshot(f)}, row, effect)
	}
	return effect != store.Unchanged
}

// Derive returns the step for a conclusion, whose premises are at position f.At of the evidence.
// It must come before f is stored, which might change what a ForAll finds.
func (r *Recorder) Derive(rule *lower.Rule, f store.Fact, evidence []vec.Vec) *Step {
	premises := premisesAt(rule, evidence, f.At)
	step := &Step{Relation: rule.Head.Rel, Fact: snapshot(f), How: Derived, Rule: rule.Source, premises: r.steps(rule, premises), instance: instanceOf(rule, premises)}
	if r.narrowing != nil {
		r.narrowing.translate(step)
	}
	return step
}

// Record notes that a step's fact has just changed the given row.
func (r *Recorder) Record(step *Step, row uint32, effect store.Effect) {
	relation, f := step.stored(), step.Fact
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
		step = &Step{Relation: step.Relation, Fact: snapshot(stored), How: Joined, premises: []*Step{latest[key], step}, instance: step.instance, origin: step.origin}
		if effect == store.Widened {
			step.How = Widened
		}
	}
	step.earlier, latest[key] = latest[key], step
}

// premise is a fact that matched an atom. For a ForAll, the values are those of its Args.
type premise struct {
	*lower.Item
	store.Fact
}

// premisesAt returns the premises that the evidence holds at one position.
func premisesAt(rule *lower.Rule, evidence []vec.Vec, at uint32) (premises []premise) {
	for _, cited := range plan.Evidence(rule) {
		keys, values := len(cited.Keys), len(cited.Values)
		f := store.Fact{Key: make([]uint32, keys), Values: evidence[keys:][:values], At: at}
		for c := range f.Key {
			f.Key[c] = vec.Values[uint32](evidence[c])[at]
		}
		premises, evidence = append(premises, premise{cited.Item, f}), evidence[keys+values:]
	}
	return premises
}

func instanceOf(rule *lower.Rule, premises []premise) instance {
	var keys []uint32
	for _, p := range premises {
		keys = append(keys, p.Key...)
	}
	return instance{rule, encode(keys)}
}

// steps returns the steps of some premises. A pair of an equivalence or a partition is
// two premises in a row, each a member and its leader.
func (r *Recorder) steps(rule *lower.Rule, premises []premise) (steps []*Step) {
	var member []uint32
	for _, p := range premises {
		switch {
		case p.Kind != lower.Atom:
			steps = append(steps, r.steps(rule, r.satisfied(rule, p.Item, p.Fact.Values, p.At))...)
		case r.narrowing.control(p.Rel):
		case !r.program.Relations[p.Rel].Blocks():
			steps = append(steps, r.Find(p.Rel, p.Fact))
		case p.Source.Kind == ir.Stored:
		case member == nil:
			member = p.Key[:1:1]
		default:
			steps, member = append(steps, r.Find(p.Rel, store.Fact{Key: append(member, p.Key[0])})), nil
		}
	}
	return steps
}

// Find returns the step of a fact that is or was stored.
func (r *Recorder) Find(relation int, f store.Fact) *Step {
	if r.narrowing != nil && r.narrowing.elsewhere[relation] != nil {
		return r.narrowing.elsewhere[relation](f)
	}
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
	used := instanceOf(rule, premisesAt(rule, evidence, f.At))
	for step := r.latest[rule.Head.Rel][encode(f.Key)]; step != nil; step = step.earlier {
		if step.instance == used {
			return true
		}
	}
	return false
}

// Forget drops the steps of a key that has been removed.
func (r *Recorder) Forget(relation int, key []uint32) {
	if r != nil {
		delete(r.latest[relation], encode(key))
	}
}

// ForgetAll drops the steps of a relation.
func (r *Recorder) ForgetAll(relation int) {
	if r != nil {
		r.latest[relation] = map[string]*Step{}
	}
}
