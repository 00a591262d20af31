package codec

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
)

// nullable adds nil to the values of c. Only through such types can a value contain itself.
func nullable(c coder) coder {
	encode, decode := c.encode, c.decode
	c.encode = func(w *writer, v reflect.Value) {
		if v.IsNil() {
			w.byte(null)
			return
		}
		w.enter()
		encode(w, v)
		w.leave()
	}
	c.decode = func(r *reader, v reflect.Value) {
		if r.skip(null) {
			v.SetZero()
			return
		}
		r.enter()
		decode(r, v)
		r.leave()
	}
	return c
}

func (b *builder) array(t reflect.Type) coder {
	return b.sequence(t, fmt.Sprintf("[%d]%%s", t.Len()), func(_ reflect.Value, n int) { expect(n == t.Len()) })
}

func (b *builder) slice(t reflect.Type) coder {
	return b.sequence(t, "[]%s", func(v reflect.Value, n int) { v.Set(reflect.MakeSlice(t, n, n)) })
}

func (b *builder) sequence(t reflect.Type, name string, resize func(reflect.Value, int)) coder {
	element := b.coder(t.Elem())
	c := coder{name: name, parts: []*coder{element}}
	if t.Elem().Kind() == reflect.Uint8 {
		c.encode = func(w *writer, v reflect.Value) { w.string(string(v.Bytes())) }
		c.decode = func(r *reader, v reflect.Value) {
			content := r.bytes()
			resize(v, len(content))
			copy(v.Bytes(), content)
		}
		return c
	}
	c.encode = func(w *writer, v reflect.Value) {
		w.head(array, uint64(v.Len()))
		for i := range v.Len() {
			element.encode(w, v.Index(i))
		}
	}
	c.decode = func(r *reader, v reflect.Value) {
		resize(v, r.length(array))
		for i := range v.Len() {
			element.decode(r, v.Index(i))
		}
	}
	return c
}

// sorted writes a head and n items in the order of their bytes. Item is called for each in turn.
func (w *writer) sorted(major byte, n int, item func(i int)) {
	w.head(major, uint64(n))
	start, items := len(w.out), make([][]byte, n)
	for i := range items {
		item(i)
		items[i], w.out = bytes.Clone(w.out[start:]), w.out[:start]
	}
	slices.SortFunc(items, bytes.Compare)
	for _, encoded := range items {
		w.out = append(w.out, encoded...)
	}
}

func (b *builder) dictionary(t reflect.Type) coder {
	key, value := b.coder(t.Key()), b.coder(t.Elem())
	return coder{
		name: "map[%s]%s", parts: []*coder{key, value},
		encode: func(w *writer, v reflect.Value) {
			entries := v.MapRange()
			w.sorted(dictionary, v.Len(), func(int) {
				entries.Next()
				key.encode(w, addressable(entries.Key()))
				value.encode(w, addressable(entries.Value()))
			})
		},
		decode: func(r *reader, v reflect.Value) {
			n := r.length(dictionary)
			v.Set(reflect.MakeMapWithSize(t, n))
			for range n {
				v.SetMapIndex(key.decoded(r, t.Key()), value.decoded(r, t.Elem()))
			}
		},
	}
}

func addressable(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

func (c *coder) decoded(r *reader, t reflect.Type) reflect.Value {
	v := reflect.New(t).Elem()
	c.decode(r, v)
	return v
}

// pointer wraps its target in an array, which tells a pointer to nil from nil.
func (b *builder) pointer(t reflect.Type) coder {
	target := b.coder(t.Elem())
	b.doubtful = true
	return coder{
		name: "*%s", parts: []*coder{target},
		encode: func(w *writer, v reflect.Value) {
			w.head(array, 1)
			target.encode(w, v.Elem())
		},
		decode: func(r *reader, v reflect.Value) {
			expect(r.length(array) == 1)
			v.Set(target.decoded(r, t.Elem()).Addr())
		},
	}
}

// predeclared is the types that can be found again by name.
var predeclared = func() map[string]reflect.Type {
	types := map[string]reflect.Type{}
	for _, zero := range []any{
		false, "", 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0), uint32(0), uint64(0), uintptr(0),
		float32(0), 0.0, complex64(0), 0i,
	} {
		types[reflect.TypeOf(zero).Name()] = reflect.TypeOf(zero)
	}
	return types
}()

func dynamic(t reflect.Type) coder {
	return coder{
		name: "any",
		encode: func(w *writer, v reflect.Value) {
			held := v.Elem().Type()
			if predeclared[held.Name()] != held {
				refuse("the type of a %s inside an interface cannot be found again; declare the column or field with a concrete type, "+
					"such as a struct with a field for each case", held)
			}
			w.head(array, 2)
			w.string(held.Name())
			scalar(held).encode(w, v.Elem())
		},
		decode: func(r *reader, v reflect.Value) {
			expect(r.length(array) == 2)
			held := predeclared[string(r.bytes())]
			expect(held != nil && held.Implements(t))
			v.Set(new(scalar(held)).decoded(r, held))
		},
	}
}
