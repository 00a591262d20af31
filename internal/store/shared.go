package store

import (
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Writer is one worker's part in adding batches to a plain table whose buckets
// hold single ids. One goroutine calls OpenGroups for each batch; then all call
// PutShare, each writing only the shards it owns; then one calls Commit for each.
type Writer struct {
	*Scratch
	Added int
	queue []uint32
}

// Sharded reports whether the table can be written as [Writer] describes.
func (t *Table) Sharded() bool { return t.Kind == Plain && t.Primary.Width == 1 }

// OpenGroups makes the primary groups that are missing for the conclusions.
func (t *Table) OpenGroups(b *Batch, groups []uint32, s *Scratch) {
	x := t.Primary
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
	if t.Queueing {
		t.frontier.pending.reach(x)
	}
}

// PutShare adds the conclusions whose shard belongs to the given worker.
func (t *Table) PutShare(b *Batch, groups []uint32, w *Writer, worker, workers uint32) {
	const atOnce = 128 // as many as stay in the cache once warmed
	x, last := t.Primary, b.Keys[t.Primary.Rest[0]]
	for from := 0; from < len(groups); {
		mine, theirLast := w.fresh[:0], w.freshRows[:0]
		if workers == 1 {
			to := min(len(groups), from+atOnce)
			mine, theirLast, from = groups[from:to], last[from:to], to
		} else {
			for ; from < len(groups) && len(mine) < atOnce; from++ {
				if g := groups[from]; x.Shard(g)%workers == worker {
					mine, theirLast = append(mine, g), append(theirLast, last[from])
				}
			}
			w.fresh, w.freshRows = mine, theirLast
		}
		if x.Warm(mine); t.Queueing && x.Large() {
			if t.frontier.pending.warm(mine); b.Sets != nil {
				b.Sets.Warm(theirLast)
			}
		}
		t.putEach(b.Sets, mine, theirLast, w)
	}
}

// putEach adds to each group an id, or if sets is not nil, the set of that number.
func (t *Table) putEach(sets *ids.Buckets, groups, last []uint32, w *Writer) {
	x, pending := t.Primary, &t.frontier.pending
	announce := t.Logging || len(t.secondary) > 0
	offered, number := ids.Set{}, vec.None
	for i, g := range groups {
		fresh := ids.Set{IDs: last[i : i+1], N: 1}
		if sets != nil {
			if last[i] != number {
				offered, number = sets.Set(last[i]), last[i]
			}
			if x.Covers(g, &offered) {
				continue
			}
			fresh = x.Missing(g, offered, &w.Scratch.Scratch)
		} else if x.HasID(g, last[i]) {
			continue
		}
		if fresh.N == 0 {
			continue
		}
		w.Added += fresh.N
		if announce {
			w.list = fresh.AppendTo(append(w.list, g, uint32(fresh.N)))
		}
		if x.Add(g, fresh); t.Queueing && pending.appended(x, g, fresh) {
			w.queue = vec.Push(w.queue, g)
		}
	}
}

// Commit finishes what a writer began, and returns how many facts it added.
func (t *Table) Commit(w *Writer) (added int) {
	t.frontier.queue = append(t.frontier.queue, w.queue...)
	key, last := w.Key(t.Keys), t.Primary.Rest[0]
	// The list has a group, a count and that many ids, over and over.
	for list := w.list; len(list) > 0; list = list[2+list[1]:] {
		t.Primary.prefixOf(list[0], key)
		entries := list[2:][:list[1]]
		for _, x := range t.secondary {
			x.addAll(key, last, entries, w.Scratch)
		}
		for i := 0; t.Logging && i < len(entries); i++ {
			key[last] = entries[i]
			t.Log.Plus.Add(Fact{Key: key})
		}
	}
	t.size += w.Added
	added, w.Added, w.queue, w.list = w.Added, 0, w.queue[:0], w.list[:0]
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
