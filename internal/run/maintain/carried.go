package maintain

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// carried returns the form of a rule that goes by whole sets, if the ranks and the tables allow one.
func (e *Env) carried(rule *program.Rule) *program.Carried {
	inSets := func(at, column int) bool {
		t := e.table(at)
		return t.HoldsSets() && t.Primary.Rest[0] == column
	}
	for _, c := range rule.Carried {
		if e.ranked() && inSets(c.Carrier.Read, c.From) && inSets(rule.At, c.To) {
			return c
		}
	}
	return nil
}

// instance is a conclusion of a carried rule: a set of the head, the carrier's set that it
// comes from, and the greatest rank of the other witnesses.
type instance struct {
	head, carrier store.RankedSet
	others        store.Rank
	// from is the carrier's key, and to the head's. The carried column is free.
	from, to []uint32
}

func (o *Overdeletion) instance(rule *program.Rule, c *program.Carried, f store.Fact, evidence []vec.Vec) (in instance) {
	o.to = slices.Insert(append(o.to[:0], f.Key...), c.To, 0)
	for _, use := range rule.Witnesses {
		width := len(use.Atom.Keys)
		if use == c.Carrier {
			width--
			o.from = slices.Insert(gather(o.from[:0], evidence[:width], f.At), c.From, 0)
		} else {
			o.key = gather(o.key[:0], evidence[:width], f.At)
			rank, _ := o.relation(use.Read).Ranks.Of(o.key)
			in.others = store.Rank{First: max(in.others.First, rank.First), Last: max(in.others.Last, rank.Last)}
		}
		evidence = evidence[width:]
	}
	in.from, in.to = o.from, o.to
	in.head, in.carrier = o.relation(rule.At).Ranks.Set(in.to), o.relation(c.Carrier.Read).Ranks.Set(in.from)
	return in
}

func gather(key []uint32, columns []vec.Vec, at uint32) []uint32 {
	for _, column := range columns {
		key = append(key, column.(*vec.IDs).V[at])
	}
	return key
}

// members returns the ids in the set of a table that a key belongs in.
func (o *Overdeletion) members(t *store.Table, key []uint32) []uint32 {
	if g := t.Primary.Group(key); g == vec.None {
		o.ids = o.ids[:0]
	} else {
		o.ids = t.Primary.Set(g).AppendTo(o.ids[:0])
	}
	o.Runner.Worker().Work += lookWork + len(o.ids)/2
	return o.ids
}

// traceSet is restsOn and suspect for each id of the carrier's set, or of the part of it that is doomed.
func (o *Overdeletion) traceSet(rule *program.Rule, c *program.Carried, in instance, doomed bool) {
	from := o.table(c.Carrier.Read)
	if doomed {
		from = o.places[c.Carrier.Read].leaving
	}
	suspects := slices.DeleteFunc(o.members(from, in.from), func(id uint32) bool {
		rank := in.head.Of(id)
		return rank == 0 || rank < in.others.First || rank < in.carrier.Of(id)
	})
	if len(suspects) > 0 {
		p := o.place(rule.At)
		o.suspecting(p)
		(&store.Writer{Table: p.suspects}).PutSet(in.to, ids.Set{IDs: suspects, N: len(suspects)})
	}
}

// supportSet is support for each suspect in the head's set.
func (o *Overdeletion) supportSet(rule *program.Rule, c *program.Carried, in instance) {
	w := store.Writer{Table: o.places[rule.At].suspects}
	for _, in.to[c.To] = range o.members(w.Table, in.to) {
		if premise := in.carrier.Of(in.to[c.To]); premise != 0 && max(premise, in.others.Last) < in.head.Of(in.to[c.To]) {
			w.RemoveKey(in.to)
		}
	}
}
