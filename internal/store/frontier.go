package store

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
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
	waiting []bool // by row
	pending pending
	taken   int
	// older counts the tasks that were waiting before the last wave, and keys is how
	// many there were in all.
	older, keys int
	credit      int // in eighths of a task
}

func (f *frontier) queueRow(row uint32) {
	if int(row) >= len(f.waiting) {
		f.waiting = vec.Resize(f.waiting, int(row)+1)
	}
	if !f.waiting[row] {
		f.waiting[row], f.queue = true, vec.Push(f.queue, row)
	}
}

// queueGroup queues a group that has just been given some entries.
func (t *Table) queueGroup(g uint32, fresh ids.Set) {
	f := &t.frontier
	if f.pending.reach(t.Primary); f.pending.appended(t.Primary, g, fresh) {
		f.queue = vec.Push(f.queue, g)
	}
}

// DropFrontier forgets what is waiting.
func (t *Table) DropFrontier() {
	t.frontier, t.Wave = frontier{pending: pending{sets: ids.NewBuckets(1, t.Layout, ids.Never, t.shards)}}, ids.Buckets{}
}

// Waiting counts the tasks in the frontier.
func (t *Table) Waiting() int { return len(t.frontier.queue) - t.frontier.head }

// Harmless is about the largest wave that will not cost extra visits. A task whose
// premises are in its own wave comes round again, and so does all that follows from it.
func (t *Table) Harmless() int {
	if t.Kind != Plain || t.Keys == 1 {
		return math.MaxInt
	}
	return t.frontier.taken / 32
}

// QueueAll puts every fact in the frontier, which must be empty.
func (t *Table) QueueAll() {
	for _, task := range t.Tasks(nil) {
		if t.Kind == Plain {
			t.queueGroup(task, t.Primary.Set(task))
		} else {
			t.frontier.queueRow(task)
		}
	}
}

// QueueKey puts the stored facts that have the key in the frontier. In a plain
// table nothing may have been queued in any other way, nor the fact itself.
func (t *Table) QueueKey(key []uint32) {
	if t.Kind != Plain {
		for row := t.First(t.Numbers.Find(key)); row != vec.None; row = t.Next(row) {
			t.frontier.queueRow(row)
		}
	} else if f, g := &t.frontier, t.Primary.Group(key); t.HasKey(key) {
		if f.pending.reach(t.Primary); f.pending.keep(g, ids.Set{IDs: key[t.Primary.Rest[0]:][:1], N: 1}) {
			f.queue = vec.Push(f.queue, g)
		}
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
	f.taken += len(out)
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
	// A new key costs a visit anyway. A set is dearer than a row, and gains more by waiting.
	f, keys, eighths := &t.frontier, t.Numbers.Len(), 24
	if t.Kind == Plain {
		keys, eighths = t.Primary.Groups.Len(), 1
	}
	f.credit, f.keys = f.credit+eighths*max(0, keys-f.keys), keys
	if !t.Greedy || f.older == 0 || t.Waiting() <= limit {
		return out
	}
	from := len(f.queue) - max(0, min(t.Waiting()-f.older, limit, f.credit/8))
	out, f.queue = append(out, f.queue[from:]...), f.queue[:from]
	f.credit -= 8 * len(out)
	return out
}
