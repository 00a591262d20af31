package exec

import (
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// expander turns each set into one binding for each of its entries.
type expander struct {
	*mover
	*frame
	in   *vec.IDs
	sets *ids.Buckets
	out  []*vec.IDs
	bare *bareRows // nil unless the entries lack their rows
	// copied is the entries of binding current that have yet to be passed on.
	copied, rest []uint32
	current      uint32
	// bindings and entries count what the last batch was given and yielded.
	bindings, entries int
}

func (c *compiler) expand(op *plan.Op, rest []plan.Op) step {
	if op.Relaxation != nil {
		return c.relax(op, rest)
	}
	e := c.expander(op, rest)
	e.finish = e.run
	return func(n int) {
		e.begin(n)
		e.warm()
		e.run()
	}
}

func (c *compiler) expander(op *plan.Op, rest []plan.Op) *expander {
	e := &expander{frame: c.frame(), in: c.inputIDs(op.In[0]), sets: c.sets[op.In[0]], out: c.liveIDs(op)}
	if e.bare = c.bareRows(op, e.out); e.bare != nil {
		e.out = []*vec.IDs{e.bare.id}
	}
	e.mover = c.fork(op, rest)
	return e
}

func (e *expander) begin(n int) { e.open, e.n, e.place.Done = true, n, 0 }

// warm is needless while sets have one or two ids, as no branch then waits for them.
func (e *expander) warm() {
	if len(e.out) > 1 || 2*e.entries > 3*e.bindings {
		e.sets.Warm(e.in.V[:e.n])
	}
	e.bindings, e.entries = e.n, 0
}

func (e *expander) run() {
	e.widen()
	filled, from := 0, e.place.Done
	if len(e.rest) > 0 {
		filled = e.addRest(0)
	}
	for i, numbers := from, e.in.V[:e.n]; i < e.n; i++ {
		if len(e.out) == 1 && e.out[0] != nil {
			if i, filled = e.sets.Spread(numbers, i, e.out[0].V, e.at, filled); i == e.n {
				break
			}
		}
		number := numbers[i]
		list, count := e.sets.List(number), e.sets.Len(number)
		if filled+count > len(e.at) && filled >= BatchSize/2 {
			e.place.Done = i
			e.flush(filled)
			e.widen()
			list, count, filled = e.sets.List(number), e.sets.Len(number), 0
		}
		if list == nil || filled+count > len(e.at) {
			filled = e.overflow(i, e.sets.Set(number), filled)
		} else {
			filled = e.add(uint32(i), list, filled, count)
		}
	}
	e.open = false
	e.flush(filled)
}

// add puts the first count entries of list in the batch, as those of binding i.
func (e *expander) add(i uint32, list []uint32, filled, count int) int {
	at := e.at[filled:][:count]
	switch out := e.out; {
	case len(out) == 1 && out[0] != nil:
		fill(at, i)
		copy(out[0].V[filled:], list[:count])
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
func (e *expander) overflow(i int, set ids.Set, filled int) int {
	if len(e.at) < min(BatchSize, filled+set.N) {
		e.room(min(BatchSize, max(16, 2*(filled+set.N))))
		e.widen()
	}
	e.copied = set.AppendTo(e.copied[:0])
	e.rest, e.current, e.place.Done = e.copied, uint32(i), i+1
	return e.addRest(filled)
}

func (e *expander) addRest(filled int) int {
	for len(e.rest) > 0 {
		if filled == len(e.at) {
			e.flush(filled)
			e.widen()
			filled = 0
		}
		count := min(len(e.rest)/len(e.out), len(e.at)-filled)
		filled, e.rest = e.add(e.current, e.rest, filled, count), e.rest[count*len(e.out):]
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
		e.worker.Work, e.entries = e.worker.Work+n, e.entries+n
		if e.bare != nil {
			e.bare.find(e.in.V, e.at[:n])
		}
		e.move(e.at[:n])
		e.worker.Poll()
	}
}

func (w *Worker) spend(work int) {
	w.Work += work
	w.Poll()
}

// rows passes on all the rows of a key together, so that its place is a binding.
func (c *compiler) rows(op *plan.Op, rest []plan.Op) step {
	table, in, out, w := c.Tables[op.Rel], c.inputIDs(op.In[0]), c.outputIDs(op.Out[0]), c.Worker
	f, m := c.frame(), c.fork(op, rest)
	return f.step(func() {
		for f.open {
			m.at, out.V = m.at[:0], out.V[:0]
			for i := &f.place.Done; *i < f.n && len(m.at) < BatchSize/2; *i++ {
				for row := table.First(in.V[*i]); row != vec.None; row = table.Next(row) {
					m.at, out.V = append(m.at, uint32(*i)), append(out.V, row)
				}
			}
			f.open, w.Work = f.place.Done < f.n, w.Work+len(m.at)
			m.move(m.at)
			w.Poll()
		}
	})
}
