package store

import "github.com/fpop/fpop/internal/value/vec"

// unindexed is the new keys of a merged table that stay out of its secondary indexes while
// they wait in a delta. Two facts then meet once, in the later one's wave, and not with
// values that are about to improve.
type unindexed struct {
	waiting []bool // by row
	// rows lists those that have waited, unless they are so many that a scan will do.
	rows     []uint32
	unlisted bool
}

const leastUnlisted = 64

func (u *unindexed) has(row uint32) bool { return int(row) < len(u.waiting) && u.waiting[row] }

// admit enters a new key in the secondary indexes, now or with its wave.
func (w *Writer) admit(key []uint32, number uint32) {
	if w.Delta == nil || w.Kind != Merged || len(w.secondary) == 0 {
		w.enter(key, number)
		return
	}
	u := &w.unindexed
	u.waiting = vec.Resize(u.waiting, max(len(u.waiting), w.Numbers.Cap()))
	if u.waiting[number] = true; len(u.rows) < leastUnlisted+len(u.waiting)/64 {
		u.rows = vec.Push(u.rows, number)
	} else {
		u.unlisted = true
	}
}

// admitAll is admit for some rows of a merged table.
func (w *Writer) admitAll(rows []uint32, s *Scratch) {
	if len(w.secondary) == 0 {
		return
	}
	key := s.Key(w.Keys)
	for _, row := range rows {
		if w.Delta == nil {
			w.Numbers.Tuple(row, key)
		}
		w.admit(key, row)
	}
}

func (t *Table) indexRows(rows []uint32) {
	var buffer keyBuffer
	for _, row := range rows {
		if t.unindexed.has(row) {
			t.unindexed.waiting[row] = false
			t.Numbers.Tuple(row, buffer[:t.Keys])
			t.enter(buffer[:], row)
		}
	}
}

// CompleteIndexes enters the keys that still wait for their wave. Whoever writes with a
// delta calls it before anything but a rule reads the table.
func (t *Table) CompleteIndexes() {
	u := &t.unindexed
	for row := 0; u.unlisted && row < len(u.waiting); row++ {
		if u.waiting[row] {
			u.rows = vec.Push(u.rows, uint32(row))
		}
	}
	t.indexRows(u.rows)
	u.rows, u.unlisted = u.rows[:0], false
}

// eachIndexed visits the keys that belong in the secondary indexes, with their numbers.
func (t *Table) eachIndexed(visit func(key []uint32)) {
	t.eachKey(func(key []uint32) bool {
		if !t.unindexed.has(key[t.Keys]) {
			visit(key)
		}
		return true
	})
}
