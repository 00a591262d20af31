package store

import (
	"math"

	"github.com/fpop/fpop/internal/value/vec"
)

// Filling reports whether a merged table, which has been told what to [Table.Expect], has so
// many of its possible keys that it had better be an array. If eager, any will do.
func (t *Table) Filling(eager bool) bool {
	const least, bytesPerKey = 1024, 256
	if t.Kind != Merged || t.size < t.fillingAt || t.size < least && !eager {
		return false
	}
	cells, bytesPerCell := t.Numbers.GridSize(), 1
	for _, column := range t.Values {
		bytesPerCell += column.Size()
	}
	if t.fillingAt = math.MaxInt; cells == 0 || t.Widens() {
		return false
	}
	if enough := int(int64(cells) * int64(bytesPerCell) / bytesPerKey); t.size < enough {
		t.fillingAt = max(enough, 2*t.size)
		return false
	}
	return true
}

// Renumber makes each row the position of its key in a grid. No row may be held anywhere
// but in the frontier.
func (t *Table) Renumber() {
	t.late = late{on: t.late.on}
	rows := t.Numbers.Renumber()
	for _, column := range t.Values {
		column.Move(rows, t.Numbers.Cap())
	}
	if t.History.Kept {
		t.History.rows = vec.Move(t.History.rows, rows, t.Numbers.Cap())
	}
	f := &t.frontier
	f.waiting = vec.Move(f.waiting, rows, t.Numbers.Cap())
	for i := f.head; i < len(f.queue); i++ {
		f.queue[i] = rows[f.queue[i]]
	}
	for _, x := range t.secondary {
		x.empty(t.Layout)
		t.build(x, func() {})
	}
}
