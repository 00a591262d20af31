package batch

import (
	"encoding/binary"

	"github.com/fpop/fpop/internal/value/codec"
	"github.com/fpop/fpop/internal/value/vec"
)

// decoder turns frames into rows. It trusts them, as they have passed their checksum.
type decoder struct {
	schema func(label int) *Schema
	visit  func(label int, rows *Rows) error
	rows   map[*Schema]*Rows
	in     []byte
	values codec.Decoder
	// places is the position of a value among those of a frame: by row, or in a frame of sets by id.
	places []uint32
}

func (d *decoder) frames(in []byte) (err error) {
	for d.in = in; len(d.in) > 0 && err == nil; {
		label, kind, n := d.number(), d.number(), d.number()
		s := d.schema(label)
		if d.rows[s] == nil {
			d.rows[s] = s.NewRows()
		}
		if kind == 0 {
			err = d.plain(label, s, n)
		} else {
			err = d.sets(label, s, kind-1, n)
		}
	}
	return err
}

func (d *decoder) number() int {
	n, size := binary.Uvarint(d.in)
	d.in = d.in[size:]
	return int(n)
}

func (d *decoder) column(s *Schema, c int, into vec.Vec, n int) (err error) {
	into.Resize(n)
	if d.in, err = d.values.DecodeAll(s.codecs[c], d.in, into); err != nil {
		return s.refuse(c, "received", err)
	}
	return nil
}

func (d *decoder) plain(label int, s *Schema, n int) error {
	rows := d.rows[s]
	rows.N = n
	for c, values := range rows.Columns {
		distinct := d.number()
		if distinct == 0 {
			if err := d.column(s, c, values, n); err != nil {
				return err
			}
			continue
		}
		among := values.New()
		if err := d.column(s, c, among, distinct); err != nil {
			return err
		}
		d.places = vec.Resize(d.places, n)
		for i := range d.places {
			d.places[i] = uint32(d.number())
		}
		values.Gather(among, d.places)
	}
	return d.visit(label, rows)
}

func (d *decoder) sets(label int, s *Schema, column, n int) error {
	members, id := d.number(), 0
	for place := range members {
		id += d.number()
		d.places = vec.Resize(d.places, id+1)
		d.places[id] = uint32(place)
	}
	values := s.NewRows().Columns
	err := d.column(s, column, values[column], members)
	for c := 0; c < len(values) && err == nil; c++ {
		if c != column {
			err = d.column(s, c, values[c], n)
		}
	}
	// Each fact is the number of a set, and a member.
	var groups, elements []uint32
	rows := d.rows[s]
	give := func() error {
		for i, id := range elements {
			elements[i] = d.places[id]
		}
		for c, into := range rows.Columns {
			if c == column {
				into.Gather(values[c], elements)
			} else {
				into.Gather(values[c], groups)
			}
		}
		rows.N, groups, elements = len(groups), groups[:0], elements[:0]
		return d.visit(label, rows)
	}
	for g := 0; g < n && err == nil; g++ {
		head := d.number()
		for i := 0; i < head/2 && err == nil; i++ {
			if head%2 == 0 {
				elements = append(elements, uint32(d.number()))
			} else {
				elements, d.in = appendMembers(elements, i, binary.LittleEndian.Uint64(d.in)), d.in[8:]
			}
			for len(groups) < len(elements) {
				groups = append(groups, uint32(g))
			}
			if len(groups) >= frameRows {
				err = give()
			}
		}
	}
	if err != nil || len(groups) == 0 {
		return err
	}
	return give()
}
