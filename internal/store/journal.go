package store

import "github.com/fpop/fpop/internal/value/vec"

// Journal lists the keys that have lately entered or left a table's indexes, so that what is
// derived from the table can catch up when it is next used. It takes the place of an index on
// all key columns, and so hears of every write.
type Journal struct {
	table *Table
	// events has for each a key, its number, and 1 if it entered. The first is at position start.
	events []uint32
	start  int
}

// Journal returns the table's journal, and begins one if there is none.
func (t *Table) Journal() *Journal { return t.Index(All(t.Keys)).journal }

func (j *Journal) stride() int { return j.table.Keys + 2 }

// End is the position of the next event.
func (j *Journal) End() int { return j.start + len(j.events)/j.stride() }

// Reaches reports whether the events from a position on are still known. If not, there
// were so many that beginning again costs little more than catching up.
func (j *Journal) Reaches(position int) bool { return position >= j.start }

// Since visits the events from a position on. Each key is followed by its number.
func (j *Journal) Since(position int, visit func(key []uint32, entered bool)) {
	stride := j.stride()
	for events := j.events[(position-j.start)*stride:]; len(events) > 0; events = events[stride:] {
		visit(events[:stride-1], events[stride-1] == 1)
	}
}

func (j *Journal) note(key []uint32, entered uint32) {
	const least, share = 2048, 8
	t, number := j.table, uint32(0)
	if len(j.events) >= j.stride()*max(least, t.size/share) {
		older := len(j.events) / j.stride() / 2
		j.events, j.start = j.events[:copy(j.events, j.events[older*j.stride():])], j.start+older
	}
	if t.Kind != Plain {
		number = key[t.Keys]
	}
	j.events = vec.Resize(j.events, len(j.events)+j.stride())[:len(j.events)] // doubles where append would not
	j.events = append(append(j.events, key[:t.Keys]...), number, entered)
}

// cut puts every position so far out of reach.
func (j *Journal) cut() { j.events, j.start = nil, j.End()+1 }
