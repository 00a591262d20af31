package exec

import (
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

func (c *compiler) image(op *plan.Op, rest []plan.Op) step {
	keys, sets := c.index(op)
	prefix, from, w := c.tuple(op.In), c.sets[op.In[op.Column]], c.Worker
	s := c.setMaker(op, rest)
	known := c.domain(op, keys)
	probes, groups := make([][]uint32, len(op.In)), []uint32(nil)
	return s.step(func() {
		columns := prefix.view(s.begin())
		for i := s.place.Done; i < s.n; i++ {
			number := columns[op.Column][i]
			probes[op.Column] = known.within(from.Set(number), w).AppendTo(probes[op.Column][:0])
			groups = vec.Resize(groups, len(probes[op.Column]))
			for c, column := range columns {
				if c != op.Column {
					probes[c] = vec.Resize(probes[c], len(groups))
					fill(probes[c], column[i])
				}
			}
			keys.FindAll(probes, groups)
			w.union.Clear()
			w.union.AddBuckets(sets, groups)
			s.yield(i, w.union.Set())
			s.place.Done = i + 1
			w.spend(len(groups))
		}
		s.end()
	})
}

// domain is the ids that an index on one column of a finished relation has, as a bitmap.
// Cutting a large set down to it saves a lookup for each of the others.
type domain struct {
	keys *ids.Keys
	bits ids.Buckets
	// state is when it was made, and probes counts the lookups since it was out of date.
	state, probes int
}

func (c *compiler) domain(op *plan.Op, keys *ids.Keys) *domain {
	if len(op.In) > 1 || !c.finished(op.Rel) || c.plan.Start != plan.Wave {
		return nil
	}
	return &domain{keys: keys, state: -1}
}

func (d *domain) within(set ids.Set, w *Worker) ids.Set {
	if d == nil || set.Bits == nil || 2*d.keys.Len() > 64*len(set.Bits) {
		return set
	}
	if d.state != w.State {
		if d.probes += set.N; d.probes < 4*d.keys.Cap() {
			return set
		}
		d.state, d.probes, d.bits = w.State, 0, ids.NewBuckets(1, ids.Auto, ids.Often)
		d.bits.Push(d.keys.Firsts())
	}
	return d.bits.Common(0, set, &w.Scratch.Scratch)
}
