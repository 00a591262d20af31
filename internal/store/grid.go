package store

import (
	"math"

	"github.com/fpop/fpop/internal/value/vec"
)

// SuitsGrid reports whether a merged table, which has been told what to [Table.Expect], has
// at least least facts, and is coming to so many of its possible keys that it had better be an array.
func (w *Writer) SuitsGrid(least int) bool {
	const bytesPerKey = 256
	t := w.Table
	if t.Kind != Merged || t.size < least {
		return false
	}
	size := t.size + w.Delta.forecast()
	if t.common != nil {
		size *= t.common.tables
	}
	if size < t.gridAt {
		return false
	}
	cells, bytesPerCell := t.Numbers.GridSize(), 1
	for _, column := range t.Values {
		bytesPerCell += column.Size()
	}
	if t.gridAt = math.MaxInt; cells == 0 || t.Widens() {
		return false
	}
	if enough := int(int64(cells) * int64(bytesPerCell) / bytesPerKey); size < enough {
		t.gridAt = max(enough, size+size/2)
		return false
	}
	return true
}

// SharesGrid reports whether other tables write the cells of its values that it has no key for.
func (t *Table) SharesGrid() bool { return t.onGrid }

// forecast returns how many more keys are in sight: a few for each waiting task, if since it was
// last asked nearly each task has brought a new one.
func (d *Delta) forecast() int {
	const each = 3
	last := d.forecastAt
	d.forecastAt.keys, d.forecastAt.taken = d.Table.size, d.taken
	if last.taken == 0 || d.taken <= last.taken || 4*(d.Table.size-last.keys) < 3*(d.taken-last.taken) {
		return 0
	}
	return each * d.Len()
}

// MoveToGrid makes each row the position of its key in a grid. No row may be held anywhere
// but in the writer's delta.
func (w *Writer) MoveToGrid() {
	w.unindexed = unindexed{}
	w.Moves++
	rows := w.Numbers.Renumber()
	for c, grid := range w.gridColumns() {
		w.Values[c].MoveTo(grid, rows)
	}
	if r := w.Ranks; r != nil {
		r.numbered, r.inWave = vec.Move(r.numbered, rows, w.Numbers.Cap()), vec.Move(r.inWave, rows, w.Numbers.Cap())
	}
	d := w.Delta
	d.waiting = vec.Move(d.waiting, rows, w.Numbers.Cap())
	for i := d.head; i < len(d.queue); i++ {
		d.queue[i] = rows[d.queue[i]]
	}
	w.rebuildIndexes(w.Workers)
}
