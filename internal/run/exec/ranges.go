package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/store/sorted"
	"github.com/fpop/fpop/internal/value/vec"
)

// ranger yields for each binding the set of a group's entries that lie within limits.
type ranger struct {
	*mover
	*frame
	span    *plan.Span
	index   *store.Ordered
	in, out *vec.IDs
	limits  []limit
	query   sorted.Query
	found   []uint32
	made    ids.Buckets
}

type limit struct {
	*plan.Limit
	values vec.Vec
	unless []*vec.IDs
}

func (c *compiler) ranges(op *plan.Op, rest []plan.Op) step {
	x, order := c.Tables[op.Rel].IndexOf(c.sets[op.In[0]]), op.Span.Order
	if order.Width, order.First.Values = x.Width, c.Dicts[op.Span.Dicts[0]].Values(); order.Second.Ordering != nil {
		order.Second.Values = c.Dicts[op.Span.Dicts[1]].Values()
	}
	r := &ranger{
		frame: c.frame(), span: op.Span, index: c.Tables[op.Rel].Ordered(x, order), in: c.inputIDs(op.In[0]), out: c.outputIDs(op.Out[0]),
		made: ids.NewBuckets(x.Width, ids.Auto, ids.Never),
	}
	for i, l := range op.Span.Limits {
		r.limits = append(r.limits, limit{&op.Span.Limits[i], c.columns[l.Value], c.tuple(l.Unless).columns})
	}
	c.sets[op.Out[0]] = &r.made
	r.mover = c.fork(op, rest)
	return r.step(r.run)
}

func (r *ranger) run() {
	for r.open {
		work := r.collect()
		r.open = r.place.Done < r.n
		r.worker.Work += work
		r.move(r.at)
		r.worker.Poll()
	}
	if cap(r.found) > mostCollected {
		r.found, r.made = nil, r.made.Emptied()
	}
}

// mostCollected bounds the ids that wait in sets, but for those of one binding.
const mostCollected = 1 << 14

func (r *ranger) collect() (work int) {
	const seek = 4
	w := r.worker
	w.LockDicts()
	defer w.UnlockDicts()
	r.made.Clear()
	r.at, r.out.V = r.at[:0], r.out.V[:0]
	for i := &r.place.Done; *i < r.n && work < mostCollected; *i++ {
		if work += seek; !r.ask(uint32(*i)) {
			continue
		}
		if r.found = r.index.Find(r.found[:0], r.in.V[*i], &r.query, &w.Scratch); len(r.found) > 0 {
			set := r.made.Push(ids.Set{IDs: r.found, N: len(r.found) / r.made.Width})
			r.at, r.out.V, work = append(r.at, uint32(*i)), append(r.out.V, set), work+len(r.found)
		}
	}
	return work
}

// ask sets the query for a binding, and reports whether anything could satisfy it.
func (r *ranger) ask(i uint32) bool {
	r.query = sorted.Query{Take: r.span.Take}
	for _, l := range r.limits {
		switch to := (sorted.Limit{Values: l.values, At: i, Strict: l.Strict}); {
		case slices.ContainsFunc(l.unless, func(marks *vec.IDs) bool { return marks.V[i] == vec.None }):
		case !l.values.Same(i, l.values, i):
			return false // nothing is above or below NaN
		case l.Second:
			r.query.Second = to
		case l.Lower:
			r.query.Low.Tighten(r.span.First.Ordering, to, true)
		default:
			r.query.High.Tighten(r.span.First.Ordering, to, false)
		}
	}
	return true
}

// instead pairs each fed key with one from the other half of its change that differs only in one column.
func (c *compiler) instead(op *plan.Op, rest []plan.Op) step {
	key, w, pipeline := c.tuple(op.In), c.Worker, c.pipeline
	values, marks, next := c.outputIDs(op.Out[0]), c.outputIDs(op.Out[1]), c.compile(rest)
	others, feed := ids.NewKeys(len(op.In)-1, ids.Auto), -1
	var replacements []uint32
	without := func(key []uint32) []uint32 { return slices.Delete(key, op.Column, op.Column+1) }
	return func(n int) {
		if feed != w.Feed {
			feed, replacements = w.Feed, nil
			if others.Clear(); pipeline.fed.Instead != nil {
				for f := range pipeline.fed.Instead.Each {
					if _, fresh := others.Add(without(append(w.Key(0), f.Key...))); fresh {
						replacements = append(replacements, f.Key[op.Column])
					}
				}
			}
		}
		columns := key.view(n)
		copy(sized(values, n), columns[op.Column])
		for i := range sized(marks, n) {
			if marks.V[i] = others.Find(without(ids.Row(w.Key(len(columns)), columns, i))); marks.V[i] != vec.None {
				values.V[i] = replacements[marks.V[i]]
			}
		}
		next(n)
	}
}
