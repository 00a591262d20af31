package store

import (
	"slices"

	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Rows is a list of facts of one table.
type Rows struct {
	N      int
	Keys   []uint32 // end to end
	Values []vec.Vec
}

// Add appends a fact.
func (r *Rows) Add(f Fact) {
	if len(r.Values) < len(f.Values) {
		r.Values = newColumns(f.Values)
	}
	for c, column := range f.Values {
		r.Values[c].Put(uint32(r.N), column, f.At)
	}
	r.Keys = vec.Resize(r.Keys, len(r.Keys)+len(f.Key))
	copy(r.Keys[len(r.Keys)-len(f.Key):], f.Key)
	r.N++
}

// Fact returns fact i.
func (r *Rows) Fact(i int) Fact {
	width := len(r.Keys) / r.N
	return Fact{r.Keys[i*width:][:width:width], r.Values, uint32(i)}
}

// Each visits every fact.
func (r *Rows) Each(visit func(Fact) bool) {
	for i := 0; i < r.N && visit(r.Fact(i)); i++ {
	}
}

// From returns the facts from position i on, sharing their keys.
func (r *Rows) From(i int) Rows {
	if i == 0 {
		return *r
	}
	tail := Rows{N: r.N - i, Keys: r.Keys[len(r.Keys)/r.N*i:], Values: newColumns(r.Values)}
	for c, column := range r.Values {
		tail.Values[c].Append(column, i, r.N)
	}
	return tail
}

// Clone returns an independent copy.
func (r *Rows) Clone() Rows { return Rows{r.N, slices.Clone(r.Keys), cloneColumns(r.Values)} }

func (r *Rows) truncate(n int) {
	if r.N > n {
		r.Keys, r.N = r.Keys[:len(r.Keys)/r.N*n], n
	}
}

// Clear empties the list, keeping its memory only if that is small.
func (r *Rows) Clear() {
	if r.N > 1<<12 {
		*r = Rows{}
	}
	r.truncate(0)
}

// Log is the facts that came and went since the last finished Solve. An
// improvement is both. The order does not matter: see [Table.Net].
type Log struct {
	Plus, Minus Rows
	read        Cursor // the furthest that any reader has got
}

// Cursor is a place in a log.
type Cursor struct{ Plus, Minus int }

// End returns the place after the last entry, and keeps it valid.
func (l *Log) End() Cursor {
	l.read = Cursor{l.Plus.N, l.Minus.N}
	return l.read
}

// Empty reports whether there are no entries.
func (l *Log) Empty() bool { return l.Plus.N+l.Minus.N == 0 }

// Clear removes every entry.
func (l *Log) Clear() {
	l.Plus.Clear()
	l.Minus.Clear()
	l.read = Cursor{}
}

// Clone returns an independent copy.
func (l *Log) Clone() Log { return Log{l.Plus.Clone(), l.Minus.Clone(), l.read} }

// Net returns what the entries of l after a cursor come to, once facts that
// both came and went have cancelled out. The result may share l's memory.
func (s *Shape) Net(l *Log, after Cursor) Log {
	plus, minus := l.Plus.From(after.Plus), l.Minus.From(after.Minus)
	if plus.N == 0 || minus.N == 0 {
		return Log{Plus: plus, Minus: minus}
	}
	// The removals of each key, oldest first: that is the order in which the
	// additions of a value that keeps improving meet theirs.
	keys, next, first := ids.NewKeys(s.Keys, ids.Auto), make([]uint32, minus.N), []uint32(nil)
	for i := minus.N - 1; i >= 0; i-- {
		n, fresh := keys.Add(minus.Fact(i).Key)
		if fresh {
			first = append(first, vec.None)
		}
		next[i], first[n] = first[n], uint32(i)
	}
	var net Log
	for f := range plus.Each {
		link := new(vec.None)
		if n := keys.Find(f.Key); n != vec.None {
			link = &first[n]
		}
		for *link != vec.None && !s.Equal(f, minus.Fact(int(*link))) {
			link = &next[*link]
		}
		if *link == vec.None {
			net.Plus.Add(f)
		} else {
			*link = next[*link]
		}
	}
	for _, i := range first {
		for ; i != vec.None; i = next[i] {
			net.Minus.Add(minus.Fact(int(i)))
		}
	}
	return net
}

// CompactLog nets the unread end of the log once it is much longer than the
// table, as it becomes when values keep improving or facts come and go.
func (t *Table) CompactLog() {
	l := &t.Log
	if l.Plus.N-l.read.Plus < 2*t.size+1024 {
		return
	}
	net := t.Net(l, l.read)
	l.Plus.truncate(l.read.Plus)
	l.Minus.truncate(l.read.Minus)
	l.Append(&net)
}

// Append adds the entries of more, whose memory it may keep.
func (l *Log) Append(more *Log) {
	if l.Empty() {
		l.Plus, l.Minus = more.Plus, more.Minus
		return
	}
	for f := range more.Plus.Each {
		l.Plus.Add(f)
	}
	for f := range more.Minus.Each {
		l.Minus.Add(f)
	}
}

// Exchange takes out some facts and puts in others without logging or queueing.
// With the two halves of a net log it moves the table back or forward in time.
func (t *Table) Exchange(out, in *Rows) {
	logging, queueing := t.Logging, t.Queueing
	t.Logging, t.Queueing = false, false
	defer func() { t.Logging, t.Queueing = logging, queueing }()
	for f := range out.Each {
		t.Remove(f)
	}
	for f := range in.Each {
		// Its past went with the row.
		row := t.Restore(f)
		t.History.replace(row, row)
	}
}

// ChangeFrom returns how the table differs from an earlier state of it. It calls tick for each step.
func (t *Table) ChangeFrom(old *Table, tick func()) Log {
	return Log{Plus: *t.without(old, tick), Minus: *old.without(t, tick)}
}

// without returns the facts that other does not hold.
func (t *Table) without(other *Table, tick func()) *Rows {
	var rows Rows
	if !t.Sharded() {
		for f := range t.Each {
			if tick(); !other.Holds(f) {
				rows.Add(f)
			}
		}
		return &rows
	}
	var scratch ids.Scratch
	key := make([]uint32, t.Keys)
	for _, g := range t.Tasks(nil) {
		tick()
		t.Primary.prefixOf(g, key)
		missing := t.Primary.Set(g)
		if same := other.Primary.Group(key); same != vec.None {
			missing = other.Primary.Missing(same, missing, &scratch)
		}
		t.Primary.eachOf(missing, key, func() bool { tick(); rows.Add(Fact{Key: key}); return true })
	}
	return &rows
}
