package codec

import (
	"fmt"
	"math"
	"reflect"
	"slices"
)

// coder is for one Go type. The values that it is given are addressable.
type coder struct {
	encode func(*writer, reflect.Value)
	decode func(*reader, reflect.Value)
	// name is a format with a %s for each of the parts.
	name  string
	parts []*coder
}

// describe names the type. One that contains itself is called ^n there, for the nth type outwards.
func (c *coder) describe(within []*coder) string {
	if i := slices.Index(within, c); i >= 0 {
		return fmt.Sprint("^", len(within)-i)
	}
	names := make([]any, len(c.parts))
	for i, part := range c.parts {
		names[i] = part.describe(append(within, c))
	}
	return fmt.Sprintf(c.name, names...)
}

type builder struct {
	coders   map[reflect.Type]*coder
	doubtful bool
}

// coder may return one that is still to be filled in, if t contains itself.
func (b *builder) coder(t reflect.Type) *coder {
	c := b.coders[t]
	if c == nil {
		c = new(coder)
		b.coders[t] = c
		*c = b.build(t)
	}
	return c
}

func (b *builder) build(t reflect.Type) coder {
	switch t.Kind() {
	case reflect.Struct:
		return b.structure(t)
	case reflect.Array:
		return b.array(t)
	case reflect.Slice:
		return nullable(b.slice(t))
	case reflect.Map:
		return nullable(b.dictionary(t))
	case reflect.Pointer:
		return nullable(b.pointer(t))
	case reflect.Interface:
		return nullable(dynamic(t))
	case reflect.Chan, reflect.Func, reflect.UnsafePointer:
		return nullable(coder{
			name:   "nil",
			encode: func(*writer, reflect.Value) { refuse("a %s means nothing to another process; store a name for it", t) },
			decode: func(*reader, reflect.Value) { expect(false) },
		})
	default:
		return scalar(t)
	}
}

func scalar(t reflect.Type) coder {
	switch zero := reflect.Zero(t); {
	case zero.CanInt():
		return coder{name: integerName(t), encode: encodeInt, decode: decodeInt}
	case zero.CanUint():
		return coder{name: integerName(t), encode: func(w *writer, v reflect.Value) { w.head(unsigned, v.Uint()) }, decode: decodeUint}
	case zero.CanFloat():
		return coder{
			name:   t.Kind().String(),
			encode: func(w *writer, v reflect.Value) { w.float(v.Float(), t.Bits()) },
			decode: func(r *reader, v reflect.Value) { v.SetFloat(r.float(t.Bits())) },
		}
	case zero.CanComplex():
		return coder{name: t.Kind().String(), encode: encodeComplex, decode: decodeComplex}
	case t.Kind() == reflect.Bool:
		return coder{name: "bool", encode: encodeBool, decode: decodeBool}
	default:
		return coder{
			name:   "string",
			encode: func(w *writer, v reflect.Value) { w.string(v.String()) },
			decode: func(r *reader, v reflect.Value) { v.SetString(string(r.bytes())) },
		}
	}
}

// integerName is the same on every platform.
func integerName(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Int:
		return "int64"
	case reflect.Uint, reflect.Uintptr:
		return "uint64"
	default:
		return t.Kind().String()
	}
}

func encodeInt(w *writer, v reflect.Value) {
	if n := v.Int(); n < 0 {
		w.head(negative, uint64(^n))
	} else {
		w.head(unsigned, uint64(n))
	}
}

func decodeInt(r *reader, v reflect.Value) {
	major, magnitude := r.head()
	expect(major <= negative && magnitude <= math.MaxInt64)
	n := int64(magnitude)
	if major == negative {
		n = ^n
	}
	if v.OverflowInt(n) {
		refuse("%d does not fit %s; use a wider type", n, v.Type())
	}
	v.SetInt(n)
}

func decodeUint(r *reader, v reflect.Value) {
	major, n := r.head()
	if expect(major == unsigned); v.OverflowUint(n) {
		refuse("%d does not fit %s; use a wider type", n, v.Type())
	}
	v.SetUint(n)
}

func encodeComplex(w *writer, v reflect.Value) {
	w.head(array, 2)
	w.float(real(v.Complex()), v.Type().Bits()/2)
	w.float(imag(v.Complex()), v.Type().Bits()/2)
}

func decodeComplex(r *reader, v reflect.Value) {
	expect(r.length(array) == 2)
	v.SetComplex(complex(r.float(v.Type().Bits()/2), r.float(v.Type().Bits()/2)))
}

func encodeBool(w *writer, v reflect.Value) {
	if v.Bool() {
		w.byte(yes)
	} else {
		w.byte(no)
	}
}

func decodeBool(r *reader, v reflect.Value) {
	v.SetBool(r.skip(yes))
	expect(v.Bool() || r.skip(no))
}
