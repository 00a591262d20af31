package exec

import (
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// expander turns each set into one binding for each of its entries.
type expander struct {
	*mover
	worker *Worker
	in     *vec.IDs
	sets   *ids.Buckets
	out    []*vec.IDs
	copied []uint32
}

func (c *compiler) expand(op *plan.Op, rest []plan.Op) step {
	e := &expander{worker: c.Worker, in: c.inputIDs(op.In[0]), sets: c.sets[op.In[0]], out: c.liveIDs(op)}
	e.mover = c.fork(op, rest)
	return e.run
}

func (e *expander) run(n int) {
	filled := 0
	e.widen()
	e.sets.Warm(e.in.V[:n])
	for i, number := range e.in.V[:n] {
		list, count := e.sets.List(number), e.sets.Len(number)
		if filled+count > len(e.at) && filled >= BatchSize/2 {
			e.flush(filled)
			e.widen()
			list, count, filled = e.sets.List(number), e.sets.Len(number), 0
		}
		if list == nil || filled+count > len(e.at) {
			filled = e.overflow(uint32(i), e.sets.Set(number), filled)
		} else {
			filled = e.add(uint32(i), list, filled, count)
		}
	}
	e.flush(filled)
}

// add puts the first count entries of list in the batch, as those of binding i.
func (e *expander) add(i uint32, list []uint32, filled, count int) int {
	at := e.at[filled:][:count]
	switch out := e.out; {
	case len(out) == 1 && out[0] != nil:
		to, list := out[0].V[filled:][:len(at)], list[:len(at)]
		for k := range at {
			at[k], to[k] = i, list[k]
		}
	case len(out) == 2 && out[0] != nil && out[1] != nil:
		as, bs := out[0].V[filled:][:len(at)], out[1].V[filled:][:len(at)]
		for k := range at {
			at[k], bs[k], as[k] = i, list[2*k+1], list[2*k]
		}
	default:
		fill(at, i)
		for c, column := range out {
			if column != nil {
				unzip(column.V[filled:][:count], list[c:], len(out))
			}
		}
	}
	return filled + count
}

func fill(column []uint32, v uint32) {
	for i := range column {
		column[i] = v
	}
}

// overflow takes a set that is a bitmap or does not fit. It works from a copy,
// as the conclusions of a flush may be added to the very set.
func (e *expander) overflow(i uint32, set ids.Set, filled int) int {
	if len(e.at) < min(BatchSize, filled+set.N) {
		e.room(min(BatchSize, max(16, 2*(filled+set.N))))
		e.widen()
	}
	e.copied = set.AppendTo(e.copied[:0])
	for done := 0; done < set.N; {
		if filled == len(e.at) {
			e.flush(filled)
			e.widen()
			filled = 0
		}
		count := min(set.N-done, len(e.at)-filled)
		filled, done = e.add(i, e.copied[done*len(e.out):], filled, count), done+count
	}
	return filled
}

// widen gives the output columns their full length, which a filter may have cut.
func (e *expander) widen() {
	for _, column := range e.out {
		if column != nil {
			sized(column, len(e.at))
		}
	}
}

func (e *expander) flush(n int) {
	if n > 0 {
		e.worker.spend(n)
		e.move(e.at[:n])
	}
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
