package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/store/parallel"
	"github.com/fpop/fpop/internal/value/vec"
)

// LoadShare is the fewest keys that are worth a goroutine: some hundreds of microseconds of
// work, against the tens that it takes to wake a core.
const LoadShare = 1 << 15

// Load empties a stage into its table on up to the given number of goroutines, for a writer with
// no delta. Sorting many facts by group first lets each bucket be written once, at its final size.
func (w *Writer) Load(s *Staged, goroutines int) {
	t, x := w.Table, w.Primary
	if w.Log != nil || len(t.secondary) > 0 && 4*t.size > s.n {
		key := make([]uint32, t.Keys)
		s.load(1, ids.Loading{Added: func(g uint32, fresh ids.Set) {
			t.size += fresh.N
			x.prefixOf(g, key)
			x.eachOf(fresh, key, func() bool { w.announce(key); return true })
		}})
		return
	}
	t.size += s.load(goroutines, ids.Loading{})
	// With most of the table new, the other indexes are quicker built again than added to.
	t.rebuildIndexes(goroutines)
}

// InsertAll adds facts with ordered columns to Table and to Base, which must exist. It adds
// none if a value is NaN.
func (r *Relation) InsertAll(b *Batch, s *Scratch) {
	s.fresh = vec.Positions(s.fresh, b.N)
	r.Table.refuseNaN(b.Values, s.fresh)
	new(r.Writer()).PutAll(b, s, b.N)
	// Going down all the chains at once overlaps the cache misses of the searches for repeats.
	base := Writer{Table: r.Base}
	s.rows = vec.Resize(s.rows, b.N)
	base.Numbers.FindAll(b.Keys, s.rows)
	for i, number := range s.rows {
		s.rows[i] = base.First(number)
	}
	for rows, depth := s.rows, 0; depth < bagMemory; depth++ {
		rows = slices.DeleteFunc(rows, func(row uint32) bool { return row == vec.None })
		for i, row := range rows {
			rows[i] = base.Next(row)
		}
	}
	for i := range b.N {
		base.putInBag(b.Fact(i, s.Key(base.Keys)))
	}
}

// rebuildIndexes builds the secondary indexes again where they are, since pipelines hold their addresses.
func (t *Table) rebuildIndexes(goroutines int) {
	for _, x := range t.secondary {
		x.Groups, x.Buckets = ids.NewDirectKeys(len(x.Prefix), t.Layout), x.Emptied()
		t.build(x, goroutines)
	}
}

// build fills an empty index with the table's keys.
func (t *Table) build(x *Index, goroutines int) {
	const small = 256
	goroutines = max(1, min(goroutines, t.size/LoadShare))
	switch {
	case x.journal != nil:
		x.journal.cut()
	case t.size <= small || x.Only.Mask != 0:
		t.eachIndexed(x.add)
	case !t.transpose(x, goroutines):
		// Low numbers often have the large groups, so each goroutine gets several parts.
		parts, numbers := make([]*Staged, 4*goroutines-3), int64(t.numbering().Cap())
		bound := func(part int) int { return int(numbers * int64(part) / int64(len(parts))) }
		parallel.Do(goroutines, len(parts), func(_, part int) {
			parts[part] = x.stage()
			t.scan(bound(part), bound(part+1), parts[part].addColumns)
		})
		all := parts[0]
		for _, part := range parts[1:] {
			all.blocks, all.n = append(all.blocks, part.blocks...), all.n+part.n
		}
		all.load(goroutines, ids.Loading{Distinct: true})
	}
}

// load empties the stage into its index, and returns how many keys were new.
func (s *Staged) load(goroutines int, how ids.Loading) (added int) {
	if s.n == 0 {
		return 0
	}
	x, first, last := s.index, vec.None, uint32(0)
	if how.Entries = s.n; s.group() {
		how.Groups = &x.Groups
	}
	for _, b := range s.blocks {
		first, last = min(first, b.least), max(last, b.most)
	}
	if int(last-first) > 4*s.n {
		added = s.loadScattered(how)
	} else {
		added = s.loadRanges(s.cut(first, last), max(1, min(goroutines, s.n/LoadShare)), how)
	}
	clear(s.blocks)
	s.blocks, s.n = s.blocks[:0], 0
	return added
}

// loadScattered is load for too few keys to be worth a pass over their groups.
func (s *Staged) loadScattered(how ids.Loading) (added int) {
	x := s.index
	load, entry, end := x.BeginLoad(1, how), make([]uint32, x.Width), []uint32{uint32(x.Width)}
	for _, b := range s.blocks {
		for k, g := range b.column(x.Prefix[0]) {
			for offset, c := range x.Rest {
				entry[offset] = b.column(c)[k]
			}
			load.Loaders[0].Load(g, end, entry, &s.pages)
		}
		s.pages.Give(b.cells)
	}
	return load.End()
}

// loadRanges sorts in two steps, so that the second stays within the cache. First each goroutine
// deals some of the blocks out to ranges of groups, and then each sorts and stores whole ranges.
func (s *Staged) loadRanges(r *ranges, goroutines int, how ids.Loading) (added int) {
	sorters := make([]sorter, goroutines)
	for i := range sorters {
		sorters[i] = sorter{ranges: r, index: s.index, pages: ids.Pages{Words: s.pages.Words}}
	}
	sorters[0].pages.Free, s.pages.Free = s.pages.Free, nil
	// Each dealer leaves a page partly empty for each range.
	hands := make([][]pile, max(1, min(goroutines, len(s.blocks)/(2*r.count()))))
	parallel.Do(goroutines, len(hands), func(goroutine, i int) {
		hands[i] = sorters[goroutine].deal(s.blocks[i*len(s.blocks)/len(hands) : (i+1)*len(s.blocks)/len(hands)])
	})
	load := s.index.BeginLoad(goroutines, how)
	parallel.Do(goroutines, r.count(), func(goroutine, i int) {
		sorter := &sorters[goroutine]
		sorter.sort(hands, i)
		load.Loaders[goroutine].Load(r.starts[i], sorter.ends, sorter.entries, &sorter.pages)
	})
	for i := range sorters {
		s.pages.Free = append(s.pages.Free, sorters[i].pages.Free...)
	}
	return load.End()
}
