package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Gather returns one table with the facts of several of one shape, and no secondary index. No key
// may be in two of them, so it calls no order. It takes over their memory.
func Gather(parts []*Table) *Table {
	leader := max(0, slices.IndexFunc(parts, func(t *Table) bool { return t.onGrid }))
	first := parts[leader]
	t := &Table{Shape: first.Shape, Primary: first.Primary, Numbers: first.Numbers, Values: first.Values, size: first.size, chains: first.chains}
	if t.chains.recycle(); t.Primary != nil {
		t.Primary.Recall()
	}
	keys := 0
	for _, part := range parts {
		keys += part.tasks()
	}
	if t.Kind != Plain {
		t.Numbers.Reserve(keys)
	} else {
		t.Primary.Groups.Reserve(keys)
	}
	for _, other := range slices.Concat(parts[:leader], parts[leader+1:]) {
		switch {
		case t.Kind == Plain:
			to := make([]uint32, other.Primary.Count())
			renumber(&other.Primary.Groups, &t.Primary.Groups, len(t.Primary.Prefix), func(old, numbers []uint32) {
				for i, g := range old {
					to[g] = numbers[i] + 1
				}
			})
			for g := range to {
				to[g]--
			}
			t.Primary.Reserve(t.Primary.Groups.Room())
			t.size += other.size - t.Primary.Absorb(&other.Primary.Buckets, to)
		case other.onGrid:
			t.Numbers.Overlay(&other.Numbers)
			t.size += other.size
		case t.Chained():
			w := Writer{Table: t}
			other.Each(func(f Fact) bool { w.add(f); return true })
		default:
			renumber(&other.Numbers, &t.Numbers, t.Keys, func(old, numbers []uint32) {
				for c, column := range t.Values {
					column.Resize(t.Numbers.Cap())
					column.Scatter(numbers, other.Values[c], old)
				}
			})
			t.size += other.size
		}
	}
	// Shards leave more gaps than one worker, and closing them here would keep the others waiting.
	if t.compacted = t.size; t.Primary != nil {
		t.Primary.Compact(3)
	}
	return t
}

// renumber adds the tuples of one numbering to another, and visits batches of their old numbers with the new.
func renumber(from, to *ids.Keys, width int, visit func(old, numbers []uint32)) {
	const batchSize = 1024
	old, numbers, columns := make([]uint32, 0, batchSize), make([]uint32, batchSize), make([][]uint32, width)
	for n, end := uint32(0), uint32(from.Cap()); n < end; {
		for old = old[:0]; n < end && len(old) < batchSize; n++ {
			if from.Live(n) {
				old = append(old, n)
			}
		}
		for c := range columns {
			columns[c] = vec.Resize(columns[c], len(old))
			from.Column(c, old, columns[c])
		}
		for i := range old {
			numbers[i], _ = to.AddAt(columns, uint32(i))
		}
		visit(old, numbers[:len(old)])
	}
}
