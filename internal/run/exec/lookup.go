package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// index returns what numbers the prefixes of op, and the sets they lead to.
func (c *compiler) index(op *plan.Op) (*ids.Keys, *ids.Buckets) {
	table := c.Tables[op.Rel]
	if op.Mask == store.All(table.Keys) {
		return &table.Numbers, nil
	}
	x := c.prefixIndex(op)
	return &x.Groups, &x.Buckets
}

func (c *compiler) prefixIndex(op *plan.Op) *store.Index {
	if c.suitsBare(op) {
		return c.Tables[op.Rel].BareIndex(op.Mask)
	}
	var only store.Selection
	for column, constant := range op.Only[:min(len(op.Only), len(only.IDs))] {
		if constant != nil && c.constant(constant.Dict, constant.Const, only.IDs[column:][:1]) {
			only.Mask |= 1 << column
		}
	}
	return c.Tables[op.Rel].PartialIndex(op.Mask, only)
}

// inhabited is a Lookup that only asks whether the table has any fact.
func (c *compiler) inhabited(op *plan.Op, rest []plan.Op) step {
	table, rows, next := c.Tables[op.Rel], c.counter(op), c.compile(rest)
	return func(n int) {
		if (table.Len() == 0) == op.Negate {
			*rows += n
			next(n)
		}
	}
}

func (c *compiler) lookup(op *plan.Op, rest []plan.Op) step {
	if op.Kind == plan.Lookup && op.Mask == 0 && (op.Negate || !slices.Contains(op.Live, op.Out[0])) {
		return c.inhabited(op, rest)
	}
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
			*m.rows += n
			m.next(n)
		}
	}
	var known *membership
	if c.finished(op.Rel) && (op.Negate || !slices.Contains(op.Live, op.Out[0])) {
		known = &membership{keys: keys, worker: c.Worker}
	}
	return func(n int) {
		if bits := known.bitmap(n); bits != nil {
			at := m.room(n)
			m.keep(at[:bits.Filter(prefix.view(n), at, op.Negate)], n)
			return
		}
		keys.FindAll(prefix.view(n), sized(out, n))
		at, kept, negate := m.room(n), 0, op.Negate
		for i, g := range out.V {
			at[kept] = uint32(i)
			kept += flag((g == vec.None) == negate)
		}
		m.keep(at[:kept], n)
	}
}

// membership makes a bitmap of the prefixes of a finished relation, once it has been asked
// often enough just whether one is there.
type membership struct {
	keys   *ids.Keys
	worker *Worker
	bits   *ids.Bitmap
	// state is when probes began to count, and tried says that they have come to enough.
	state, probes int
	tried         bool
}

// bitmap notes n probes, and returns nil unless there is a bitmap for them.
func (m *membership) bitmap(n int) *ids.Bitmap {
	if m == nil {
		return nil
	}
	if m.state != m.worker.State {
		m.state, m.probes, m.tried, m.bits = m.worker.State, 0, false, nil
	}
	if m.probes += n; !m.tried && m.probes > 2*m.keys.Len()+largeCache {
		m.tried, m.bits = true, m.keys.Bitmap()
		m.worker.DropLater(func() { m.probes, m.tried, m.bits = 0, false, nil })
	}
	return m.bits
}

func (c *compiler) member(op *plan.Op, rest []plan.Op) step {
	table, key, w := c.Tables[op.Rel], c.tuple(op.In), c.Worker
	c.makeSearchable(&table.Primary.Buckets, ids.Often)
	m := c.filter(op, rest)
	var batch store.Batch
	return func(n int) {
		batch.N, batch.Keys = n, key.view(n)
		m.keep(table.Absent(&batch, &w.Scratch, op.Negate), n)
	}
}
