package live

import (
	"context"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/internal/store/disk"
	"github.com/fpop/fpop/internal/value/codec"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// header is what a file says of a relation. Its fields are part of the format.
type header struct {
	Name    string
	Columns []columnHeader
}

type columnHeader struct {
	Ordered bool
	Type    string
}

var headerCodec = codec.New(&vec.Of[header]{}, nil)

func decodeHeader(encoded []byte) (header, error) {
	one := &vec.Of[header]{V: make([]header, 1)}
	if _, err := new(codec.Decoder).Decode(headerCodec, encoded, one, 0); err != nil {
		return header{}, fault.New(ErrDamaged, "the description of a relation cannot be read; restore it from a backup")
	}
	return one.V[0], nil
}

func (h header) String() string {
	texts := make([]string, len(h.Columns))
	for c, column := range h.Columns {
		if texts[c] = column.Type; column.Ordered {
			texts[c] = "ordered " + column.Type
		}
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

// fit returns the table of a relation, if it has the stored columns.
func (h header) fit(decl *ir.Relation, number disk.Relation) (*table, error) {
	t, c := newTable(decl, number), 0
	if slices.Equal(h.Columns, t.header.Columns) {
		return t, nil
	}
	for c < min(len(h.Columns), len(decl.Columns)) && h.Columns[c] == t.header.Columns[c] {
		c++
	}
	return nil, invalid(decl.Name, "column %d has changed: the file has facts of %s, and the declaration is of %s; "+
		"keep the old declaration, and move its facts to a relation of a new name", c+1, h, t.header)
}

// table turns the facts of one relation into bytes and back.
type table struct {
	decl    *ir.Relation
	number  disk.Relation
	header  header
	encoded []byte // the header
	codecs  []*codec.Codec
	// keys and ordered are the positions of the two sorts of column, which are stored in that order.
	keys, ordered []int
	// exact says that values which are equal in their orders have the same bytes.
	exact bool
}

func newTable(decl *ir.Relation, number disk.Relation) *table {
	t := &table{decl: decl, number: number, header: header{decl.Name, []columnHeader{}}, exact: true}
	for c, column := range decl.Columns {
		t.codecs = append(t.codecs, codec.New(column.Type, column.Order))
		t.header.Columns = append(t.header.Columns, columnHeader{!column.IsKey(), t.codecs[c].Type()})
		if column.IsKey() {
			t.keys = append(t.keys, c)
		} else {
			t.ordered, t.exact = append(t.ordered, c), t.exact && column.Order.Traits().Trusted
		}
	}
	t.encoded, _ = headerCodec.Append(nil, vec.One(t.header), 0) // strings and booleans cannot fail
	return t
}

// appendRow appends the bytes of the given columns of row i.
func (t *table) appendRow(out []byte, which []int, columns []vec.Vec, i int) (_ []byte, err error) {
	for _, c := range which {
		if out, err = t.codecs[c].Append(out, columns[c], i); err != nil {
			return nil, invalid(t.decl.Name, "the value in column %d cannot be stored: %w", c+1, err)
		}
	}
	return out, nil
}

// decodeRow adds the fact at the start of in to the edits, as an insert, and returns the rest.
func (t *table) decodeRow(d *codec.Decoder, in []byte, to *engine.Edits) (_ []byte, err error) {
	i := len(to.Retracts)
	for _, which := range [...][]int{t.keys, t.ordered} {
		for _, c := range which {
			to.Columns[c].Resize(i + 1)
			if in, err = d.Decode(t.codecs[c], in, to.Columns[c], i); err != nil {
				return nil, invalid(t.decl.Name, "a stored value of column %d cannot be read: %w", c+1, err)
			}
		}
	}
	to.Retracts = append(to.Retracts, false)
	return in, nil
}

// encode adds the edits to a batch.
func (t *table) encode(e *engine.Edits, file *disk.File, batch *disk.Batch) error {
	batch.Begin(t.number, t.encoded, len(e.Retracts))
	searched, err := t.search(e, file)
	if err != nil {
		return err
	}
	var fact []byte
	for i, retracting := range e.Retracts {
		fact, err = t.appendRow(fact[:0], t.keys, e.Columns, i)
		key, edit := fact, row{columns: e.Columns, at: uint32(i)}
		if err == nil && (t.exact || !retracting) {
			fact, err = t.appendRow(key, t.ordered, e.Columns, i)
		}
		switch {
		case err != nil && retracting: // what cannot be stored is not there
		case err != nil:
			return err
		case !retracting:
			edit.record = disk.NewRecord(t.number, fact, len(key))
			batch.Put(edit.record)
			if rows, ok := searched[string(key)]; ok {
				searched[string(key)] = append(rows, edit)
			}
		case t.exact:
			batch.Delete(disk.NewRecord(t.number, fact, len(key)))
		default:
			searched[string(key)] = slices.DeleteFunc(searched[string(key)], func(held row) bool {
				equal := t.equal(held, edit)
				if equal {
					batch.Delete(held.record)
				}
				return equal
			})
		}
	}
	return nil
}

// row is a fact as values and as a record.
type row struct {
	columns []vec.Vec
	at      uint32
	record  disk.Record
}

func (t *table) equal(a, b row) bool {
	return !slices.ContainsFunc(t.ordered, func(c int) bool {
		return !poset.Equal(t.decl.Columns[c].Order, a.columns[c], a.at, b.columns[c], b.at)
	})
}

// search returns the stored facts under each key that the edits retract from, unless the table is
// exact. A retraction takes back every value that the orders call equal, whatever its bytes.
func (t *table) search(e *engine.Edits, file *disk.File) (map[string][]row, error) {
	if t.exact {
		return nil, nil
	}
	found, decoded, d := map[string][]row{}, engine.NewEdits(t.decl), new(codec.Decoder)
	for i, retracting := range e.Retracts {
		if !retracting {
			continue
		}
		key, unstorable := t.appendRow(nil, t.keys, e.Columns, i)
		if _, seen := found[string(key)]; seen || unstorable != nil {
			continue
		}
		var rows []row
		err := file.Facts(t.number, key, func(fact []byte) error {
			rows = append(rows, row{decoded.Columns, uint32(len(decoded.Retracts)), disk.NewRecord(t.number, fact, len(key))})
			_, err := t.decodeRow(d, fact, decoded)
			return err
		})
		if err != nil {
			return nil, err
		}
		found[string(key)] = rows
	}
	return found, nil
}

// load inserts the stored facts that each visits into a solver. Visit takes the fact at the start of
// some bytes, and returns the rest. Decoding runs a few batches ahead, on a goroutine of its own.
func (t *table) load(ctx context.Context, s *engine.Solver, each func(visit func([]byte) ([]byte, error)) error) (err error) {
	const batchSize, ahead = 2048, 8
	decoded, spare := make(chan *engine.Edits, ahead), make(chan *engine.Edits, ahead)
	for range ahead {
		spare <- engine.NewEdits(t.decl)
	}
	go func() {
		defer close(decoded)
		batch, d := <-spare, new(codec.Decoder)
		err = each(func(in []byte) ([]byte, error) {
			if len(batch.Retracts) == batchSize {
				decoded <- batch
				if batch = <-spare; ctx.Err() != nil {
					return nil, ctx.Err()
				}
			}
			return t.decodeRow(d, in, batch)
		})
		decoded <- batch
	}()
	for batch := range decoded {
		s.Apply(batch)
		batch.Retracts = batch.Retracts[:0]
		spare <- batch
	}
	return err
}
