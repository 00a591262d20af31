package shard

import (
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Batch is conclusions on their way to another shard. They may be whole sets: see [store.Batch.Each].
type Batch struct {
	store.Batch
	// Rule is the place in the split's stratum of the rule that reached them.
	Rule int
	sets ids.Buckets
}

// open empties the batch, for conclusions of the same form as some others.
func (b *Batch) open(rule int, like *store.Batch) {
	if b.Rule != rule || len(b.Values) != len(like.Values) {
		b.Values = b.Values[:0]
		for _, column := range like.Values {
			b.Values = append(b.Values, column.New())
		}
	}
	b.Rule, b.N, b.Keys, b.Sets, b.SetColumn = rule, 0, vec.Resize(b.Keys, len(like.Keys)), nil, like.SetColumn
	for c := range b.Keys {
		b.Keys[c] = b.Keys[c][:0]
	}
	for _, column := range b.Values {
		column.Resize(0)
	}
	if like.Sets == nil {
		return
	}
	if b.Sets = &b.sets; b.sets.Width == 0 {
		b.sets = ids.NewBuckets(1, ids.Auto, ids.Never)
	}
	b.sets.Reset()
}

// fits reports whether conclusions can be added to the batch.
func (b *Batch) fits(rule int, more *store.Batch) bool {
	const full = 1024 // so that the receiver's scratch stays in its cache
	return b.Rule == rule && (b.Sets == nil) == (more.Sets == nil) && b.N < full
}

// add appends the conclusions at some positions. Their sets stay where they are.
func (b *Batch) add(from *store.Batch, at []uint32) {
	for c, column := range from.Keys {
		b.Keys[c] = vec.AppendAt(b.Keys[c], column, at)
	}
	for c, column := range from.Values {
		b.Values[c].AppendAt(column, at)
	}
	b.N += len(at)
}

// copy is add that also copies the sets, once for each run of conclusions that share one.
func (b *Batch) copy(from *store.Batch, at []uint32) {
	if b.add(from, at); from.Sets == nil {
		return
	}
	numbers, last, copied := b.Keys[b.SetColumn][b.N-len(at):], vec.None, vec.None
	for i, number := range numbers {
		if number != last {
			last, copied = number, b.sets.Push(from.Sets.Set(number))
		}
		numbers[i] = copied
	}
}
