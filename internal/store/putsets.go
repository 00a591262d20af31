package store

import (
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Share is one worker's part in adding batches to a plain table whose buckets
// hold single ids. One goroutine calls OpenGroups for each batch; then all call
// PutShare, each writing only the shards it owns; then one calls Commit for each.
// Several can only do so for a writer that is [Writer.Parallel].
type Share struct {
	*Scratch
	// Limit is the most facts to add. Once a set would pass it, the rest is left out.
	Limit, added int
	short        bool
	queue        []uint32
}

// Sharded reports whether the table can be written as [Share] describes.
func (t *Table) Sharded() bool { return t.Kind == Plain && t.Primary.Width == 1 && !t.Equivalence }

// Parallel reports whether several workers can write at once.
func (w *Writer) Parallel() bool { return w.Sharded() && w.Log == nil && w.Ranks == nil }

func (w *Writer) putSets(b *Batch, s *Scratch, limit int) (added int, complete bool) {
	share, groups := Share{Scratch: s, Limit: limit}, w.Groups(b, s)
	w.OpenGroups(b, groups, s)
	if w.Delta != nil {
		share.queue = w.Delta.queue
	}
	w.PutShare(b, groups, &share, 0, 1)
	if w.Delta != nil {
		w.Delta.queue, share.queue = share.queue, nil
	}
	for i := 0; share.short && i < len(groups); i++ {
		if g := groups[i]; w.Primary.Len(g) == 0 && w.Primary.Groups.Live(g) {
			w.Primary.Groups.Remove(g)
		}
	}
	return w.Commit(&share), !share.short
}

// OpenGroups makes the primary groups that are missing for the conclusions.
func (w *Writer) OpenGroups(b *Batch, groups []uint32, s *Scratch) {
	x := w.Primary
	prefix := s.Key(len(x.Prefix))
	for i, g := range groups {
		if g == vec.None {
			for at, c := range x.Prefix {
				prefix[at] = b.Keys[c][i]
			}
			groups[i], _ = x.Groups.Add(prefix)
		}
	}
	if b.N > 0 {
		x.Reserve(x.Groups.Room())
		x.Reach(uint32(x.Groups.Cap() - 1))
	}
	if w.Delta != nil {
		w.Delta.pending.reach(x)
	}
}

// PutShare adds the conclusions whose shard belongs to the given worker.
func (w *Writer) PutShare(b *Batch, groups []uint32, share *Share, worker, workers uint32) {
	const atOnce = 128 // as many as stay in the cache once warmed
	x, last := w.Primary, b.Keys[w.Primary.Rest[0]]
	for from := 0; from < len(groups); {
		mine, theirLast := share.fresh[:0], share.freshRows[:0]
		if workers == 1 {
			to := min(len(groups), from+atOnce)
			mine, theirLast, from = groups[from:to], last[from:to], to
		} else {
			for ; from < len(groups) && len(mine) < atOnce; from++ {
				if g := groups[from]; x.Shard(g)%workers == worker {
					mine, theirLast = append(mine, g), append(theirLast, last[from])
				}
			}
			share.fresh, share.freshRows = mine, theirLast
		}
		if x.Warm(mine); w.Delta != nil && x.Large() {
			if w.Delta.pending.warm(mine); b.Sets != nil {
				b.Sets.Warm(theirLast)
			}
		}
		w.putEach(b.Sets, mine, theirLast, share)
	}
}

// putEach adds to each group an id, or if sets is not nil, the set of that number.
func (w *Writer) putEach(sets *ids.Buckets, groups, last []uint32, share *Share) {
	x, delta := w.Primary, w.Delta
	announce := len(w.secondary) > 0
	offered, number, rank := ids.Set{}, vec.None, uint32(0)
	for i, g := range groups {
		fresh := ids.Set{IDs: last[i : i+1], N: 1}
		if sets != nil {
			if last[i] != number {
				offered, number = sets.Set(last[i]), last[i]
			}
			if x.Covers(g, &offered) {
				continue
			}
			fresh = x.Missing(g, offered, &share.Scratch.Scratch)
		} else if x.HasID(g, last[i]) {
			continue
		}
		if fresh.N == 0 {
			continue
		}
		// A set may be the table's own and have grown since the batch was counted.
		if share.short = share.short || fresh.N > share.Limit-share.added; share.short {
			return
		}
		share.added += fresh.N
		if w.Ranks != nil {
			// A set that is not the wave's may hold what this very batch has added.
			if rank == 0 || sets != nil && sets != &delta.Wave {
				rank = w.Ranks.Clock.tick()
			}
			w.Ranks.sets.Add(g, fresh, rank)
		}
		if w.Log != nil {
			key := share.Key(w.Keys)
			x.prefixOf(g, key)
			w.Log.last().Plus.addSet(key, x.Rest[0], fresh)
		}
		if announce {
			share.list = fresh.AppendTo(append(share.list, g, uint32(fresh.N)))
		}
		if x.Add(g, fresh); delta != nil && delta.pending.appended(x, g, fresh) {
			share.queue = vec.Push(share.queue, g)
		}
	}
}

// Commit finishes what a worker began, and returns how many facts it added.
func (w *Writer) Commit(share *Share) (added int) {
	if w.Delta != nil {
		w.Delta.queue = append(w.Delta.queue, share.queue...)
	}
	key, last := share.Key(w.Keys), w.Primary.Rest[0]
	// The list has a group, a count and that many ids, over and over.
	for list := share.list; len(list) > 0; list = list[2+list[1]:] {
		w.Primary.prefixOf(list[0], key)
		entries := list[2:][:list[1]]
		for _, x := range w.secondary {
			x.addAll(key, last, entries, share.Scratch)
		}
	}
	w.size += share.added
	added, share.added, share.queue, share.list = share.added, 0, share.queue[:0], share.list[:0]
	return added
}

// MissingSets calls visit with the part of each concluded set that is not stored.
func (t *Table) MissingSets(b *Batch, s *Scratch, visit func(i int, missing ids.Set)) {
	last := b.Keys[t.Primary.Rest[0]]
	for i, g := range t.Groups(b, s) {
		missing := b.Sets.Set(last[i])
		if g != vec.None && t.Primary.Covers(g, &missing) {
			continue
		} else if g != vec.None {
			missing = t.Primary.Missing(g, missing, &s.Scratch)
		}
		if missing.N > 0 {
			visit(i, missing)
		}
	}
}
