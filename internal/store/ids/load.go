package ids

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Load is a family being given long runs of entries by one or more loaders. Each loader may run
// on its own goroutine, if no two are given the same bucket. Nothing else may use the family until End.
type Load struct {
	Loaders []*Loader
	buckets *Buckets
}

// Loading describes a [Load].
type Loading struct {
	// Entries is about how many there will be, and Distinct promises that none is a repeat.
	Entries  int
	Distinct bool
	// Groups, if not nil, are [Keys.Identity], and are to gain the number of each bucket that is filled.
	Groups *Keys
	// Added, if not nil, is called with each bucket's new entries.
	Added func(g uint32, fresh Set)
}

// Loader is one goroutine's part in a [Load].
type Loader struct {
	Loading
	b *Buckets
	// widest is the family's widest bitmap before the load, and widened this loader's since.
	widest, widened int
	// Short lists are packed end to end into pages. The rest of the open one has the address at.
	packs bool
	rest  []uint32
	at    uint32
	seen  []uint64 // all zero between lists

	added, opened int
	_             [64]byte // keeps loaders off each other's cache lines
}

// Pages is memory to use again, in slices of one length.
type Pages struct {
	Words int
	Free  [][]uint32
}

// Take returns a page with unspecified contents.
func (p *Pages) Take() (page []uint32) {
	if len(p.Free) == 0 {
		return make([]uint32, p.Words)
	}
	last := len(p.Free) - 1
	page, p.Free = p.Free[last], p.Free[:last]
	return page
}

// Give takes back a page, and ignores a slice of another length.
func (p *Pages) Give(page []uint32) {
	if len(page) == p.Words {
		p.Free = append(p.Free, page)
	}
}

// BeginLoad returns a load with n loaders. The buckets that they will be given must exist.
func (b *Buckets) BeginLoad(n int, how Loading) Load {
	load, own := Load{buckets: b}, b.pools[0]
	for i := range n {
		// Packed memory is never reused, so a family that shrinks and grows again must not have any.
		l := &Loader{Loading: how, b: b, widest: own.widest, packs: how.Entries*b.Width >= ownPage && !b.shrunk}
		if n > 1 {
			l.b = new(*b)
			l.b.pools = []*pool{{lists: own.lists.fork(i, n), bitmaps: own.bitmaps.fork(i, n)}}
		}
		load.Loaders = append(load.Loaders, l)
	}
	return load
}

// End returns how many entries were added.
func (load Load) End() (added int) {
	own := load.buckets.pools[0]
	var lists []*arena[uint32]
	var bitmaps []*arena[uint64]
	for _, l := range load.Loaders {
		if added, own.widest = added+l.added, max(own.widest, l.widened); l.Groups != nil {
			l.Groups.live += l.opened
		}
		if forked := l.b.pools[0]; forked != own {
			lists, bitmaps = append(lists, &forked.lists), append(bitmaps, &forked.bitmaps)
		}
	}
	if lists != nil {
		own.lists.join(lists)
		own.bitmaps.join(bitmaps)
	}
	return added
}

// Load adds entries[ends[i-1]:ends[i]] to bucket first+i, for each i, and overwrites the entries.
// The family may keep some of the pages, which must be long enough for a list that is [Seldom] searched.
func (l *Loader) Load(first uint32, ends, entries []uint32, pages *Pages) {
	b, start := l.b, uint32(0)
	// The form that a set takes must not depend on which loader had which buckets before it.
	b.pools[0].widest = l.widest
	heads, longest, width := b.heads[first:][:len(ends)], int(min(b.search, Seldom)), b.Width
	// Most lists are so short that calls would cost more than they do. None of these suits a bitmap.
	short := 0
	if l.packs && l.Added == nil && b.layout != Dense && width <= 2 {
		short = leastBitmap - 1
	}
	for i, end := range ends {
		if end == start {
			continue
		}
		g, h, list := first+uint32(i), &heads[i], entries[start:end]
		if start = end; h.n == 0 && l.Groups != nil {
			l.Groups.present[g] = true
			l.opened++
		}
		switch {
		case h.n > 0 || len(list) > longest:
			l.report(g, l.extend(g, list))
		case len(list) > short*width || len(list) > len(l.rest) && len(list) > 1:
			l.report(g, l.fill(g, list, pages))
		default:
			n, to := 1, list
			if width == 2 {
				n, to = distinctPairs(l.rest, list), l.rest
			} else if len(list) > 1 {
				n, to = distinctIDs(l.rest, list), l.rest
			}
			if l.added += n; n*width == 1 {
				*h = head{at: [1]uint32{to[0]}, n: 1, form: single}
			} else {
				l.pack(h, n)
			}
		}
	}
	l.widened = max(l.widened, b.pools[0].widest)
}

func (l *Loader) report(g uint32, fresh Set) {
	if l.added += fresh.N; l.Added != nil {
		l.Added(g, fresh)
	}
}

// pack makes a bucket of the next n entries of the open page.
func (l *Loader) pack(h *head, n int) {
	*h = head{at: [1]uint32{l.at}, n: uint32(n)}
	l.rest, l.at = l.rest[n*l.b.Width:], l.at+uint32(n*l.b.Width)
}

// distinctIDs copies the ids of a short list, each once, and counts them.
func distinctIDs(to, list []uint32) (n int) {
	for _, id := range list {
		if !slices.Contains(to[:n], id) {
			to[n] = id
			n++
		}
	}
	return n
}

