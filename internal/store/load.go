package store

import (
	"slices"

	"github.com/fpop/fpop/internal/ids"
	"github.com/fpop/fpop/internal/vec"
)

// Load adds the facts of some batches to a plain table that is not queueing. Sorting
// many facts by group first lets each bucket be written once, at its final size. It
// overwrites the batches.
func (t *Table) Load(batches []Batch) {
	x, n := t.Primary, 0
	for _, b := range batches {
		n += b.N
	}
	if key := make([]uint32, t.Keys); n < x.Count()/4 {
		for _, b := range batches {
			for i := range b.N {
				t.PutKey(b.Fact(i, key).Key)
			}
		}
		return
	}
	var distinct ids.Distinct
	key, announce := make([]uint32, t.Keys), t.Logging || len(t.secondary) > 0
	x.sort(batches, func() {}, func(g uint32, entries []uint32) {
		fresh := distinct.Extend(&x.Buckets, g, entries)
		if t.size += fresh.N; announce {
			x.prefixOf(g, key)
			x.eachOf(fresh, key, func() bool { t.announce(key); return true })
		}
	})
}

// build fills an empty index with the table's keys.
func (t *Table) build(x *Index, poll func()) {
	const small, batchSize = 256, 4096
	if t.size <= small {
		t.eachEntered(x.add)
		return
	}
	var batches []Batch
	var b *Batch
	t.eachEntered(func(key []uint32) {
		if b == nil || b.N == batchSize {
			poll()
			batches = append(batches, NewBatch(len(x.Prefix)+len(x.Rest), min(batchSize, t.size)))
			b = &batches[len(batches)-1]
			b.N = 0
		}
		for c, column := range b.Keys {
			column[b.N] = key[c]
		}
		b.N++
	})
	x.sort(batches, poll, func(g uint32, entries []uint32) { x.Extend(g, ids.Set{IDs: entries, N: len(entries) / x.Width}) })
}

// NewBatch returns a batch of n keys.
func NewBatch(columns, n int) Batch {
	return Batch{N: n, Keys: slices.Collect(slices.Chunk(make([]uint32, columns*n), n))}
}

// sort opens the group of each key in the batches, and visits each with its entries.
func (x *Index) sort(batches []Batch, poll func(), visit func(g uint32, entries []uint32)) {
	groups := x.openAll(batches, poll)
	ends := make([]uint32, x.Count())
	for _, batch := range groups {
		for _, g := range batch {
			ends[g] += uint32(x.Width)
		}
	}
	total := uint32(0)
	for g, words := range ends {
		ends[g], total = total, total+words
	}
	entries := make([]uint32, total)
	for i, batch := range groups {
		poll()
		// Groups become the places where their entries go.
		for k, g := range batch {
			batch[k] = ends[g]
			ends[g] += uint32(x.Width)
		}
		for offset, c := range x.Rest {
			to, from := entries[offset:], batches[i].Keys[c][:len(batch)]
			for k, at := range batch {
				to[at] = from[k]
			}
		}
	}
	start := uint32(0)
	for g, end := range ends {
		if g%1024 == 0 {
			poll()
		}
		if end > start {
			visit(uint32(g), entries[start:end])
		}
		start = end
	}
}

// openAll returns the group of each key, in the memory of its first prefix column.
func (x *Index) openAll(batches []Batch, poll func()) [][]uint32 {
	most, n := make([]uint32, len(x.Prefix)), 0
	for _, b := range batches {
		for i, c := range x.Prefix {
			most[i] = max(most[i], slices.Max(b.Keys[c][:b.N]))
		}
		n += b.N
	}
	x.Groups.Expect(most, n)
	groups, prefix := make([][]uint32, len(batches)), make([][]uint32, len(x.Prefix))
	for i, b := range batches {
		poll()
		for at, c := range x.Prefix {
			prefix[at] = b.Keys[c]
		}
		if len(prefix) > 0 {
			groups[i] = prefix[0]
		}
		groups[i] = vec.Resize(groups[i], b.N)
		x.Groups.AddAll(prefix, groups[i])
	}
	if n > 0 {
		x.Reach(uint32(x.Groups.Cap() - 1))
	}
	return groups
}
