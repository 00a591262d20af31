package store

import (
	"runtime"
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// pending is the entries of each group of a plain table that have yet to be in a wave.
// Those of a list are simply its last few. Those of a bitmap are kept in a bucket of
// their own, unless they are all of it.
type pending struct {
	tails []uint32 // by group: how many, or one of these two
	sets  ids.Buckets
}

const (
	apart = vec.None - iota
	whole
)

// reach makes room for every group of x.
func (p *pending) reach(x *Index) {
	if n := x.Count(); n > len(p.tails) {
		p.tails = vec.Resize(vec.Reserve(p.tails, x.Groups.Room()), n)
		p.sets.Reach(0)
	}
}

// appended notes the entries that group g has just been given, and reports whether it
// had none waiting.
func (p *pending) appended(x *Index, g uint32, fresh *ids.Set) (first bool) {
	switch tail := p.tails[g]; {
	case tail == whole:
		return false
	case tail != apart && x.Listed(g):
		p.tails[g] += uint32(fresh.N)
		return tail == 0
	case tail != apart && (tail != 0 || fresh.N == x.Len(g)):
		// If a list has become a bitmap this may repeat some, which is rare and harmless.
		p.tails[g] = whole
		return tail == 0
	default:
		return p.keep(g, *fresh)
	}
}

// warm is [ids.Buckets.Warm] for the tails.
func (p *pending) warm(groups []uint32) {
	sum := uint32(0)
	for _, g := range groups {
		sum += p.tails[g]
	}
	runtime.KeepAlive(sum)
}

// keep is appended for entries from anywhere in a group whose tail is not in use.
func (p *pending) keep(g uint32, entries ids.Set) (first bool) {
	first, p.tails[g] = p.tails[g] == 0, apart
	p.sets.Reach(g)
	p.sets.Add(g, entries)
	return first
}

// moveTo makes the waiting entries of group g the last bucket of wave.
func (p *pending) moveTo(wave *ids.Buckets, x *Index, g uint32) {
	tail := p.tails[g]
	if p.tails[g] = 0; tail == whole {
		p.sets.Reach(g)
		p.sets.Extend(g, x.Set(g))
	} else if tail != apart {
		// An equivalence may have removed some since.
		if tail = min(tail, uint32(x.Len(g))); wave.Show(&x.Buckets, g, tail) {
			return
		}
		p.sets.Reach(g)
		p.sets.Extend(g, ids.Set{IDs: x.List(g)[x.Len(g)-int(tail):], N: int(tail)})
	}
	wave.Take(&p.sets, g)
}

// Waits reports whether a group of a plain table has entries that have yet to be in a wave.
func (d *Delta) Waits(g uint32) bool { return int(g) < len(d.pending.tails) && d.pending.tails[g] != 0 }

// TakeGroup is [Delta.Take] for one group, out of turn. It counts as a task until [Delta.Prune], or its turn.
func (d *Delta) TakeGroup(out []uint32, g uint32) []uint32 {
	d.taken++
	return d.takeSets(append(out, g))
}

// Prune drops the tasks of groups that were taken out of turn, and sorts the rest.
func (d *Delta) Prune() {
	waiting := slices.DeleteFunc(d.queue[d.head:], func(g uint32) bool { return !d.Waits(g) })
	slices.Sort(waiting)
	d.queue, d.head, d.older = append(d.queue[:0], slices.Compact(waiting)...), 0, 0
}

// takeSets fills Wave for the given groups, and returns its tasks.
func (d *Delta) takeSets(groups []uint32) []uint32 {
	t, p := d.Table, &d.pending
	d.Wave.Borrow(&p.sets, &t.Primary.Buckets)
	tasks := groups
	groups = groups[:0]
	for _, g := range tasks {
		if p.tails[g] != 0 { // else it was taken out of turn
			groups = append(groups, g)
			p.moveTo(&d.Wave, t.Primary, g)
		}
	}
	// The only group of a one-column table is cut into tasks of this size, so that batches can be sized.
	const piece = 64
	if t.Keys > 1 || len(groups) == 0 || d.Wave.Len(0) <= 4*piece {
		return groups
	}
	g, all := groups[0], d.Wave.Set(0).AppendTo(nil)
	d.Wave.Clear()
	p.sets.Reach(g)
	groups = groups[:0]
	for part := range slices.Chunk(all, piece) {
		p.sets.Extend(g, ids.Set{IDs: part, N: len(part)})
		d.Wave.Take(&p.sets, g)
		groups = append(groups, g)
	}
	return groups
}
