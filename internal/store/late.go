package store

import "github.com/fpop/fpop/internal/value/vec"

// late is the new keys of a merged table that wait outside its secondary indexes until
// their wave. Two facts then meet once, in the later one's wave, and not with values
// that are about to improve.
type late struct {
	// on says that a recursion is running.
	on      bool
	waiting []bool // by row
	rows    []uint32
}

// admit enters a new key, now or with its wave.
func (t *Table) admit(key []uint32, number uint32) {
	l := &t.late
	if !l.on || len(t.secondary) == 0 {
		t.enter(key, number)
		return
	}
	l.waiting = vec.Resize(l.waiting, max(len(l.waiting), t.Numbers.Cap()))
	l.waiting[number], l.rows = true, vec.Push(l.rows, number)
}

func (l *late) waits(row uint32) bool { return int(row) < len(l.waiting) && l.waiting[row] }

// Begin readies the table for rules to run on a wave of its tasks.
func (t *Table) Begin(tasks []uint32) {
	if t.History.see(tasks); len(t.late.rows) > 0 {
		t.enterLate(tasks)
	}
}

func (t *Table) enterLate(rows []uint32) {
	var buffer keyBuffer
	for _, row := range rows {
		if t.late.waits(row) {
			t.late.waiting[row] = false
			t.Numbers.Tuple(row, buffer[:t.Keys])
			t.enter(buffer[:], row)
		}
	}
}

// SetRunning says whether the table's recursion is running. Only while it is not
// are the indexes complete.
func (t *Table) SetRunning(running bool) {
	if t.late.on = running && t.Queueing && t.Kind == Merged; !running {
		t.enterLate(t.late.rows)
		t.late = late{}
	}
}

// eachEntered visits the keys that belong in the secondary indexes, with their numbers.
func (t *Table) eachEntered(visit func(key []uint32)) {
	t.eachKey(func(key []uint32) bool {
		if !t.late.waits(key[t.Keys]) {
			visit(key)
		}
		return true
	})
}
