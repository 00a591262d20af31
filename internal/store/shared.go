package store

import (
	"github.com/fpop/fpop/internal/ids"
	"github.com/fpop/fpop/internal/vec"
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
		x.Reach(uint32(x.Groups.Cap() - 1))
	}
	if t.Queueing && b.N > 0 {
		t.frontier.pending.Reach(uint32(t.Primary.Count() - 1))
	}
}

// PutShare adds the conclusions whose shard belongs to the given worker.
func (t *Table) PutShare(b *Batch, groups []uint32, w *Writer, worker, workers uint32) {
	x, pending, last := t.Primary, &t.frontier.pending, b.Keys[t.Primary.Rest[0]]
	announce := t.Logging || len(t.secondary) > 0
	for i, g := range groups {
		if workers > 1 && x.Shard(g)%workers != worker {
			continue
		}
		fresh := ids.Set{IDs: last[i : i+1], N: 1}
		if b.Sets != nil {
			fresh = x.Missing(g, b.Sets.Set(last[i]), &w.Scratch.Scratch)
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
		if t.Queueing {
			if pending.Len(g) == 0 {
				w.queue = vec.Push(w.queue, g)
			}
			pending.Add(g, fresh)
		}
		x.Add(g, fresh)
	}
}

// Commit finishes what a writer began, and returns how many facts it added.
func (t *Table) Commit(w *Writer) (added int) {
	t.frontier.queue = append(t.frontier.queue, w.queue...)
	key, last := w.Key(t.Keys), t.Primary.Rest[0]
	// The list has a group, a count and that many ids, over and over.
	for list := w.list; len(list) > 0; list = list[2+list[1]:] {
		t.Primary.prefixOf(list[0], key)
		for _, key[last] = range list[2:][:list[1]] {
			t.announce(key)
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
		if g != vec.None {
			missing = t.Primary.Missing(g, missing, &s.Scratch)
		}
		if missing.N > 0 {
			visit(i, missing)
		}
	}
}
