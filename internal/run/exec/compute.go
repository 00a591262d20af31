package exec

import (
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// derive compiles the operations that add one column and keep every binding.
func (c *compiler) derive(op *plan.Op, rest []plan.Op) step {
	return c.derived(op, func() step { return c.compile(rest) })
}

// source returns the column that a Read or a Decode takes its values from.
func (c *compiler) source(op *plan.Op) vec.Vec {
	if op.Kind == plan.Read {
		return c.Tables[op.Rel].Values[op.Column]
	}
	return c.Dicts[op.Dict].Values()
}

// derived is derive, given a way to compile what follows.
func (c *compiler) derived(op *plan.Op, rest func() step) step {
	in, out, w := c.inputs(op.In), c.output(op.Out[0]), c.Worker
	if op.Kind == plan.Compute && op.Item.Calls {
		f, next := c.frame(), rest()
		return f.step(func() {
			op.Item.Func(f, out, in, f.n)
			f.open, w.Work = false, w.Work+f.n*callCost
			next(f.n)
		})
	}
	next := rest()
	switch op.Kind {
	case plan.Compute:
		builtin := &kernel.Unstoppable{}
		return func(n int) { op.Item.Func(builtin, out, in, n); next(n) }
	case plan.Read:
		table, rows := c.Tables[op.Rel], in[0].(*vec.IDs)
		return func(n int) { out.Gather(table.Values[op.Column], rows.V[:n]); next(n) }
	case plan.Fill:
		return func(n int) { out.Repeat(op.Const, n); next(n) }
	case plan.Decode:
		values, keys := c.Dicts[op.Dict].Values(), in[0].(*vec.IDs)
		return func(n int) { w.decode(out, values, keys.V[:n]); next(n) }
	case plan.Find:
		d, keys := c.Dicts[op.Dict], out.(*vec.IDs)
		return func(n int) { w.Find(d, in[0], sized(keys, n)); next(n) }
	case plan.Intern:
		d, keys := c.Dicts[op.Dict], out.(*vec.IDs)
		return func(n int) { w.intern(d, in[0], sized(keys, n), op.Rel); next(n) }
	default:
		id, keys := []uint32{vec.None}, out.(*vec.IDs)
		sound := w.constant(op.Dict, op.Const, id) || op.Kind == plan.FillID
		return func(n int) {
			if !sound {
				panic(fault.Stop{Err: store.NaN(w.Tables[op.Rel].Name)})
			}
			fill(sized(keys, n), id[0])
			next(n)
		}
	}
}

// callCost guesses at the work of a user's function.
const callCost = 8

func (c *compiler) test(op *plan.Op, rest []plan.Op) step {
	in, w, test := c.inputs(op.In), c.Worker, TestOf(op.Item)
	f, m, cost := c.frame(), c.filter(op, rest), callCost*flag(op.Item.Calls)
	return f.step(func() {
		at := m.room(f.n)
		at = at[:test(f, in, at)]
		f.open, w.Work = false, w.Work+f.n*cost
		m.keep(at, f.n)
	})
}

// TestOf returns the test that an item makes of its Args.
func TestOf(it *lower.Item) kernel.Test {
	switch {
	case it.Test != nil:
		return it.Test
	case it.Order != nil:
		return kernel.Filter(func(args []vec.Vec, i int) bool { return poset.Equal(it.Order, args[0], uint32(i), args[1], uint32(i)) })
	default:
		return func(_ kernel.Poller, args []vec.Vec, keep []uint32) (n int) {
			for i := range uint32(len(keep)) {
				keep[n] = i
				n += flag(args[0].Same(i, args[1], i) == (it.Kind == lower.Same))
			}
			return n
		}
	}
}

func (c *compiler) sameID(op *plan.Op, rest []plan.Op) step {
	as, bs := c.inputIDs(op.In[0]), c.inputIDs(op.In[1])
	m := c.compaction(op)
	if op.Rare {
		m.next = c.later(rest)
	} else {
		m.next = c.compile(rest)
	}
	return func(n int) {
		at, kept := m.room(n), 0
		for i, a := range as.V[:n] {
			at[kept] = uint32(i)
			kept += flag((a != bs.V[i]) == op.Negate)
		}
		m.keep(at[:kept], n)
	}
}

func (c *compiler) distinct(op *plan.Op, rest []plan.Op) step {
	key, w := c.tuple(op.In), c.Worker
	m := c.filter(op, rest)
	seen, feed := ids.NewKeys(len(op.In), ids.Auto), -1
	return func(n int) {
		if feed != w.Feed {
			feed = w.Feed
			seen.Clear()
		}
		at, columns := m.room(n)[:0], key.view(n)
		for i := range n {
			if _, fresh := seen.Add(ids.Row(w.Key(len(columns)), columns, i)); fresh {
				at = append(at, uint32(i))
			}
		}
		m.keep(at, n)
	}
}
