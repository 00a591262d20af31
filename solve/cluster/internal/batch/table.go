package batch

import (
	"encoding/binary"
	"math/bits"

	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
)

const (
	// leastSet is the size from which a set is shorter than its facts as rows.
	leastSet = 4
	// setBytes of sets share the values of their members.
	setBytes = 2 << 20
)

// SendTable adds the facts of a table to a shard's section. Sets go as they are stored, so a dense
// relation costs a few bits for each fact, and next to no work.
func (w *Writer) SendTable(f Facts, t *store.Table) (err error) {
	sender := tableSender{w, f, store.Batch{Keys: make([][]uint32, t.Keys), Values: f.Schema.NewRows().Columns[t.Keys:]}}
	if t.Kind == store.Plain && len(t.Primary.Rest) == 1 {
		return sender.sendGroups(t.Primary)
	}
	t.Each(func(f store.Fact) bool {
		err = sender.add(f)
		return err == nil
	})
	if err != nil {
		return err
	}
	return sender.sendRows()
}

type tableSender struct {
	*Writer
	Facts
	waiting store.Batch
}

func (t *tableSender) add(f store.Fact) error {
	b := &t.waiting
	for c, id := range f.Key {
		b.Keys[c] = append(b.Keys[c][:b.N], id)
	}
	for c, column := range f.Values {
		b.Values[c].Put(uint32(b.N), column, f.At)
	}
	if b.N++; b.N < frameRows {
		return nil
	}
	return t.sendRows()
}

func (t *tableSender) sendRows() error {
	defer func() { t.waiting.N = 0 }()
	return t.sendIDs(t.Facts, &t.waiting)
}

// sets is a frame of sets in the making.
type sets struct {
	n, facts int
	prefixes [][]uint32
	members  []uint64 // a bitmap of all
	encoded  []byte
}

func (t *tableSender) sendGroups(x *store.Index) (err error) {
	column, key, prefix := x.Rest[0], make([]uint32, len(t.Values)), make([]uint32, len(x.Prefix))
	frame := sets{prefixes: make([][]uint32, len(prefix)), members: make([]uint64, (t.Values[column].Len()+63)/64)}
	var few []uint32
	for g := uint32(0); int(g) < x.Groups.Cap() && err == nil; g++ {
		if !x.Groups.Live(g) {
			continue
		}
		x.Groups.Tuple(g, prefix)
		if set := x.Set(g); set.N >= leastSet {
			if frame.add(prefix, set); len(frame.encoded) >= setBytes || frame.n == 16*frameRows {
				err = t.sendSets(x, &frame)
			}
			continue
		}
		for i, c := range x.Prefix {
			key[c] = prefix[i]
		}
		few = x.Set(g).AppendTo(few[:0])
		for i := 0; i < len(few) && err == nil; i++ {
			key[column] = few[i]
			err = t.add(store.Fact{Key: key})
		}
	}
	if err == nil && frame.n > 0 {
		err = t.sendSets(x, &frame)
	}
	if err != nil {
		return err
	}
	return t.sendRows()
}

func (s *sets) add(prefix []uint32, set ids.Set) {
	s.n, s.facts = s.n+1, s.facts+set.N
	for i, id := range prefix {
		s.prefixes[i] = append(s.prefixes[i], id)
	}
	if set.Bits == nil {
		s.encoded = appendNumbers(s.encoded, 2*len(set.IDs))
		for _, id := range set.IDs {
			s.encoded = binary.AppendUvarint(s.encoded, uint64(id))
			s.members[id/64] |= 1 << (id % 64)
		}
		return
	}
	words := set.Bits[:min(len(set.Bits), len(s.members))]
	s.encoded = appendNumbers(s.encoded, 2*len(words)+1)
	for i, word := range words {
		s.encoded = binary.LittleEndian.AppendUint64(s.encoded, word)
		s.members[i] |= word
	}
}

func (t *tableSender) sendSets(x *store.Index, frame *sets) (err error) {
	members := appendMembers(nil, 0, frame.members...)
	out, last := appendNumbers(t.sections[t.Shard], t.Label, 1+x.Rest[0], frame.n, len(members)), uint32(0)
	for _, id := range members {
		out, last = binary.AppendUvarint(out, uint64(id-last)), id
	}
	if out, err = t.appendValues(out, t.Facts, x.Rest[0], members); err != nil {
		return err
	}
	for i, c := range x.Prefix {
		if out, err = t.appendValues(out, t.Facts, c, frame.prefixes[i]); err != nil {
			return err
		}
		frame.prefixes[i] = frame.prefixes[i][:0]
	}
	out, facts := append(out, frame.encoded...), frame.facts
	clear(frame.members)
	frame.n, frame.facts, frame.encoded = 0, 0, frame.encoded[:0]
	return t.grew(t.Shard, out, facts)
}

// appendMembers appends the ids in the words of a bitmap, of which the first has the given number.
func appendMembers(list []uint32, first int, words ...uint64) []uint32 {
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			list = append(list, uint32(64*(first+i)+bits.TrailingZeros64(word)))
		}
	}
	return list
}
