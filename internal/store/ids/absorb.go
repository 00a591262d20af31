package ids

import "github.com/fpop/fpop/internal/value/vec"

// Absorb takes over the memory of another family like b, which must not be used again. Its bucket g
// goes to bucket to[g], unless that is vec.None, and is only copied if that is not empty. Absorb
// returns how many entries were in both.
func (b *Buckets) Absorb(other *Buckets, to []uint32) (repeats int) {
	if len(other.pools) == 0 {
		return 0
	}
	b.MakeSearchable(other.search)
	other.MakeSearchable(b.search)
	b.Reach(0)
	ours, theirs := b.pools[0], other.pools[0]
	lists, bitmaps := ours.lists.absorb(&theirs.lists), ours.bitmaps.absorb(&theirs.bitmaps)
	ours.widest = max(ours.widest, theirs.widest)
	var scratch Scratch
	for g, number := range to {
		h := other.heads[g]
		if number == vec.None || h.n == 0 {
			continue
		}
		if h.form == bitmap {
			h.at[0] += bitmaps
		} else if h.form != single {
			h.at[0] += lists
		}
		if b.Reach(number); b.heads[number].n == 0 {
			b.heads[number] = h
			continue
		}
		repeats += int(h.n) - b.unite(number, b.view(&h), &scratch)
		b.release(&h)
	}
	return repeats
}

// unite adds to bucket g the entries of s that it lacks, and counts them.
func (b *Buckets) unite(g uint32, s Set, scratch *Scratch) (added int) {
	if b.Width == 1 {
		s = b.Missing(g, s, scratch)
		b.Extend(g, s)
		return s.N
	}
	for entries := s.IDs; len(entries) > 0; entries = entries[b.Width:] {
		if entry := entries[:b.Width]; !b.Has(g, entry) {
			b.Append(g, entry)
			added++
		}
	}
	return added
}

// absorb takes over the pages of another arena, and returns what to add to its addresses.
func (a *arena[W]) absorb(other *arena[W]) (offset uint32) {
	first := uint32(len(a.pages))
	if len(a.pages)+len(other.pages) > mostPages {
		panic(outgrown)
	}
	other.hold(false)
	a.pages, offset = append(a.pages, other.pages...), first<<pageBits
	for _, page := range other.spare {
		a.spare = append(a.spare, first+page)
	}
	for class, free := range other.free {
		for _, at := range free {
			a.reuse(block{offset + at, uint8(class)})
		}
	}
	return offset
}

// Overlay adds the tuples of another numbering on the same direct grid, none of which k has.
func (k *Keys) Overlay(other *Keys) {
	present := k.present[:len(other.present)]
	for at, theirs := range other.present {
		present[at] = present[at] != theirs
	}
	k.live += other.live
}
