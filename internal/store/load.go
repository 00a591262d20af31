package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Load adds the facts of some batches to a plain table, for a writer with no delta. Sorting
// many facts by group first lets each bucket be written once, at its final size. It
// overwrites the batches.
func (w *Writer) Load(batches []Batch) {
	t := w.Table
	x, n := t.Primary, 0
	for _, b := range batches {
		n += b.N
	}
	key, announce := make([]uint32, t.Keys), w.Log != nil || len(t.secondary) > 0
	x.load(batches, n, &ids.Loader{}, func(g uint32, fresh ids.Set) {
		if t.size += fresh.N; announce {
			x.prefixOf(g, key)
			x.eachOf(fresh, key, func() bool { w.announce(key); return true })
		}
	})
}

// Clustered reports whether a batch for Load keeps to a narrow range of groups, as sorted
// input does. Then there is little to gain by waiting for more.
func (t *Table) Clustered(b *Batch) bool {
	prefix := t.Primary.Prefix
	return len(prefix) == 0 || int(slices.Max(b.Keys[prefix[0]])-slices.Min(b.Keys[prefix[0]])) < 4*b.N
}

// build fills an empty index with the table's keys.
func (t *Table) build(x *Index) {
	const small, batchSize = 256, 4096
	if x.journal != nil {
		x.journal.cut()
		return
	}
	if t.size <= small || x.Only.Mask != 0 {
		t.eachIndexed(x.add)
		return
	}
	var batches []Batch
	var b *Batch
	t.eachIndexed(func(key []uint32) {
		if b == nil || b.N == batchSize {
			batches = append(batches, NewBatch(len(x.Prefix)+len(x.Rest), min(batchSize, t.size)))
			b = &batches[len(batches)-1]
			b.N = 0
		}
		for c, column := range b.Keys {
			column[b.N] = key[c]
		}
		b.N++
	})
	x.load(batches, t.size, &ids.Loader{Distinct: true}, func(uint32, ids.Set) {})
}

// NewBatch returns a batch of n keys.
func NewBatch(columns, n int) Batch {
	return Batch{N: n, Keys: slices.Collect(slices.Chunk(make([]uint32, columns*n), n))}
}

// load sorts about n keys by group and hands them to the loader.
func (x *Index) load(batches []Batch, n int, loader *ids.Loader, added func(g uint32, fresh ids.Set)) {
	groups, first, last := x.openAll(batches, n), vec.None, uint32(0)
	for _, batch := range groups {
		first, last = min(first, slices.Min(batch)), max(last, slices.Max(batch))
	}
	if len(groups) == 0 {
		return
	}
	if int(last-first) > 4*n {
		x.loadScattered(batches, groups, loader, added)
		return
	}
	ends := make([]uint32, last-first+1)
	for _, batch := range groups {
		for _, g := range batch {
			ends[g-first] += uint32(x.Width)
		}
	}
	total := uint32(0)
	for g, words := range ends {
		ends[g], total = total, total+words
	}
	entries := make([]uint32, total)
	for i, batch := range groups {
		// Groups become the places where their entries go.
		for k, g := range batch {
			batch[k] = ends[g-first]
			ends[g-first] += uint32(x.Width)
		}
		for offset, c := range x.Rest {
			to, from := entries[offset:], batches[i].Keys[c][:len(batch)]
			for k, at := range batch {
				to[at] = from[k]
			}
		}
	}
	loader.Load(&x.Buckets, first, ends, entries, added)
}

// loadScattered is load for too few keys to be worth a pass over their groups.
func (x *Index) loadScattered(batches []Batch, groups [][]uint32, loader *ids.Loader, added func(uint32, ids.Set)) {
	entry, end := make([]uint32, x.Width), make([]uint32, 1)
	for i, batch := range groups {
		for k, g := range batch {
			for offset, c := range x.Rest {
				entry[offset] = batches[i].Keys[c][k]
			}
			end[0] = uint32(x.Width)
			loader.Load(&x.Buckets, g, end, entry, added)
		}
	}
}

// openAll returns the group of each key, in the memory of its first prefix column.
func (x *Index) openAll(batches []Batch, n int) [][]uint32 {
	most := make([]uint32, len(x.Prefix))
	for _, b := range batches {
		for i, c := range x.Prefix {
			most[i] = max(most[i], slices.Max(b.Keys[c][:b.N]))
		}
	}
	x.Groups.Expect(most, n)
	groups, prefix := make([][]uint32, len(batches)), make([][]uint32, len(x.Prefix))
	for i, b := range batches {
		for at, c := range x.Prefix {
			prefix[at] = b.Keys[c]
		}
		if len(prefix) > 0 {
			groups[i] = prefix[0]
		}
		groups[i] = vec.Resize(groups[i], b.N)
		x.Groups.AddAll(prefix, groups[i])
	}
	if len(batches) > 0 {
		x.Reach(uint32(x.Groups.Cap() - 1))
	}
	return groups
}
