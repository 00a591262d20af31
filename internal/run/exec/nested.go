package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// body compiles the inside of a negation or an aggregate. The result runs it
// for the outer bindings at some positions; leave then gets each solution, with
// the place among those positions that it came from.
func (c *compiler) body(ops []plan.Op, leave func(p kernel.Poller, origins []uint32, values vec.Vec)) func(at []uint32) {
	inner := *c
	inner.columns, inner.leave = slices.Clone(c.columns), leave
	origins := inner.outputIDs(ops[0].Out[0])
	m := inner.fork(&ops[0], ops[1:])
	return func(at []uint32) {
		origins.V = vec.Positions(origins.V, len(at))
		m.move(at)
	}
}

func (c *compiler) leaveBody(op *plan.Op) step {
	origins, values, leave := c.inputIDs(op.In[0]), c.columns[op.In[len(op.In)-1]], c.leave
	f := c.frame()
	return f.step(func() {
		leave(f, origins.V[:f.n], values)
		f.open = false
	})
}

func (c *compiler) absent(op *plan.Op, rest []plan.Op) step {
	var at []uint32
	f := c.frame()
	search := c.body(op.Body, func(_ kernel.Poller, origins []uint32, _ vec.Vec) {
		for _, i := range origins {
			at[i] = vec.None
		}
	})
	m := c.filter(op, rest)
	f.finish = func() {
		f.open = false
		m.keep(slices.DeleteFunc(at, func(i uint32) bool { return i == vec.None }), f.n)
	}
	return func(n int) {
		f.open, f.n, at = true, n, vec.Positions(m.room(n), n)
		search(at)
		f.finish()
	}
}

// reduce aggregates each group once, however many bindings ask for it, provided
// that ids identify the group.
func (c *compiler) reduce(op *plan.Op, rest []plan.Op) step {
	reducer, group, w := op.Item.NewReducer(), c.tuple(op.In), c.Worker
	f, aggregate := c.frame(), c.body(op.Body, reducer.Add)
	out := c.output(op.Out[0])
	m := c.filter(op, rest)
	known, results, state := ids.NewKeys(len(op.In), ids.Auto), out.New(), -1
	var defined []bool
	var numbers, fresh []uint32
	f.finish = func() {
		for g := range fresh {
			defined = append(defined, reducer.Result(uint32(g), results))
		}
		out.Gather(results, numbers)
		at := m.room(f.n)[:0]
		for i, number := range numbers {
			if defined[number] {
				at = append(at, uint32(i))
			}
		}
		f.open = false
		m.keep(at, f.n)
	}
	return func(n int) {
		if f.open, f.n = true, n; state != w.State || !op.Once {
			state, defined = w.State, defined[:0]
			known.Clear()
			results.Resize(0)
		}
		numbers, fresh = vec.Positions(numbers, n), fresh[:0]
		columns := group.view(n)
		for i := range numbers {
			isNew := true
			if op.Once {
				numbers[i], isNew = known.Add(ids.Row(w.Key(len(columns)), columns, i))
			}
			if isNew {
				fresh = append(fresh, uint32(i))
			}
		}
		reducer.Reset(len(fresh))
		aggregate(fresh)
		f.finish()
	}
}
