package store

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Clock gives out the ranks of one recursion. It stops at its greatest value, and facts of
// equal rank are not known to be in any order.
type Clock uint32

func (c *Clock) tick() uint32 {
	if *c < math.MaxUint32 {
		*c++
	}
	return uint32(*c)
}

// Rank is when a key was first stored with a value that a rule read, and when it last changed.
// A fact whose premises all last changed before it was first stored cannot rest on itself.
type Rank struct{ First, Last uint32 }

// Ranks keeps the rank of each key of a table in a recursion.
type Ranks struct {
	Clock *Clock
	table *Table
	// sets has them for a plain table whose buckets hold single ids. For any other table they
	// are by number: the table's own, or for a plain one that of keys.
	sets     ids.Labels
	keys     ids.Keys
	numbered []Rank
	inWave   []bool // by number: a rule has run on the key
	scratch  ids.Scratch
}

// NewRanks returns the ranks of an empty table.
func NewRanks(t *Table, clock *Clock) *Ranks {
	return &Ranks{Clock: clock, table: t, sets: ids.NewLabels(), keys: ids.NewKeys(t.Keys, ids.Auto)}
}

// Of returns the rank of a key, and whether it is stored.
func (r *Ranks) Of(key []uint32) (Rank, bool) {
	t, number := r.table, vec.None
	switch {
	case t.HoldsSets():
		if g := t.Primary.Group(key); g != vec.None {
			rank := r.sets.Get(g, key[t.Primary.Rest[0]])
			return Rank{rank, rank}, rank != 0
		}
	case t.Kind == Plain:
		number = r.keys.Find(key)
	default:
		number = t.Numbers.Find(key)
	}
	if number == vec.None {
		return Rank{}, false
	}
	return r.numbered[number], true
}

// RankedSet is the ranks of one set of a table whose buckets hold single ids.
type RankedSet struct {
	labels *ids.Labels
	group  uint32
}

// Set returns the ranks of the set that a key belongs in, which need not exist.
func (r *Ranks) Set(key []uint32) RankedSet { return RankedSet{&r.sets, r.table.Primary.Group(key)} }

// Of returns the rank of an id, or 0 if the set lacks it.
func (s RankedSet) Of(id uint32) uint32 { return s.labels.Get(s.group, id) }

// set ranks a key that has none.
func (r *Ranks) set(key []uint32, rank Rank) {
	var number uint32
	switch t := r.table; {
	case t.HoldsSets():
		r.sets.Add(t.Primary.Group(key), ids.Set{IDs: key[t.Primary.Rest[0]:][:1], N: 1}, rank.First)
		return
	case t.Kind == Plain:
		number, _ = r.keys.Add(key[:t.Keys])
	default:
		number = t.Numbers.Find(key)
	}
	r.added(number, rank.First)
	r.numbered[number] = rank
}

// removingKey comes before a fact leaves a plain table.
func (r *Ranks) removingKey(key []uint32) {
	if t := r.table; !t.HoldsSets() {
		r.keys.Remove(r.keys.Find(key))
	} else {
		r.sets.Remove(t.Primary.Group(key), key[t.Primary.Rest[0]])
	}
}

func (r *Ranks) added(number, now uint32) {
	if int(number) >= len(r.numbered) {
		r.numbered, r.inWave = vec.Resize(r.numbered, int(number)+1), vec.Resize(r.inWave, int(number)+1)
	}
	r.numbered[number], r.inWave[number] = Rank{now, now}, false
}

// improved ranks a key whose value has risen. If no rule can have read the old one, the new
// counts as the first: see [Writer.UnreadFrom].
func (r *Ranks) improved(number, now, unreadFrom uint32) {
	rank := &r.numbered[number]
	if rank.Last = now; unreadFrom != 0 && rank.First >= unreadFrom && !r.inWave[number] {
		rank.First = now
	}
}

// RankWave ranks the sets that have just been taken from a delta, but for the ids that have a rank.
func (r *Ranks) RankWave(d *Delta, groups []uint32) {
	now := r.Clock.tick()
	for i, g := range groups {
		r.sets.Add(g, r.sets.Missing(g, d.Wave.Set(uint32(i)), &r.scratch), now)
	}
}

// InWave notes that rules are about to read some rows of a table that is not plain.
func (r *Ranks) InWave(rows []uint32) {
	for _, row := range rows {
		if number := r.table.Number(row); number != vec.None {
			r.inWave[number] = true
		}
	}
}

// Clone returns a copy for copies of the table and the clock.
func (r *Ranks) Clone(t *Table, clock *Clock) *Ranks {
	return &Ranks{clock, t, r.sets.Clone(), r.keys.Clone(), slices.Clone(r.numbered), slices.Clone(r.inWave), ids.Scratch{}}
}

// Bytes is the memory in use.
func (r *Ranks) Bytes() int {
	return r.sets.Bytes() + r.keys.Bytes() + 8*cap(r.numbered) + cap(r.inWave)
}
