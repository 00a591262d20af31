package maintain

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// ListElements fills an empty table with each key of a relation and each element of its set.
func (e *Env) ListElements() {
	w := store.Writer{Table: e.table(0)}
	for f := range e.table(1).Each {
		e.eachElement(f, func(key []uint32) { w.PutKey(key) })
	}
}

// UpdateElements brings that table up to date with a change to the relation, by the
// differences between old sets and new.
func (e *Env) UpdateElements(c *store.Change) {
	w := e.relation(0).Writer()
	e.eachDifference(&c.Minus, &c.Plus, func(key []uint32) { w.RemoveKey(key) })
	e.eachDifference(&c.Plus, &c.Minus, func(key []uint32) { w.PutKey(key) })
}

// eachDifference visits the elements of some facts that the other fact with the same key lacks.
func (e *Env) eachDifference(facts, others *store.Rows, visit func(key []uint32)) {
	// No key is there twice, so its number is its position.
	keys, difference := ids.NewKeys(e.table(1).Keys, ids.Auto), e.table(1).Types[0].New()
	for f := range others.Each {
		keys.Add(f.Key)
	}
	for f := range facts.Each {
		if other := keys.Find(f.Key); other != vec.None {
			difference.(vec.Subtracter).Minus(f.Values[0], f.At, others.Values[0], other)
			f = store.Fact{Key: f.Key, Values: []vec.Vec{difference}}
		}
		e.eachElement(f, visit)
	}
}

func (e *Env) eachElement(f store.Fact, visit func(key []uint32)) {
	dicts := e.Runner.Program.Relations[e.Reads[0]].Dicts
	d, key := e.Runner.Dicts[dicts[len(f.Key)]], append(slices.Clone(f.Key), 0)
	element := d.Values().New()
	e.Elements.Spread(f.Values[0], int(f.At), element, func() {
		if !d.InternAll(element, key[len(f.Key):]) {
			panic(fault.Stop{Err: store.NaN(e.table(1).Name)})
		}
		element.Resize(0)
		visit(key)
	})
}
