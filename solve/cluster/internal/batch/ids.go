package batch

import (
	"encoding/binary"

	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Facts says where facts that are held as ids are to go, and how to read them.
type Facts struct {
	Shard, Label int
	Schema       *Schema
	// Values has the dictionary of each key column.
	Values []vec.Vec
}

// SendBatch adds some conclusions to a shard's section.
func (w *Writer) SendBatch(f Facts, b *store.Batch) error {
	if b.Sets == nil {
		return w.sendIDs(f, b)
	}
	flat := store.Batch{Keys: make([][]uint32, len(b.Keys))}
	for i, number := range b.Keys[b.SetColumn][:b.N] {
		flat.Keys[b.SetColumn] = b.Sets.Set(number).AppendTo(flat.Keys[b.SetColumn])
		flat.N = len(flat.Keys[b.SetColumn])
		for c := range flat.Keys {
			for len(flat.Keys[c]) < flat.N {
				flat.Keys[c] = append(flat.Keys[c], b.Keys[c][i])
			}
		}
		if flat.N < frameRows && i < b.N-1 {
			continue
		}
		if err := w.sendIDs(f, &flat); err != nil {
			return err
		}
		for c := range flat.Keys {
			flat.Keys[c] = flat.Keys[c][:0]
		}
	}
	return nil
}

// sendIDs writes a batch without sets as frames of rows.
func (w *Writer) sendIDs(f Facts, b *store.Batch) (err error) {
	for from := 0; from < b.N && err == nil; from += frameRows {
		to := min(b.N, from+frameRows)
		out := appendNumbers(w.sections[f.Shard], f.Label, 0, to-from)
		for c := 0; c < len(b.Keys) && err == nil; c++ {
			out, err = w.appendKeys(out, f, c, b.Keys[c][from:to])
		}
		for c := 0; c < len(b.Values) && err == nil; c++ {
			out, err = f.Schema.encode(append(out, 0), len(b.Keys)+c, b.Values[c], from, to)
		}
		if err == nil {
			err = w.grew(f.Shard, out, to-from)
		}
	}
	return err
}

// numbering is the scratch for writing a column of ids.
type numbering struct {
	places        map[uint32]uint32
	distinct, all []uint32
	gathered      map[vec.Vec]vec.Vec // by dictionary
}

// appendKeys writes each value once, unless that would save too little.
func (n *numbering) appendKeys(out []byte, f Facts, c int, ids []uint32) (_ []byte, err error) {
	if f.Schema.short[c] {
		return n.appendValues(append(out, 0), f, c, ids)
	}
	clear(n.places)
	n.distinct, n.all = n.distinct[:0], vec.Resize(n.all, len(ids))
	for i, id := range ids {
		place, seen := n.places[id]
		if !seen {
			place = uint32(len(n.distinct))
			n.places[id], n.distinct = place, append(n.distinct, id)
		}
		n.all[i] = place
	}
	if 4*len(n.distinct) > 3*len(ids) {
		return n.appendValues(append(out, 0), f, c, ids)
	}
	if out, err = n.appendValues(appendNumbers(out, len(n.distinct)), f, c, n.distinct); err != nil {
		return nil, err
	}
	for _, place := range n.all {
		out = binary.AppendUvarint(out, uint64(place))
	}
	return out, nil
}

func (n *numbering) appendValues(out []byte, f Facts, c int, ids []uint32) ([]byte, error) {
	values := n.gathered[f.Values[c]]
	if values == nil {
		values = f.Values[c].New()
		n.gathered[f.Values[c]] = values
	}
	values.Gather(f.Values[c], ids)
	return f.Schema.encode(out, c, values, 0, len(ids))
}
