package store

// Relation is what a solver stores for one relation.
type Relation struct {
	// Table is what users read.
	Table *Table
	// Log has the changes to Table. It is nil until a stratum or a user may have seen the table.
	Log *Log
	// Base keeps the facts just as they were inserted. It is nil if there never were
	// any, or if Table holds exactly those.
	Base *Table
	// Retracted is what has left Base since the relation was last solved.
	Retracted Rows
	// Ranks is nil until removals from a recursion have needed them.
	Ranks *Ranks
}

// Writer returns a writer of the table, its log and its ranks.
func (r *Relation) Writer() Writer { return Writer{Table: r.Table, Log: r.Log, Ranks: r.Ranks} }

// Insert adds a fact to Base.
func (r *Relation) Insert(f Fact) {
	if r.Base == nil {
		shape := *r.Table.Shape
		if shape.Equivalence = false; len(shape.Orders) > 0 {
			shape.Kind = Bag
		}
		r.Base = New(&shape)
	}
	(&Writer{Table: r.Base}).Put(f)
}

// Retract moves a fact from Base to Retracted, and reports whether it was there.
func (r *Relation) Retract(f Fact) bool {
	if r.Base == nil || !(&Writer{Table: r.Base}).Remove(f) {
		return false
	}
	r.Retracted.Add(f)
	return true
}

// BaseKeys counts the keys of Base.
func (r *Relation) BaseKeys() int {
	switch {
	case r.Base == nil:
		return 0
	case r.Base.Kind == Plain:
		return r.Base.Len()
	default:
		return r.Base.Numbers.Len()
	}
}

// EachBaseKey visits each key of Base once.
func (r *Relation) EachBaseKey(visit func(Fact) bool) {
	if r.Base != nil {
		r.Base.eachKey(func(key []uint32) bool { return visit(Fact{Key: key}) })
	}
}

// EachInserted visits the inserted facts whose key begins with the given one, or all if that is nil. It may leave
// out those that another implies.
func (r *Relation) EachInserted(key []uint32, visit func(Fact)) {
	if r.Base != nil && (key == nil || !r.Base.visitBest(key, visit)) {
		r.Base.Match(All(len(key)), key, func(f Fact) bool { visit(f); return true })
	}
}

// Difference returns the change that leads from Table to another, if the log needs it.
// It calls users' orders, and changes nothing.
func (r *Relation) Difference(next *Table) Change {
	if r.Log == nil {
		return Change{}
	}
	return next.ChangeFrom(r.Table)
}

// Replace makes next the relation's table, with the indexes of the last.
func (r *Relation) Replace(next *Table, difference Change) {
	next.IndexLike(r.Table)
	r.Table = next
	r.Log.append(difference)
}

// Undo moves the table back to before a net change, and tells no one. It returns the ranks
// that [Relation.Redo] needs.
func (r *Relation) Undo(c *Change) (ranks []Rank) {
	for i := 0; r.Ranks != nil && i < c.Plus.N; i++ {
		rank, _ := r.Ranks.Of(c.Plus.Fact(i).Key)
		ranks = append(ranks, rank)
	}
	r.exchange(&Writer{Table: r.Table, Ranks: r.Ranks}, &c.Plus, &c.Minus)
	return ranks
}

// Redo moves the table forward again.
func (r *Relation) Redo(c *Change, ranks []Rank) {
	r.exchange(&Writer{Table: r.Table}, &c.Minus, &c.Plus)
	for i, rank := range ranks {
		r.Ranks.set(c.Plus.Fact(i).Key, rank)
	}
}

func (r *Relation) exchange(remover *Writer, out, in *Rows) {
	w, moves := Writer{Table: r.Table}, r.Table.Moves
	for f := range out.Each {
		remover.Remove(f)
	}
	for f := range in.Each {
		w.add(f)
	}
	// Only the change's own facts have moved, and it has counted those.
	r.Table.Moves = moves
}

// Clone returns an independent copy, without a log or ranks.
func (r *Relation) Clone() Relation {
	c := Relation{Table: r.Table.Clone(), Retracted: r.Retracted.Clone()}
	if r.Base != nil {
		c.Base = r.Base.Clone()
	}
	return c
}

// Bytes is the memory of the facts, their indexes and their edit state.
func (r *Relation) Bytes() int {
	n := r.Table.Bytes() + r.Log.Bytes()
	if r.Base != nil {
		n += r.Base.Bytes() + r.Base.chains.index.bytes()
	}
	if r.Ranks != nil {
		n += r.Ranks.Bytes()
	}
	return n
}
