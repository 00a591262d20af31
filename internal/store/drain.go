package store

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Drain takes every task, and returns the keys of their facts. They are valid until the table is next written.
func (d *Delta) Drain() Batch {
	t, tasks := d.Table, d.Take(nil, math.MaxInt)
	b := Batch{N: len(tasks), Keys: make([][]uint32, t.Keys)}
	if t.Kind == Plain {
		b.Sets, b.SetColumn = &d.Wave, t.Primary.Rest[0]
		b.Keys[b.SetColumn] = vec.Positions(nil, b.N)
		t.Primary.prefixes(tasks, b.Keys)
		return b
	}
	for i, row := range tasks {
		tasks[i] = t.Number(row)
	}
	for c := range b.Keys {
		b.Keys[c] = make([]uint32, b.N)
		t.Numbers.Column(c, tasks, b.Keys[c])
	}
	return b
}

// QueueKeys is [Delta.QueueKey] for keys in the form that Drain gives, all of which are stored.
func (d *Delta) QueueKeys(b *Batch, s *Scratch) {
	if b.Sets == nil {
		b.Each(s, func(f Fact) { d.QueueKey(f.Key) })
		return
	}
	d.pending.reach(d.Table.Primary)
	for i, g := range d.Table.Groups(b, s) {
		if set := b.Sets.Set(b.Keys[b.SetColumn][i]); set.N == d.Table.Primary.Len(g) {
			d.queueGroup(g, set) // which needs no copy, now or as the group grows
		} else if d.pending.keep(g, set) {
			d.queue = vec.Push(d.queue, g)
		}
	}
}

// EachBatch visits the facts in batches, with whole sets where the table has them.
func (t *Table) EachBatch(visit func(*Batch)) {
	const batchSize = 512
	b := Batch{Keys: make([][]uint32, t.Keys), Values: newColumns(t.Types)}
	if t.HoldsSets() {
		b.Sets, b.SetColumn = &t.Primary.Buckets, t.Primary.Rest[0]
		for groups := range slices.Chunk(t.Tasks(nil), batchSize) {
			t.Primary.prefixes(groups, b.Keys)
			b.N, b.Keys[b.SetColumn] = len(groups), groups
			visit(&b)
		}
		return
	}
	left := t.size
	for f := range t.Each {
		for c, id := range f.Key {
			b.Keys[c] = append(b.Keys[c][:b.N], id)
		}
		for c, column := range b.Values {
			column.Put(uint32(b.N), f.Values[c], f.At)
		}
		if b.N, left = b.N+1, left-1; b.N == batchSize || left == 0 {
			visit(&b)
			b.N = 0
		}
	}
}

// prefixes sets the prefix columns of some keys to those of groups.
func (x *Index) prefixes(groups []uint32, keys [][]uint32) {
	for i, c := range x.Prefix {
		keys[c] = vec.Resize(keys[c], len(groups))
		x.Groups.Column(i, groups, keys[c])
	}
}
