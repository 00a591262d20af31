package store

import (
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// An equivalence or a partition is a plain table of pairs of a member and the
// leader of its block, with these two indexes.
const (
	ByMember Mask = 1
	ByLeader Mask = 2
)

// Leader returns the leader of a member's block, or vec.None if it is in none.
func (t *Table) Leader(member uint32) uint32 {
	g := t.Primary.Groups.Find([]uint32{member})
	if g == vec.None {
		return vec.None
	}
	set := t.Primary.Set(g)
	for leader := range set.EachBit {
		return leader
	}
	return set.IDs[0]
}

// SetLeaders fills an empty table with members, each once, and their leaders. Nil members are the ids from zero.
func (t *Table) SetLeaders(members, leaders []uint32) {
	x, most := t.Primary, uint32(len(leaders)-1)
	if members != nil {
		most = slices.Max(members)
	}
	x.Groups.Expect([]uint32{most}, len(leaders))
	x.Reserve(max(x.Groups.Cap(), len(leaders)))
	var groups []uint32
	for from := 0; from < len(leaders); from += BlockRows {
		groups = vec.Resize(groups, min(BlockRows, len(leaders)-from))
		for i := range groups {
			if groups[i] = uint32(from + i); members != nil {
				groups[i] = members[from+i]
			}
		}
		x.Groups.AddAll([][]uint32{groups}, groups)
		x.Reach(uint32(x.Groups.Cap() - 1))
		for i, g := range groups {
			x.Append(g, leaders[from+i:][:1])
		}
	}
	t.size = len(leaders)
	t.rebuildIndexes(t.Workers)
}

// United reports whether a and b are members of one block.
func (t *Table) United(a, b uint32) bool {
	leader := t.Leader(a)
	return leader != vec.None && leader == t.Leader(b)
}

// unite puts a and b in one block, and reports whether they were not. This is
// union-find by size with the paths always compressed: the smaller block's
// members get the other leader, each at most log n times, and so reach the
// delta as ordinary facts. No join may be under way.
func (w *Writer) unite(a, b uint32) bool {
	t := w.Table
	if t.United(a, b) {
		return false
	}
	blocks := t.Index(ByLeader)
	members := func(of uint32) (leader uint32, group uint32) {
		if leader = t.Leader(of); leader == vec.None {
			leader = of
			w.PutKey([]uint32{of, of})
		}
		return leader, blocks.Groups.Find([]uint32{leader})
	}
	winner, large := members(a)
	loser, small := members(b)
	if winner == loser {
		return true
	}
	if blocks.Len(small) > blocks.Len(large) {
		winner, loser, small = loser, winner, large
	}
	var buffer keyBuffer
	for _, member := range blocks.Set(small).AppendTo(buffer[:0]) {
		// Adding first keeps the member's group, which may be waiting, alive.
		w.PutKey([]uint32{member, winner})
		w.RemoveKey([]uint32{member, loser})
	}
	return true
}
