package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/ids"
	"github.com/fpop/fpop/internal/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/vec"
)

// index returns what numbers the prefixes of op, and the sets they lead to.
func (c *compiler) index(op *plan.Op) (*ids.Keys, *ids.Buckets) {
	table := c.Tables[op.Rel]
	if op.Mask == store.All(table.Keys) {
		return &table.Numbers, nil
	}
	x := table.Existing(op.Mask)
	if x == nil {
		x = table.Index(op.Mask, c.indexing.Begin(c.Worker))
		c.indexing.End()
	}
	return &x.Groups, &x.Buckets
}

func (c *compiler) lookup(op *plan.Op, rest []plan.Op) step {
	keys, sets := c.index(op)
	prefix, out := c.tuple(op.In), &vec.IDs{}
	if !op.Negate {
		out, c.sets[op.Out[0]] = c.outputIDs(op.Out[0]), sets
	}
	m := c.filter(op, rest)
	if op.Kind == plan.Size {
		return func(n int) {
			keys.FindAll(prefix.view(n), sized(out, n))
			for i, g := range out.V {
				if out.V[i] = 0; g != vec.None {
					out.V[i] = uint32(sets.Len(g))
				}
			}
			m.next(n)
		}
	}
	return func(n int) {
		keys.FindAll(prefix.view(n), sized(out, n))
		at, kept, negate := m.room(n), 0, op.Negate
		for i, g := range out.V {
			at[kept] = uint32(i)
			kept += flag((g == vec.None) == negate)
		}
		m.keep(at[:kept], n)
	}
}

func (c *compiler) member(op *plan.Op, rest []plan.Op) step {
	table, key, w := c.Tables[op.Rel], c.tuple(op.In), c.Worker
	table.Primary.MakeSearchable(ids.Often)
	m := c.filter(op, rest)
	var batch store.Batch
	return func(n int) {
		batch.N, batch.Keys = n, key.view(n)
		m.keep(table.Absent(&batch, &w.Scratch, op.Negate), n)
	}
}

// setMaker is an operation that yields a new set for some of its bindings.
type setMaker struct {
	*mover
	made ids.Buckets
	out  *vec.IDs
}

func (c *compiler) setMaker(op *plan.Op, rest []plan.Op) *setMaker {
	s := &setMaker{made: ids.NewBuckets(1, ids.Auto, ids.Never, 1), out: c.outputIDs(op.Out[0])}
	c.sets[op.Out[0]] = &s.made
	s.mover = c.filter(op, rest)
	return s
}

func (s *setMaker) begin(n int) {
	s.made.Clear()
	s.at = s.at[:0]
	sized(s.out, n)
}

func (s *setMaker) yield(i int, set ids.Set) {
	if set.N > 0 {
		s.out.V[i], s.at = s.made.Push(set), append(s.at, uint32(i))
	}
}

// intersect costs the size of the smaller set, which is what makes a cyclic
// join worst-case optimal.
func (c *compiler) intersect(op *plan.Op, rest []plan.Op) step {
	as, bs, w := c.inputIDs(op.In[0]), c.inputIDs(op.In[1]), c.Worker
	aSets, bSets := c.sets[op.In[0]], c.sets[op.In[1]]
	bSets.MakeSearchable(ids.Seldom)
	plan.Walk(c.plan.Ops, func(earlier *plan.Op) {
		if earlier.Kind == plan.Lookup && slices.Contains(earlier.Out, op.In[0]) {
			aSets.MakeSearchable(ids.Seldom)
		}
	})
	s := c.setMaker(op, rest)
	return func(n int) {
		s.begin(n)
		bSets.Warm(bs.V[:n])
		for i := 0; i < n; {
			g, end := as.V[i], i+1
			for end < n && as.V[end] == g {
				end++
			}
			w.spend(s.intersectRun(w, aSets, g, bSets, bs.V, i, end) / 4)
			i = end
		}
		s.keep(s.at, n)
	}
}

// intersectRun intersects set g of as with each of a run of sets, and returns the work.
func (s *setMaker) intersectRun(w *Worker, as *ids.Buckets, g uint32, bs *ids.Buckets, numbers []uint32, i, end int) (work int) {
	a, scratch := as.Set(g), &w.Scratch.Scratch
	// Marking a set is worth it unless that takes longer than the whole run.
	marked := a.N <= 32*(end-i) || !as.Searchable(g)
	if marked {
		w.marks.Set(a)
	}
	for ; i < end; i++ {
		number := numbers[i]
		switch list := bs.List(number); {
		case marked && list != nil && (len(list) <= 8*a.N || !bs.Searchable(number)):
			if common := w.marks.Common(list, scratch); len(common) > 0 {
				s.yield(i, ids.Set{IDs: common, N: len(common)})
			}
			work += len(list)
		case list != nil && (len(list) < a.N || !bs.Searchable(number)):
			s.yield(i, as.Common(g, bs.Set(number), scratch))
			work += len(list)
		default:
			s.yield(i, bs.Common(number, a, scratch))
			work += a.N
		}
	}
	return work
}

func (c *compiler) image(op *plan.Op, rest []plan.Op) step {
	keys, sets := c.index(op)
	prefix, from, w := c.tuple(op.In), c.sets[op.In[op.Column]], c.Worker
	s := c.setMaker(op, rest)
	probes, groups := make([][]uint32, len(op.In)), []uint32(nil)
	return func(n int) {
		s.begin(n)
		columns := prefix.view(n)
		for i, number := range columns[op.Column] {
			probes[op.Column] = from.Set(number).AppendTo(probes[op.Column][:0])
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
			w.spend(len(groups))
		}
		s.keep(s.at, n)
	}
}
