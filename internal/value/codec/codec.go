// Package codec turns the values of a column into CBOR and back, by reflection. Values that
// are == have the same bytes in every process, so bytes can be compared and hashed in their
// place. docs/services.md specifies the bytes and the names of types; neither can change.
package codec

import (
	"bytes"
	"fmt"
	"reflect"

	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// Codec is for one column. It is immutable, and safe to share.
type Codec struct {
	coder *coder
	name  string
	order poset.Order
	// doubtful says that the type has a value which encodes, but comes back as another.
	doubtful bool
}

// New returns the codec of columns like the given one. The order is nil for a key column.
// Every type has a codec, though it may refuse all values but zero.
func New(like vec.Vec, order poset.Order) *Codec {
	b := builder{coders: map[reflect.Type]*coder{}}
	t := slice(like).Type().Elem()
	c := &Codec{coder: b.coder(t), order: order}
	c.name, c.doubtful = c.coder.describe(nil), b.doubtful
	return c
}

func slice(column vec.Vec) reflect.Value { return reflect.ValueOf(column).Elem().Field(0) }

// Type describes the structure of the values. Codecs with the same Type read each other's bytes.
func (c *Codec) Type() string { return c.name }

// Append appends the bytes of column[i]. If they would not decode to an equal value,
// it returns the cause and a remedy.
func (c *Codec) Append(out []byte, column vec.Vec, i int) (_ []byte, err error) {
	defer catch(&err)
	w := writer{out: out}
	if c.coder.encode(&w, slice(column).Index(i)); c.doubtful {
		back := column.New()
		back.Resize(1)
		c.coder.decode(&reader{in: w.out[len(out):], elsewhere: true}, slice(back).Index(0))
		if c.order == nil && !column.Same(uint32(i), back, 0) || c.order != nil && !poset.Equal(c.order, column, uint32(i), back, 0) {
			refuse("this %T would come back as another value; hold what a pointer points to and not the pointer, "+
				"store a time.Time as t.UTC(), and have a type's Unmarshal method restore every field", column.Box(i))
		}
	}
	return w.out, nil
}

// Decoder is the state of decoding, kept so that a value costs no allocation but its own. The zero Decoder is ready.
type Decoder struct{ reader }

// Decode sets column[i] from the start of in, and returns the rest. The value shares no memory with in.
func (d *Decoder) Decode(c *Codec, in []byte, column vec.Vec, i int) (rest []byte, err error) {
	defer catch(&err)
	d.reader = reader{in: in}
	r, v := &d.reader, slice(column).Index(i)
	if c.coder.decode(r, v); c.doubtful && c.order == nil {
		var again writer
		if c.coder.encode(&again, v); !bytes.Equal(again.out, in[:len(in)-len(r.in)]) {
			refuse("this %s no longer marshals to the bytes that it was read from; have its Marshal method write what it used to", v.Type())
		}
	}
	return r.in, nil
}

// refusal is the panic that unwinds a coder.
type refusal struct{ error }

func refuse(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

// catch also takes the panics of users' methods and orders.
func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case refusal:
		*err = cause.error
	default:
		*err = fmt.Errorf("a method or the order of the value panicked: %v", cause)
	}
}
