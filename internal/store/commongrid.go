package store

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fpop/fpop/internal/value/vec"
)

// CommonGrid is the values of several tables whose keys differ, each writing its own cells. A grid
// of its own would be mostly empty for each, and have to be copied at the end.
type CommonGrid struct {
	tables int
	once   sync.Once
	bounds []uint32
	values []vec.Vec
	// The first touch of a page costs more than filling it, so the tables share that out: they
	// claim pieces of the grid until none is left.
	claimed   atomic.Int64
	untouched sync.WaitGroup
}

const pieceCells = 1 << 15

// NewCommonGrid returns one for so many tables.
func NewCommonGrid(tables int) *CommonGrid { return &CommonGrid{tables: tables} }

// Share has an empty table use a common grid if it moves to one. No key may get into two of its
// tables, nor outgrow what they were told to [Table.Expect].
func (t *Table) Share(g *CommonGrid) { t.common = g }

// gridColumns returns the columns of values for a table that has just been renumbered.
func (t *Table) gridColumns() []vec.Vec {
	cells, g := t.Numbers.Cap(), t.common
	columns := func() []vec.Vec {
		values := newColumns(t.Types)
		for _, column := range values {
			column.Resize(cells)
		}
		return values
	}
	if g == nil {
		return columns()
	}
	g.once.Do(func() {
		g.bounds, g.values = t.Numbers.Bounds, columns()
		g.untouched.Add((cells + pieceCells - 1) / pieceCells)
	})
	if !slices.Equal(g.bounds, t.Numbers.Bounds) {
		return columns()
	}
	g.touch(cells)
	t.onGrid = true
	return g.values
}

func (g *CommonGrid) touch(cells int) {
	const pageBytes = 4096
	for from := int(g.claimed.Add(pieceCells)) - pieceCells; from < cells; from = int(g.claimed.Add(pieceCells)) - pieceCells {
		for _, column := range g.values {
			zero, step := column.New(), max(1, pageBytes/max(1, column.Size()))
			zero.Resize(1)
			for at := from; at < min(cells, from+pieceCells); at += step {
				column.Put(uint32(at), zero, 0)
			}
		}
		g.untouched.Done()
	}
	g.untouched.Wait()
}
