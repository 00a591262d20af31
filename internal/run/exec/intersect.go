package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// setMaker is an operation that yields a new set for some of its bindings.
type setMaker struct {
	*mover
	*frame
	made ids.Buckets
	out  *vec.IDs
}

func (c *compiler) setMaker(op *plan.Op, rest []plan.Op) *setMaker {
	s := &setMaker{frame: c.frame(), made: ids.NewBuckets(1, ids.Auto, ids.Never), out: c.outputIDs(op.Out[0])}
	c.sets[op.Out[0]] = &s.made
	s.mover = c.filter(op, rest)
	return s
}

// begin returns the size of the batch, and makes room for its sets unless it is being resumed.
func (s *setMaker) begin() int {
	if s.place.Done == 0 {
		s.made.Clear()
		s.at = s.at[:0]
		sized(s.out, s.n)
	}
	return s.n
}

func (s *setMaker) end() {
	s.open = false
	s.keep(s.at, s.n)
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
	c.makeSearchable(bSets, ids.Seldom)
	plan.Walk(c.plan.Ops, func(earlier *plan.Op) {
		if earlier.Kind == plan.Lookup && slices.Contains(earlier.Out, op.In[0]) {
			c.makeSearchable(aSets, ids.Seldom)
		}
	})
	s := c.setMaker(op, rest)
	var lists [][]uint32
	return s.step(func() {
		n := s.begin()
		lists = vec.Resize(lists, n)
		bSets.WarmLists(bs.V[:n], lists)
		for i := s.place.Done; i < n; i = s.place.Done {
			g, end := as.V[i], i+1
			for end < n && as.V[end] == g {
				end++
			}
			s.place.Done = end
			w.spend(s.intersectRun(w, aSets, g, bSets, bs.V, lists[:end], i) / 4)
		}
		s.end()
	})
}

func (c *compiler) subtract(op *plan.Op, rest []plan.Op) step {
	last := len(op.In) - 1
	keys, taken := c.index(op)
	c.makeSearchable(taken, ids.Often)
	prefix, in, from, w := c.tuple(op.In[:last]), c.inputIDs(op.In[last]), c.sets[op.In[last]], c.Worker
	s := c.setMaker(op, rest)
	var groups []uint32
	return s.step(func() {
		groups = vec.Resize(groups, s.begin())
		keys.FindAll(prefix.view(s.n), groups)
		for i := s.place.Done; i < s.n; i++ {
			set := from.Set(in.V[i])
			work := 1 + set.N/4
			if groups[i] != vec.None {
				set = taken.Missing(groups[i], set, &w.Scratch.Scratch)
			}
			s.yield(i, set)
			s.place.Done = i + 1
			w.spend(work)
		}
		s.end()
	})
}

// intersectRun intersects set g of as with each of a run of sets, and returns the work.
func (s *setMaker) intersectRun(w *Worker, as *ids.Buckets, g uint32, bs *ids.Buckets, numbers []uint32, lists [][]uint32, i int) (work int) {
	a, scratch, end := as.Set(g), &w.Scratch.Scratch, len(lists)
	// Marking a set is worth it unless that takes longer than the whole run.
	marked := a.N <= 32*(end-i) || !as.Searchable(g)
	if marked {
		w.marks.Set(a)
	}
	for ; i < end; i++ {
		number := numbers[i]
		switch list := lists[i]; {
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