// distinctPairs is distinctIDs for entries of two.
func distinctPairs(to, list []uint32) int {
	words := 0
	for at := 1; at < len(list); at += 2 {
		a, b, kept := list[at-1], list[at], 0
		for kept < words && (to[kept] != a || to[kept+1] != b) {
			kept += 2
		}
		if kept == words {
			to[words], to[words+1], words = a, b, words+2
		}
	}
	return words / 2
}

// fill makes an empty bucket of a short list, and returns its entries.
func (l *Loader) fill(g uint32, list []uint32, pages *Pages) Set {
	b, to := l.b, list
	if len(l.rest) >= len(list) {
		to = l.rest
	}
	fresh := l.distinct(to, list)
	if !l.packs || len(fresh.IDs) == 1 || b.suitsBitmap(fresh.N, fresh.leastWords()) && b.suitsBitmap(fresh.N, fresh.words()) {
		b.Add(g, fresh)
		return fresh
	}
	if len(l.rest) < len(list) {
		lists := &b.pools[0].lists
		// These pages are small, and must leave numbers for the 4 GB of others.
		if len(lists.pages) < mostPages/16 {
			l.rest = pages.Take()[:min(pages.Words, pageSize)]
		} else {
			l.rest = make([]uint32, pageSize)
		}
		l.at = lists.addPage(l.rest)
		copy(l.rest, fresh.IDs)
	}
	l.pack(&b.heads[g], fresh.N)
	return fresh
}

// distinct copies the entries of list, each once, to a slice that is as long or is list itself.
func (l *Loader) distinct(to, list []uint32) Set {
	const few = 4
	width, n := l.b.Width, 0
	switch {
	case l.Distinct:
		return Set{IDs: to[:copy(to, list)], N: len(list) / width}
	case width == 1:
		return l.unseen(to, list)
	case len(list) <= few*width:
		for at := 0; at < len(list); at += width {
			if entry, kept := list[at:at+width], to[:n*width]; n == 0 || position(kept, entry) < 0 {
				push(kept, entry)
				n++
			}
		}
	default:
		// Only an entry whose hash has come up before needs a search.
		var hashes [64]uint64
		for at := 0; at < len(list); at += width {
			entry, kept := list[at:at+width], to[:n*width]
			if h := hash(entry) >> 20; hashes[h/64]>>(h%64)&1 == 0 || position(kept, entry) < 0 {
				hashes[h/64] |= 1 << (h % 64)
				push(kept, entry)
				n++
			}
		}
	}
	return Set{IDs: to[:n*width], N: n}
}

// unseen is distinct for single ids, and also leaves out those marked as seen.
func (l *Loader) unseen(to, list []uint32) Set {
	to = to[:l.mark(to, list)]
	l.unmark(to)
	return Set{IDs: to, N: len(to)}
}

// mark marks ids as seen, copies those that were not, and counts them.
func (l *Loader) mark(to, list []uint32) (n int) {
	seen := l.seen
	for _, id := range list {
		if int(id/64) >= len(seen) {
			seen = vec.Resize(seen, int(id/64)+1)
			l.seen = seen
		}
		word := seen[id/64]
		to[n], seen[id/64] = id, word|1<<(id%64)
		n += int(^word >> (id % 64) & 1)
	}
	return n
}

func (l *Loader) unmark(list []uint32) {
	seen := l.seen
	for _, id := range list {
		seen[id/64] = 0
	}
}

// extend adds to bucket g those entries of list that it lacks, and returns them.
func (l *Loader) extend(g uint32, list []uint32) (fresh Set) {
	b, h := l.b, &l.b.heads[g]
	switch {
	case l.Distinct:
		fresh = Set{IDs: list, N: len(list) / b.Width}
	case b.Width > 1:
		return l.extendWide(g, list)
	case h.form != indexed && h.form != bitmap:
		held := b.List(g)
		l.mark(held, held)
		fresh = l.unseen(list, list)
		l.unmark(held)
	default:
		fresh.IDs = slices.DeleteFunc(l.unseen(list, list).IDs, func(id uint32) bool { return b.HasID(g, id) })
		fresh.N = len(fresh.IDs)
	}
	b.Extend(g, fresh)
	return fresh
}

func (l *Loader) extendWide(g uint32, list []uint32) Set {
	b, h, fresh := l.b, &l.b.heads[g], list[:0]
	if n := int(h.n) + len(list)/b.Width; n > capacity(h.class) {
		b.relist(g, classFor(max(n, 2*int(h.n))))
	}
	for ; len(list) > 0; list = list[b.Width:] {
		if entry := list[:b.Width]; b.appendIfAbsent(h, entry) {
			fresh = push(fresh, entry)
		}
	}
	return Set{IDs: fresh, N: len(fresh) / b.Width}
}

// push is append for an entry too short to be worth a call of memmove.
func push(list, entry []uint32) []uint32 {
	for _, id := range entry { //nolint:staticcheck // see above
		list = append(list, id)
	}
	return list
}

// appendIfAbsent adds an entry to a list that has room, unless it is there.
func (b *Buckets) appendIfAbsent(h *head, entry []uint32) bool {
	list := b.list(h)[:int(h.n)*b.Width]
	if h.form == indexed {
		entries, slots := b.table(h)
		slot := &slots[b.slotOf(entries, slots, entry)]
		if *slot != 0 {
			return false
		}
		*slot = h.n + 1
	} else if position(list, entry) >= 0 {
		return false
	}
	push(list, entry)
	h.n++
	return true
}
