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
}

// Writer returns a writer of the table and its log.
func (r *Relation) Writer() Writer { return Writer{Table: r.Table, Log: r.Log} }

// Insert adds a fact to Base.
func (r *Relation) Insert(f Fact) {
	if r.Base == nil {
		shape := *r.Table.Shape
		if shape.Equivalence = false; len(shape.Orders) > 0 {
			shape.Kind = Bag
		}
		r.Base = New(&shape, 1)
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

// EachInserted visits the inserted facts that have the key, or all if that is nil.
func (r *Relation) EachInserted(key []uint32, visit func(Fact)) {
	if r.Base != nil {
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
	for _, x := range r.Table.secondary {
		next.Index(x.Mask)
	}
	r.Table = next
	r.Log.append(difference)
}

// Clone returns an independent copy, without a log.
func (r *Relation) Clone() Relation {
	c := Relation{Table: r.Table.Clone(), Retracted: r.Retracted.Clone()}
	if r.Base != nil {
		c.Base = r.Base.Clone()
	}
	return c
}

// Bytes is the memory of the facts and their indexes.
func (r *Relation) Bytes() int {
	if r.Base != nil {
		return r.Table.Bytes() + r.Base.Bytes()
	}
	return r.Table.Bytes()
}
