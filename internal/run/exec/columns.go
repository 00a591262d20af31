package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/value/vec"
)

// output gives a slot a new column.
func (c *compiler) output(s plan.Slot) vec.Vec {
	c.columns[s] = c.plan.Types[s].New()
	return c.columns[s]
}

func (c *compiler) outputIDs(s plan.Slot) *vec.IDs { return c.output(s).(*vec.IDs) }

// liveIDs gives a column to each output of op that is read later, and nil to the rest.
func (c *compiler) liveIDs(op *plan.Op) []*vec.IDs {
	columns := make([]*vec.IDs, len(op.Out))
	for i, s := range op.Out {
		if slices.Contains(op.Live, s) {
			columns[i] = c.outputIDs(s)
		}
	}
	return columns
}

func (c *compiler) inputIDs(s plan.Slot) *vec.IDs { return c.columns[s].(*vec.IDs) }

func (c *compiler) inputs(slots []plan.Slot) []vec.Vec {
	columns := make([]vec.Vec, len(slots))
	for i, s := range slots {
		columns[i] = c.columns[s]
	}
	return columns
}

func sized(column *vec.IDs, n int) []uint32 {
	column.V = vec.Resize(column.V, n)
	return column.V
}

// tuple is several columns of ids read together.
type tuple struct {
	columns []*vec.IDs
	slices  [][]uint32
	// Most tuples fit here, which spares a small problem two allocations for each.
	fewColumns [2]*vec.IDs
	fewSlices  [2][]uint32
}

func (c *compiler) tuple(slots []plan.Slot) *tuple {
	t := &tuple{}
	t.columns, t.slices = t.fewColumns[:0], t.fewSlices[:0]
	for _, s := range slots {
		t.columns, t.slices = append(t.columns, c.inputIDs(s)), append(t.slices, nil)
	}
	return t
}

func (t *tuple) view(n int) [][]uint32 {
	for i, column := range t.columns {
		t.slices[i] = column.V[:n]
	}
	return t.slices
}

// mover copies chosen bindings from some columns to others, or to the same ones.
type mover struct {
	ids    [][2]*vec.IDs
	others [][2]vec.Vec
	// at is room for the positions to move.
	at   []uint32
	next step
	rows *int
	// As in tuple, this spares an allocation.
	fewIDs [3][2]*vec.IDs
}

func (c *compiler) mover(op *plan.Op) *mover {
	m := &mover{rows: c.counter(op)}
	m.ids = m.fewIDs[:0]
	return m
}

func (m *mover) add(to, from vec.Vec) {
	if ids, ok := to.(*vec.IDs); ok {
		m.ids = append(m.ids, [2]*vec.IDs{ids, from.(*vec.IDs)})
	} else {
		m.others = append(m.others, [2]vec.Vec{to, from})
	}
}

// room returns space for n positions.
func (m *mover) room(n int) []uint32 {
	m.at = vec.Resize(m.at, n)
	return m.at
}

// move passes on the bindings at the given positions.
func (m *mover) move(at []uint32) {
	if len(at) == 0 {
		return
	}
	for _, pair := range m.ids {
		pair[0].V = vec.Gather(pair[0].V, pair[1].V, at)
	}
	for _, pair := range m.others {
		pair[0].Gather(pair[1], at)
	}
	*m.rows += len(at)
	m.next(len(at))
}

// keep is move for a filter that was given n bindings.
func (m *mover) keep(at []uint32, n int) {
	if len(at) == n {
		*m.rows += n
		m.next(n)
	} else {
		m.move(at)
	}
}

// filter returns a mover that compacts the live columns and runs the rest.
func (c *compiler) filter(op *plan.Op, rest []plan.Op) *mover {
	m := c.compaction(op)
	m.next = c.compile(rest)
	return m
}

func (c *compiler) compaction(op *plan.Op) *mover {
	m := c.mover(op)
	for _, s := range op.Live {
		m.add(c.columns[s], c.columns[s])
	}
	return m
}

// fork returns a mover that starts a new batch for the rest, whose other
// columns are op's outputs.
func (c *compiler) fork(op *plan.Op, rest []plan.Op) *mover {
	m := c.mover(op)
	for _, s := range op.Live {
		if from := c.columns[s]; !slices.Contains(op.Out, s) {
			m.add(c.output(s), from)
		}
	}
	m.next = c.compile(rest)
	return m
}

// flag is 1 for true, without a branch.
func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}
