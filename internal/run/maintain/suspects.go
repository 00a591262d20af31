package maintain

import (
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// place is what has been found in one relation.
type place struct {
	at int
	// suspects and leaving are plain tables of keys, or for an equivalence of leaders twice. Those that are spared
	// leave suspects, which then becomes leaving, for the rest to be traced.
	suspects, leaving *store.Table
	// support, for a lattice, has what the sparing derivations come to.
	support *store.Table
	// lost, for a front outside any recursion, is the conclusions that it lost. Only facts at or
	// below those leave, or can come in their place.
	lost *store.Table
	// deleted has the keys that were doomed, of which removed have left the table. Gone has the
	// same as a set, or for an equivalence their members, where a key may come back at once.
	deleted         store.Rows
	gone            ids.Keys
	removed         int
	used, suspected bool
}

func (o *Overdeletion) place(at int) *place {
	p := o.places[at]
	if p == nil {
		t := o.table(at)
		shape := &store.Shape{Keys: t.Keys, Primary: store.All(max(0, t.Keys-1)), Kind: store.Plain}
		if t.HoldsSets() {
			shape.Primary = t.Primary.Mask
		} else if t.Keys == 0 {
			shape.Kind = store.Merged
		}
		p = &place{at: at, suspects: store.New(shape), leaving: store.New(shape), gone: ids.NewKeys(o.width(at), ids.Auto)}
		o.places[at] = p
	}
	if !p.used {
		p.used, o.used = true, append(o.used, p)
		o.logged = append(o.logged, [2]int{at, o.relation(at).Log.Tail()})
	}
	return p
}

// width is how much of a key says what is deleted. An equivalence's derivations and inserted pairs go by
// their first member.
func (o *Overdeletion) width(at int) int {
	if o.table(at).Equivalence {
		return 1
	}
	return o.table(at).Keys
}

func (o *Overdeletion) suspecting(p *place) {
	if !p.suspected {
		p.suspected, o.suspected = true, append(o.suspected, p)
	}
}

// suspect notes a key. Of an equivalence it notes the block.
func (o *Overdeletion) suspect(at int, f store.Fact) {
	p, t, key := o.place(at), o.table(at), f.Key
	switch {
	case o.deleted(at, key):
		return
	case t.Equivalence:
		if key = []uint32{t.Leader(key[0]), t.Leader(key[0])}; key[0] == vec.None {
			return
		}
	case t.Chained() && !o.Recursive && o.Proofs == nil:
		if p.lost == nil {
			p.lost = t.Emptied()
		}
		(&store.Writer{Table: p.lost}).Put(f)
	}
	o.suspecting(p)
	(&store.Writer{Table: p.suspects}).Put(store.Fact{Key: key})
}

// cleared empties a table of keys. Taking a few out is quicker than making a new one.
func cleared(t *store.Table) *store.Table {
	const few = 8
	if t.Len() > few {
		return t.Emptied()
	}
	var keys store.Rows
	for f := range t.Each {
		keys.Add(f)
	}
	for f := range keys.Each {
		(&store.Writer{Table: t}).RemoveKey(f.Key)
	}
	return t
}
