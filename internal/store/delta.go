package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Delta is the facts of a recursive table that rules have yet to run on, oldest first.
// A task is a row, or for a plain table a group with the set of its new entries. Changes
// to a task that is already waiting join it.
type Delta struct {
	Table *Table
	// Wave holds the sets that were last taken from a plain table's delta.
	Wave ids.Buckets
	// Raises counts the improvements to facts that were already stored.
	Raises int
	// Returns counts the rows that were taken and then handed back.
	Returns int

	queue   []uint32
	head    int
	waiting []bool // by row
	pending pending
	taken   int
	// older counts the tasks that were waiting before the last wave, and keys is how
	// many there were in all.
	older, keys int
	credit      int // for TakeRecent, in eighths of a task
	forecastAt  struct{ keys, taken int }
}

// NewDelta returns an empty delta of a table.
func NewDelta(t *Table) *Delta {
	return &Delta{Table: t, pending: pending{sets: ids.NewBuckets(1, t.Layout, ids.Never)}}
}

func (d *Delta) countRaises(n int) {
	if d != nil {
		d.Raises += n
	}
}

// QueueRow queues a row.
func (d *Delta) QueueRow(row uint32) {
	if int(row) >= len(d.waiting) {
		d.waiting = vec.Resize(d.waiting, int(row)+1)
	}
	if !d.waiting[row] {
		d.waiting[row], d.queue = true, vec.Push(d.queue, row)
	}
}

// Return queues again, last first, some rows that rules have not run on after all.
func (d *Delta) Return(rows []uint32) {
	d.Returns += len(rows)
	for _, row := range slices.Backward(rows) {
		d.QueueRow(row)
	}
}

func (d *Delta) queueRows(rows []uint32) {
	if d == nil {
		return
	}
	numbers := &d.Table.Numbers
	d.waiting = vec.Resize(vec.Reserve(d.waiting, numbers.Room()), max(len(d.waiting), numbers.Cap()))
	waiting, n := d.waiting, len(d.queue)
	queue := vec.Resize(d.queue, n+len(rows))
	for _, row := range rows {
		if queue[n] = row; !waiting[row] {
			n++
		}
		waiting[row] = true
	}
	d.queue = queue[:n]
}

// queueGroup queues a group that has just been given some entries.
func (d *Delta) queueGroup(g uint32, fresh ids.Set) {
	x := d.Table.Primary
	if d.pending.reach(x); d.pending.appended(x, g, &fresh) {
		d.queue = vec.Push(d.queue, g)
	}
}

// QueueAll queues every fact. Nothing may be waiting.
func (d *Delta) QueueAll() {
	for _, task := range d.Table.Tasks(nil) {
		if d.Table.Kind == Plain {
			d.queueGroup(task, d.Table.Primary.Set(task))
		} else {
			d.QueueRow(task)
		}
	}
}

// QueueKey queues the stored facts that have the key. In a plain table nothing may have
// been queued in any other way, nor the fact itself.
func (d *Delta) QueueKey(key []uint32) {
	if t := d.Table; t.Kind != Plain {
		for row := t.First(t.Numbers.Find(key)); row != vec.None; row = t.Next(row) {
			d.QueueRow(row)
		}
	} else if g := t.Primary.Group(key); t.HasKey(key) {
		if d.pending.reach(t.Primary); d.pending.keep(g, ids.Set{IDs: key[t.Primary.Rest[0]:][:1], N: 1}) {
			d.queue = vec.Push(d.queue, g)
		}
	}
}

// Len counts the tasks.
func (d *Delta) Len() int { return len(d.queue) - d.head }

// Any reports whether some task passes a test.
func (d *Delta) Any(passes func(task uint32) bool) bool {
	return slices.ContainsFunc(d.queue[d.head:], passes)
}

// Taken counts the tasks that have been taken since the last [Delta.Rest].
func (d *Delta) Taken() int { return d.taken }

// Take moves the oldest tasks to out, until that has about limit. For a plain table the
// set of task i is bucket i of Wave. No join may be under way.
func (d *Delta) Take(out []uint32, limit int) []uint32 {
	tasks := d.queue[d.head:][:min(limit-len(out), d.Len())]
	out = append(out, tasks...)
	d.taken += len(out)
	d.older = d.Len() - len(tasks)
	if d.head += len(tasks); 2*d.head >= len(d.queue) {
		d.queue, d.head = d.queue[:copy(d.queue, d.queue[d.head:])], 0
	}
	t := d.Table
	if t.Kind == Plain {
		return d.takeSets(out)
	}
	for _, row := range out {
		d.waiting[row] = false
	}
	if t.Chained() {
		out = slices.DeleteFunc(out, func(row uint32) bool { return t.chains.owner[row] == vec.None })
		t.chains.recycle()
	}
	return out
}

// TakeRecent is Take that lets what the last wave changed go first. That is still in cache,
// and it spares the tasks behind it a second visit. Credit keeps such tasks in proportion to
// the rest, and so within the bounds of plain rounds.
func (d *Delta) TakeRecent(out []uint32, limit int) []uint32 {
	// A new key costs a visit anyway. A set is dearer than a row, and gains more by waiting.
	keys, eighths := d.Table.tasks(), 24
	if d.Table.Kind == Plain {
		eighths = 1
	}
	d.credit, d.keys = d.credit+eighths*max(0, keys-d.keys), keys
	if d.older > 0 && d.Len() > limit {
		from := len(d.queue) - max(0, min(d.Len()-d.older, limit, d.credit/8))
		out, d.queue = append(out, d.queue[from:]...), d.queue[:from]
		if d.credit -= 8 * len(out); len(out) == limit {
			older := d.older // those that did not fit stay recent
			out = d.Take(out, limit)
			d.older = older
			return out
		}
	}
	return d.Take(out, limit)
}

// Begin readies the table for rules to run on some tasks.
func (d *Delta) Begin(tasks []uint32) {
	if len(d.Table.unindexed.rows) > 0 {
		d.Table.indexRows(tasks)
	}
}

// Rest gives back the memory that only solving needs. Nothing may be waiting.
func (d *Delta) Rest() {
	const keep = 1 << 12 // so that a run of small edits allocates nothing
	t := d.Table
	if d.credit = 0; t.Primary != nil {
		t.Primary.Recall()
	}
	if t.size < keep {
		return
	}
	if d.taken > max(t.tasks(), keep/4)/16 {
		raises := d.Raises
		*d, t.unindexed = *NewDelta(t), unindexed{}
		d.Raises = raises
		t.trim()
	}
	d.taken = 0
}
