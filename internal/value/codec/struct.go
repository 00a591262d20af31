package codec

import (
	"bytes"
	"encoding"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/fpop/fpop/internal/value/plain"
	"github.com/fpop/fpop/lattice"
)

var latticePackage = reflect.TypeFor[lattice.Set[int]]().PkgPath()

func (b *builder) structure(t reflect.Type) coder {
	if t.PkgPath() == latticePackage {
		if form, ok := plain.Of(reflect.New(t).Interface()); ok {
			return b.builtIn(form)
		}
	}
	if c, ok := marshaled(t); ok {
		b.doubtful = true
		return c
	}
	stored, hidden := fields(t)
	names, parts := make([]string, len(stored)), make([]*coder, len(stored))
	for i, field := range stored {
		names[i], parts[i] = t.Field(field).Name+" %s", b.coder(t.Field(field).Type)
	}
	return coder{
		name: "struct{" + strings.Join(names, "; ") + "}", parts: parts,
		encode: func(w *writer, v reflect.Value) {
			for _, field := range hidden {
				if !v.Field(field).IsZero() {
					refuse("field %s of %s is unexported; export it, or give the type MarshalBinary and UnmarshalBinary methods", t.Field(field).Name, t)
				}
			}
			w.head(array, uint64(len(stored)))
			for i, field := range stored {
				parts[i].encode(w, v.Field(field))
			}
		},
		decode: func(r *reader, v reflect.Value) {
			expect(r.length(array) == len(stored))
			for i, field := range stored {
				parts[i].decode(r, v.Field(field))
			}
		},
	}
}

// fields returns the positions of the fields that reflection can set, and of those that it cannot.
func fields(t reflect.Type) (stored, hidden []int) {
	for i := range t.NumField() {
		switch field := t.Field(i); {
		case field.Name == "_":
		case field.IsExported(), field.Anonymous && open(field.Type):
			stored = append(stored, i)
		default:
			hidden = append(hidden, i)
		}
	}
	return stored, hidden
}

// open reports whether t is a struct that hides nothing.
func open(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	_, hidden := fields(t)
	return len(hidden) == 0
}

type binaryValue interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

type textValue interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

// marshaled uses a struct's methods only where its fields do not suffice, so that giving
// an ordinary type a way to print does not change its bytes.
func marshaled(t reflect.Type) (coder, bool) {
	switch pointer := reflect.New(t).Interface(); {
	case open(t):
		return coder{}, false
	case is[binaryValue](pointer):
		return byMethods(t, "binary", binaryValue.MarshalBinary, binaryValue.UnmarshalBinary), true
	case is[textValue](pointer):
		return byMethods(t, "text", textValue.MarshalText, textValue.UnmarshalText), true
	default:
		return coder{}, false
	}
}

func is[I any](v any) bool {
	_, ok := v.(I)
	return ok
}

func byMethods[I any](t reflect.Type, kind string, marshal func(I) ([]byte, error), unmarshal func(I, []byte) error) coder {
	name, _, _ := strings.Cut(t.Name(), "[")
	return coder{
		name: kind + "(" + name + ")",
		encode: func(w *writer, v reflect.Value) {
			content, err := marshal(v.Addr().Interface().(I))
			if err != nil {
				refuse("marshaling a %s: %w", t, err)
			}
			w.string(string(content))
		},
		decode: func(r *reader, v reflect.Value) {
			v.SetZero()
			if err := unmarshal(v.Addr().Interface().(I), bytes.Clone(r.bytes())); err != nil {
				refuse("unmarshaling a %s: %w", t, err)
			}
			if moment, ok := v.Addr().Interface().(*time.Time); ok && r.elsewhere && moment.Location() == time.Local {
				*moment = moment.In(time.FixedZone(moment.Zone()))
			}
		},
	}
}

func (b *builder) builtIn(like plain.Form) coder {
	t := reflect.TypeOf(like.Get())
	data := b.coder(t)
	formOf := func(v reflect.Value) plain.Form {
		form, _ := plain.Of(v.Addr().Interface())
		return form
	}
	return coder{
		name: like.Name + "(%s)", parts: []*coder{data},
		encode: func(w *writer, v reflect.Value) {
			content := addressable(reflect.ValueOf(formOf(v).Get()))
			switch {
			case !like.Unordered:
				data.encode(w, content)
			case t.Elem().Kind() == reflect.Uint8:
				slices.Sort(content.Bytes())
				data.encode(w, content)
			default:
				w.enter()
				w.sorted(array, content.Len(), func(i int) { data.parts[0].encode(w, content.Index(i)) })
				w.leave()
			}
		},
		decode: func(r *reader, v reflect.Value) { formOf(v).Set(data.decoded(r, t).Interface()) },
	}
}
