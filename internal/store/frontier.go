package store

import (
	"slices"

	"github.com/fpop/fpop/internal/ids"
	"github.com/fpop/fpop/internal/vec"
)

// frontier is the facts whose consequences have not been drawn, oldest first.
// A task is a row, or for a plain table a group with the set of its new
// entries. Changes to a task that is already waiting join it.
//
// If the table is Greedy, what a wave has just changed may go first instead. That is
// still in cache, and it spares the tasks behind it a second visit. Credit keeps such
// tasks in proportion to the rest, and so within the bounds of plain rounds.
type frontier struct {
	queue   []uint32
	head    int
	waiting []bool      // by row
	pending ids.Buckets // by group
	taken   int
	// older counts the tasks that were waiting before the last wave, and keys is how
	// many there were in all.
	older, keys int
	spent       int // of the credit
}

func (f *frontier) queueRow(row uint32) {
	if int(row) >= len(f.waiting) {
		f.waiting = vec.Resize(f.waiting, int(row)+1)
	}
	if !f.waiting[row] {
		f.waiting[row], f.queue = true, vec.Push(f.queue, row)
	}
}

func (f *frontier) queueGroup(g uint32) {
	if f.pending.Reach(g); f.pending.Len(g) == 0 {
		f.queue = vec.Push(f.queue, g)
	}
}

func (f *frontier) queueEntry(g uint32, entry []uint32) {
	f.queueGroup(g)
	f.pending.Append(g, entry)
}

// DropFrontier forgets what is waiting.
func (t *Table) DropFrontier() {
	t.frontier, t.Wave = frontier{pending: ids.NewBuckets(1, t.Layout, ids.Never, t.shards)}, ids.Buckets{}
}

// Waiting counts the tasks in the frontier.
func (t *Table) Waiting() int { return len(t.frontier.queue) - t.frontier.head }

// QueueAll puts every fact in the frontier, which must be empty.
func (t *Table) QueueAll() {
	for _, task := range t.Tasks(nil) {
		if t.Kind == Plain {
			t.frontier.queueGroup(task)
			t.frontier.pending.Extend(task, t.Primary.Set(task))
		} else {
			t.frontier.queueRow(task)
		}
	}
}

// QueueKey puts the stored facts that have the key in the frontier. In a plain
// table the fact must not be waiting already.
func (t *Table) QueueKey(key []uint32) {
	if t.Kind != Plain {
		for row := t.First(t.Numbers.Find(key)); row != vec.None; row = t.Next(row) {
			t.frontier.queueRow(row)
		}
	} else if t.HasKey(key) {
		t.frontier.queueEntry(t.Primary.Group(key), key[t.Primary.Rest[0]:][:1])
	}
}

// QueueRow puts a row in the frontier.
func (t *Table) QueueRow(row uint32) { t.frontier.queueRow(row) }

// Take removes the oldest tasks, about limit of them at most, and returns them
// in out's memory. For a plain table the set of task i is bucket i of Wave.
// No join may be under way.
func (t *Table) Take(out []uint32, limit int) []uint32 {
	f := &t.frontier
	out = t.takeNewest(out[:0], limit)
	tasks := f.queue[f.head:][:min(limit-len(out), t.Waiting())]
	out = append(out, tasks...)
	f.taken, f.spent = f.taken+len(out), f.spent-len(tasks)/4
	f.older = t.Waiting() - len(tasks)
	if f.head += len(tasks); 2*f.head >= len(f.queue) {
		f.queue, f.head = f.queue[:copy(f.queue, f.queue[f.head:])], 0
	}
	if t.Kind == Plain {
		return t.takeSets(out)
	}
	for _, row := range out {
		f.waiting[row] = false
	}
	if t.Chained() {
		out = slices.DeleteFunc(out, func(row uint32) bool { return t.chains.owner[row] == vec.None })
		t.chains.recycle()
	}
	return out
}

func (t *Table) takeNewest(out []uint32, limit int) []uint32 {
	const advance, perKey = 2048, 3
	f, keys := &t.frontier, t.Numbers.Len()
	if t.Kind == Plain {
		keys = t.Primary.Groups.Len()
	}
	f.spent, f.keys = f.spent-perKey*max(0, keys-f.keys), keys
	if !t.Greedy || f.older == 0 || t.Waiting() <= limit {
		return out
	}
	from := len(f.queue) - max(0, min(t.Waiting()-f.older, limit, advance-f.spent))
	out, f.queue = append(out, f.queue[from:]...), f.queue[:from]
	f.spent += len(out)
	return out
}

func (t *Table) takeSets(groups []uint32) []uint32 {
	// The only group of a one-column table is cut into tasks of this size, to
	// be shared out among workers.
	const piece = 64
	pending := &t.frontier.pending
	t.Wave.Clear()
	if t.Keys > 1 || len(groups) == 0 || pending.Len(groups[0]) <= 4*piece {
		for _, g := range groups {
			pending.MoveTo(&t.Wave, g)
		}
		return groups
	}
	g := groups[0]
	whole := pending.Set(g).AppendTo(nil)
	pending.MoveTo(&t.Wave, g)
	t.Wave.Clear()
	groups = groups[:0]
	for part := range slices.Chunk(whole, piece) {
		pending.Extend(g, ids.Set{IDs: part, N: len(part)})
		pending.MoveTo(&t.Wave, g)
		groups = append(groups, g)
	}
	return groups
}
