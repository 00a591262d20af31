// Package batch moves facts through a bucket, in blobs of a bounded size.
//
// A blob has a section for each shard, and begins with a table of them. An entry of the table
// is 24 bytes, big-endian: the section's offset and length in 8 each, its CRC-32C, and the CRC-32C
// of the blob's key, the shard's number and those 20 bytes. A section is a run of frames:
//
//	rows: label, 0, n, and for each column either 0 and n values, or m, m values and n places among those
//	sets: label, 1 + the set's column, n, m, m steps between ascending ids, the m values of those ids,
//	      n values of each other column in turn, and n sets of ids
//	set:  2k and k ids, or 2k+1 and a bitmap of k little-endian words
//
// Values are in the bytes of package codec, and the other numbers are uvarints. A label says what
// the facts are of.
package batch

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/codec"
	"github.com/fpop/fpop/internal/value/vec"
)

// Schema is the columns of a relation as they are sent: the keys, and then the ordered ones.
type Schema struct {
	Decl *ir.Relation
	// Declared is the position of each in the declaration.
	Declared []int
	codecs   []*codec.Codec
	// short marks the columns of integers, which are about as short as a reference to them.
	short []bool
}

// NewSchema returns the schema of a relation.
func NewSchema(decl *ir.Relation) *Schema {
	s := &Schema{decl, make([]int, len(decl.Columns)), make([]*codec.Codec, len(decl.Columns)), make([]bool, len(decl.Columns))}
	for position, column := range decl.Columns {
		c := column.Place
		if !column.IsKey() {
			c += decl.Keys
		}
		s.Declared[c], s.codecs[c] = position, codec.New(column.Type, column.Order)
		s.short[c] = strings.HasPrefix(strings.TrimPrefix(s.codecs[c].Type(), "u"), "int")
	}
	return s
}

// Rows is N facts, with the columns of a schema.
type Rows struct {
	N       int
	Columns []vec.Vec
}

// NewRows returns no rows.
func (s *Schema) NewRows() *Rows {
	rows := &Rows{Columns: make([]vec.Vec, len(s.Declared))}
	for c, position := range s.Declared {
		rows.Columns[c] = s.Decl.Columns[position].Type.New()
	}
	return rows
}

// Resize sets the number of rows.
func (r *Rows) Resize(n int) {
	r.N = n
	for _, column := range r.Columns {
		column.Resize(n)
	}
}

// RefuseNaN returns an error if the rows have a value that no shard would store.
func (s *Schema) RefuseNaN(rows *Rows) error {
	var all []uint32
	for c, values := range rows.Columns {
		if s.short[c] {
			continue
		}
		all = vec.Positions(all, rows.N)
		column := &s.Decl.Columns[s.Declared[c]]
		if column.IsKey() && slices.ContainsFunc(all, func(i uint32) bool { return !values.Same(i, values, i) }) || !column.IsKey() && !column.Order.Sound(values, all) {
			return store.NaN(s.Decl.Name)
		}
	}
	return nil
}

// Hash sets hashes[i] from values[i], which is of key column c.
func (s *Schema) Hash(c int, values vec.Vec, hashes []uint32) error {
	if err := s.codecs[c].Hash(values, hashes); err != nil {
		return s.refuse(c, "sent", err)
	}
	return nil
}

// Place sets shards[i] to the shard, out of so many, that holds the facts with values[i] in key column c.
func (s *Schema) Place(c int, values vec.Vec, shards []uint32, of int) error {
	if err := s.Hash(c, values, shards); err != nil {
		return err
	}
	for i, hash := range shards {
		shards[i] = uint32(uint64(hash) * uint64(of) >> 32)
	}
	return nil
}

// Pick returns a visitor that passes on to another the rows which key column c places on one shard. It overwrites the rows.
func (s *Schema) Pick(c, shard, of int, visit func(*Rows) error) func(*Rows) error {
	var shards []uint32
	return func(rows *Rows) error {
		shards = vec.Resize(shards, rows.N)
		if err := s.Place(c, rows.Columns[c], shards, of); err != nil {
			return err
		}
		at := shards[:0]
		for i, to := range shards {
			if int(to) == shard {
				at = append(at, uint32(i))
			}
		}
		for _, column := range rows.Columns {
			column.Gather(column, at)
		}
		rows.N = len(at)
		return visit(rows)
	}
}

func (s *Schema) encode(out []byte, c int, values vec.Vec, from, to int) ([]byte, error) {
	out, err := s.codecs[c].AppendRange(out, values, from, to)
	if err != nil {
		return nil, s.refuse(c, "sent", err)
	}
	return out, nil
}

func (s *Schema) refuse(c int, done string, cause error) error {
	err := fault.New(fault.ErrInvalid, "the value in column %d cannot be %s: %w", s.Declared[c]+1, done, cause)
	return &fault.Error{Relation: s.Decl.Name, Err: fault.In(s.Decl.Name, err)}
}
