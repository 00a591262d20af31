package main

import (
	"go/types"
	"slices"
)

// A layout is how a type maps to cells. An array is laid out as one element.
type layout struct {
	size cell
	// pointers are the offsets of the cells that can point to something.
	pointers []cell
	// fields are the offsets of the parts of a struct or tuple.
	fields []cell
}

type layouts map[types.Type]layout

func (known layouts) of(t types.Type) layout {
	t = t.Underlying()
	l, ok := known[t]
	if ok {
		return l
	}
	switch t := t.(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Signature, *types.Interface:
		l.size, l.pointers = 1, []cell{0}
	case *types.Array:
		l = known.of(t.Elem())
	case *types.Struct:
		l = known.sequence(slices.Collect(t.Fields()))
	case *types.Tuple:
		l = known.sequence(slices.Collect(t.Variables()))
	}
	l.size = max(l.size, 1)
	known[t] = l
	return l
}

func (known layouts) sequence(parts []*types.Var) (l layout) {
	for _, v := range parts {
		part := known.of(v.Type())
		l.fields = append(l.fields, l.size)
		for _, k := range part.pointers {
			l.pointers = append(l.pointers, l.size+k)
		}
		l.size += part.size
	}
	return l
}

// element returns the type that a pointer, slice, channel or map holds, and bytes for a
// string.
func element(t types.Type) types.Type {
	if container, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return container.Elem()
	}
	return types.Typ[types.Byte]
}

// key returns the key type of a map, whose object is a key followed by an element.
func key(t types.Type) (types.Type, bool) {
	if m, ok := t.Underlying().(*types.Map); ok {
		return m.Key(), true
	}
	return nil, false
}
