package exec

import (
	"github.com/fpop/fpop/internal/ids"
	"github.com/fpop/fpop/internal/plan"
	"github.com/fpop/fpop/internal/vec"
)

// expander turns each set into one binding for each of its entries.
type expander struct {
	*mover
	worker  *Worker
	in      *vec.IDs
	sets    *ids.Buckets
	out     []*vec.IDs
	entries []uint32 // of the batch being filled, end to end
	copied  []uint32
}

func (c *compiler) expand(op *plan.Op, rest []plan.Op) step {
	e := &expander{worker: c.Worker, in: c.inputIDs(op.In[0]), sets: c.sets[op.In[0]], out: c.liveIDs(op)}
	e.mover = c.fork(op, rest)
	return e.run
}

func (e *expander) run(n int) {
	width, filled := len(e.out), 0
	for i, number := range e.in.V[:n] {
		list := e.sets.List(number)
		count := e.sets.Len(number)
		if list == nil || filled+count > len(e.at) {
			filled = e.overflow(uint32(i), e.sets.Set(number), filled)
			continue
		}
		to := e.entries[filled*width:][:len(list)]
		if len(list) > 8 {
			copy(to, list)
		} else {
			for j, id := range list { //nolint:staticcheck // quicker than a call for so few
				to[j] = id
			}
		}
		fill(e.at[filled:filled+count], uint32(i))
		filled += count
	}
	e.flush(filled)
}

func fill(column []uint32, v uint32) {
	for i := range column {
		column[i] = v
	}
}

// overflow takes a set that is a bitmap or does not fit. It works from a copy,
// as the conclusions of a flush may be added to the very set.
func (e *expander) overflow(i uint32, set ids.Set, filled int) int {
	width := len(e.out)
	if len(e.at) < min(BatchSize, filled+set.N) {
		e.room(min(BatchSize, max(16, 2*(filled+set.N))))
		e.entries = vec.Resize(e.entries, len(e.at)*width)
	}
	e.copied = set.AppendTo(e.copied[:0])
	for rest := e.copied; len(rest) > 0; {
		if filled == len(e.at) {
			e.flush(filled)
			filled = 0
		}
		words := copy(e.entries[filled*width:], rest)
		fill(e.at[filled:][:words/width], i)
		rest, filled = rest[words:], filled+words/width
	}
	return filled
}

func (e *expander) flush(n int) {
	if n == 0 {
		return
	}
	for c, column := range e.out {
		switch {
		case column == nil:
		case len(e.out) == 1:
			column.V = e.entries[:n]
		default:
			unzip(sized(column, n), e.entries[c:], len(e.out))
		}
	}
	e.worker.spend(n)
	e.move(e.at[:n])
}

func (w *Worker) spend(work int) {
	w.Work += work
	w.Poll()
}

func (c *compiler) rows(op *plan.Op, rest []plan.Op) step {
	table, in, out, w := c.Tables[op.Rel], c.inputIDs(op.In[0]), c.outputIDs(op.Out[0]), c.Worker
	m := c.fork(op, rest)
	flush := func() {
		w.spend(len(m.at))
		m.move(m.at)
		m.at, out.V = m.at[:0], out.V[:0]
	}
	return func(n int) {
		m.at, out.V = m.at[:0], out.V[:0]
		for i, number := range in.V[:n] {
			for row := table.First(number); row != vec.None; row = table.Next(row) {
				if m.at, out.V = append(m.at, uint32(i)), append(out.V, row); len(m.at) == BatchSize {
					flush()
				}
			}
		}
		flush()
	}
}

func (c *compiler) each(op *plan.Op, rest []plan.Op) step {
	in, out, w := c.columns[op.In[0]], c.output(op.Out[0]), c.Worker
	m := c.fork(op, rest)
	flush := func() {
		w.spend(len(m.at))
		m.move(m.at)
		m.at = m.at[:0]
		out.Resize(0)
	}
	var i int
	var seen vec.Seen
	added := func() {
		if last := out.Len() - 1; op.Memo && seen.Again(out, last) {
			out.Resize(last)
		} else if m.at = append(m.at, uint32(i)); len(m.at) == BatchSize {
			flush()
		}
		w.Poll()
	}
	return func(n int) {
		m.at = m.at[:0]
		out.Resize(0)
		for i = 0; i < n; i++ {
			w.Poll()
			seen.Clear()
			op.Item.Spread(in, i, out, added)
		}
		flush()
	}
}
