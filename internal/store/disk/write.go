package disk

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"go.etcd.io/bbolt"
)

// Batch is the changes of one transaction. Of several to one fact, the last holds.
type Batch struct {
	headers map[Relation][]byte
	changes []change
}

type change struct {
	Record
	order   int
	removes bool
}

// Begin gives the header of a relation, and about how many changes to it will follow.
func (b *Batch) Begin(r Relation, header []byte, changes int) {
	b.changes = slices.Grow(b.changes, changes)
	if b.headers == nil {
		b.headers = map[Relation][]byte{}
	}
	b.headers[r] = header
}

// Put adds a fact.
func (b *Batch) Put(r Record) { b.changes = append(b.changes, change{r, len(b.changes), false}) }

// Delete removes a fact, if it is there.
func (b *Batch) Delete(r Record) { b.changes = append(b.changes, change{r, len(b.changes), true}) }

// Write makes all of the batch durable, or none of it.
func (f *File) Write(b *Batch) error {
	if f.broken != nil || len(b.changes) == 0 {
		return f.broken
	}
	tx, err := f.db.Begin(true)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	f.db.AllocSize = growth(tx.Size())
	w, id := writer{summary: f.summary}, tx.ID()
	if err := w.apply(tx, b); err != nil || !w.changed {
		return err
	}
	if err := tx.Commit(); err != nil {
		if !f.before(id) {
			f.broken = fmt.Errorf("the disk failed at the last step of a commit, which it may or may not hold; close the file and open it again: %w", err)
		}
		return cmp.Or(f.broken, fmt.Errorf("nothing was committed; check that the disk has room: %w", err))
	}
	f.summary = w.summary
	return nil
}

// growth is how much room to add when a file of the given size is full. Each time costs a sync.
func growth(size int64) int { return int(min(max(size/8, 16<<10), 16<<20)) }

// before reports whether the file is known not to have the given transaction.
func (f *File) before(id int) (yes bool) {
	_ = f.db.View(func(tx *bbolt.Tx) error {
		yes = tx.ID() < id
		return nil
	})
	return yes
}

// writer keeps the summary in step with the records.
type writer struct {
	summary
	changed bool
}

func (w *writer) apply(tx *bbolt.Tx, b *Batch) error {
	// bbolt splits pages only at the end, so any other order takes quadratic time.
	slices.SortFunc(b.changes, func(x, y change) int {
		if c := bytes.Compare(x.key, y.key); c != 0 {
			return c
		}
		return x.order - y.order
	})
	facts := tx.Bucket(factsBucket)
	const manyChanges = 1024
	if len(b.changes) >= manyChanges {
		facts.FillPercent = 0.9 // a load need not leave half of each page for what comes next
	}
	c := facts.Cursor()
	for i, next := range b.changes {
		if i+1 == len(b.changes) || !bytes.Equal(next.key, b.changes[i+1].key) {
			if err := w.set(c, next.Record, !next.removes); err != nil {
				return err
			}
		}
	}
	for r, header := range b.headers {
		first, _ := c.Seek(r.prefix())
		if err := w.set(tx.Bucket(relationsBucket).Cursor(), Record{r.prefix(), header}, bytes.HasPrefix(first, r.prefix())); err != nil {
			return err
		}
	}
	w.commits++
	return tx.Bucket(headBucket).Put(summaryKey, w.bytes())
}

// set makes a record present or absent.
func (w *writer) set(c *bbolt.Cursor, r Record, present bool) error {
	key, value := c.Seek(r.key)
	if bytes.Equal(key, r.key) == present {
		return nil
	}
	if w.changed = true; present {
		w.add(r.key, r.value)
		return c.Bucket().Put(r.key, r.value)
	}
	w.remove(key, value)
	return c.Bucket().Delete(r.key)
}
