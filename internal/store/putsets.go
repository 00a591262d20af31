package store

import (
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// HoldsSets reports whether the table is plain, with buckets of single ids, and so takes whole sets.
func (t *Table) HoldsSets() bool { return t.Kind == Plain && t.Primary.Width == 1 && !t.Equivalence }

// putting is how far putSets has got.
type putting struct {
	*Scratch
	// limit is the most facts to add. Once a set would pass it, the rest is left out.
	limit, added int
	short        bool
}

func (w *Writer) putSets(b *Batch, s *Scratch, limit int) (added int, complete bool) {
	const atOnce = 128 // as many as stay in the cache once warmed
	x, p, groups := w.Primary, putting{Scratch: s, limit: limit}, w.Groups(b, s)
	w.openGroups(b, groups, s)
	for from := 0; from < len(groups); from += atOnce {
		some := groups[from:min(len(groups), from+atOnce)]
		last := b.Keys[x.Rest[0]][from:][:len(some)]
		if x.Warm(some); w.Delta != nil && x.Large() {
			if w.Delta.pending.warm(some); b.Sets != nil {
				b.Sets.Warm(last)
			}
		}
		w.putEach(b.Sets, some, last, &p)
	}
	for i := 0; p.short && i < len(groups); i++ {
		if g := groups[i]; x.Len(g) == 0 && x.Groups.Live(g) {
			x.Groups.Remove(g)
		}
	}
	w.indexAdded(s)
	w.size += p.added
	return p.added, !p.short
}

// openGroups makes the primary groups that are missing for the conclusions.
func (w *Writer) openGroups(b *Batch, groups []uint32, s *Scratch) {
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

// putEach adds to each group an id, or if sets is not nil, the set of that number.
func (w *Writer) putEach(sets *ids.Buckets, groups, last []uint32, p *putting) {
	x, delta := w.Primary, w.Delta
	announce := len(w.secondary) > 0
	// Sets are written field by field and passed by address, since reading one whole stalls on those writes.
	var offered, united ids.Set
	end, rank := 0, uint32(0)
	for i := 0; i < len(groups); i++ {
		if sets == nil {
			if i = x.FirstMissing(groups, last, i); i == len(groups) {
				return
			}
			offered.IDs, offered.N = last[i:i+1], 1
		} else if i >= end {
			// One set is often offered to a run of groups.
			for end = i + 1; end < len(last) && last[end] == last[i]; end++ {
			}
			sets.View(last[i], &offered)
		}
		one := len(offered.IDs) == 1
		if sets != nil && one && x.HasID(groups[i], offered.IDs[0]) {
			continue
		} else if !one {
			if i += x.Covering(groups[i:end], &offered); i == end {
				i--
				continue
			}
		}
		g, left, fresh := groups[i], p.limit-p.added, &offered
		// A set may be the table's own and have grown since the batch was counted.
		if p.short = p.short || offered.N > left && x.Missing(g, offered, &p.Scratch.Scratch).N > left; p.short {
			return
		}
		if one {
			x.Append(g, offered.IDs)
		} else if united, fresh = x.Unite(g, &offered, &p.Scratch.Scratch), &united; fresh.N == 0 {
			continue
		}
		p.added += fresh.N
		if w.Ranks != nil {
			// A set that is not the wave's may hold what this very batch has added.
			if rank == 0 || sets != nil && sets != &delta.Wave {
				rank = w.Ranks.Clock.tick()
			}
			w.Ranks.sets.Add(g, *fresh, rank)
		}
		if w.Log != nil {
			key := p.Key(w.Keys)
			x.prefixOf(g, key)
			w.Log.last().Plus.addSet(key, x.Rest[0], *fresh)
		}
		if announce {
			p.list = fresh.AppendTo(append(p.list, g, uint32(fresh.N)))
		}
		if delta != nil && delta.pending.appended(x, g, fresh) {
			delta.queue = vec.Push(delta.queue, g)
		}
	}
}

// indexAdded enters what putEach has listed in the secondary indexes.
func (w *Writer) indexAdded(s *Scratch) {
	key, last := s.Key(w.Keys), w.Primary.Rest[0]
	// The list has a group, a count and that many ids, over and over.
	for list := s.list; len(list) > 0; list = list[2+list[1]:] {
		w.Primary.prefixOf(list[0], key)
		entries := list[2:][:list[1]]
		for _, x := range w.secondary {
			x.addAll(key, last, entries, s)
		}
	}
	s.list = s.list[:0]
}
