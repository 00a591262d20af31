package main

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

func (a *analysis) instruction(instruction ssa.Instruction) {
	switch i := instruction.(type) {
	case ssa.CallInstruction:
		a.call(i)
	case *ssa.Store:
		a.store(a.register(i.Addr), 0, i.Val)
	case *ssa.Send:
		a.store(a.register(i.Chan), 0, i.X)
	case *ssa.MapUpdate:
		a.store(a.register(i.Map), 0, i.Key)
		a.store(a.register(i.Map), a.layout.of(i.Key.Type()).size, i.Value)
	case *ssa.Panic:
		flow.Insert(a.s, a.panicked, a.register(i.X))
	case *ssa.Return:
		for k, q := range fromLast(a, i.Results) {
			returns.Insert(a.s, a.current, k, q)
		}
	case ssa.Value:
		a.value(i)
	}
}

// value relies on a "comma ok" tuple beginning with the value itself.
func (a *analysis) value(v ssa.Value) {
	to := a.register(v)
	copyOf := func(x ssa.Value, offset cell) { a.copy(to, a.register(x)+offset, v.Type()) }
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeChan:
		a.allocate(v, element(v.Type()))
	case *ssa.MakeMap:
		k, _ := key(v.Type())
		a.allocate(v, k, element(v.Type()))
	case *ssa.Convert:
		if _, fromString := v.Type().Underlying().(*types.Slice); fromString {
			a.allocate(v, element(v.Type()))
		}
	case *ssa.MakeInterface:
		o := a.allocate(v, v.X.Type())
		box.Insert(a.s, o, a.boxType(v.X.Type()))
		a.copy(o, a.register(v.X), v.X.Type())
	case *ssa.MakeClosure:
		copyOf(v.Fn, 0)
		o := a.static(v.Fn)
		for _, x := range v.Bindings {
			a.copy(o, a.register(x), x.Type())
			o += a.layout.of(x.Type()).size
		}

	case *ssa.Phi:
		for _, x := range v.Edges {
			copyOf(x, 0)
		}
	case *ssa.ChangeType, *ssa.ChangeInterface, *ssa.Slice, *ssa.SliceToArrayPointer, *ssa.Index, *ssa.IndexAddr:
		copyOf(*v.(ssa.Instruction).Operands(nil)[0], 0)
	case *ssa.Field:
		copyOf(v.X, a.layout.of(v.X.Type()).fields[v.Field])
	case *ssa.Extract:
		copyOf(v.Tuple, a.layout.of(v.Tuple.Type()).fields[v.Index])
	case *ssa.FieldAddr:
		field.Insert(a.s, to, a.register(v.X), a.layout.of(element(v.X.Type())).fields[v.Field])

	case *ssa.UnOp:
		if v.Op == token.MUL || v.Op == token.ARROW {
			a.load(to, a.register(v.X), 0, element(v.X.Type()))
		}
	case *ssa.Lookup:
		if k, isMap := key(v.X.Type()); isMap {
			a.load(to, a.register(v.X), a.layout.of(k).size, element(v.X.Type()))
		}
	case *ssa.Next:
		a.next(v)
	case *ssa.Select:
		a.selection(v)
	case *ssa.TypeAssert:
		a.assertion(v)
	}
}

// next reads the tuple (ok, key, element), in which an unused part has no valid type.
func (a *analysis) next(v *ssa.Next) {
	ranged, tuple := v.Iter.(*ssa.Range).X, v.Type().(*types.Tuple)
	k, isMap := key(ranged.Type())
	if !isMap {
		return
	}
	for i, stored := range []struct {
		offset cell
		t      types.Type
	}{{0, k}, {a.layout.of(k).size, element(ranged.Type())}} {
		if types.Identical(tuple.At(i+1).Type(), types.Typ[types.Invalid]) {
			continue
		}
		a.load(a.register(v)+a.layout.of(tuple).fields[i+1], a.register(ranged), stored.offset, stored.t)
	}
}

// selection reads the tuple (index, ok, received...).
func (a *analysis) selection(v *ssa.Select) {
	received := a.layout.of(v.Type()).fields[2:]
	for _, state := range v.States {
		if state.Dir == types.SendOnly {
			a.store(a.register(state.Chan), 0, state.Send)
			continue
		}
		a.load(a.register(v)+received[0], a.register(state.Chan), 0, element(state.Chan.Type()))
		received = received[1:]
	}
}

func (a *analysis) assertion(v *ssa.TypeAssert) {
	boxes := a.register(v)
	if !types.IsInterface(v.AssertedType) {
		boxes = a.reserve(1)
		a.load(a.register(v), boxes, 0, v.AssertedType)
	}
	t, _ := canonical(&a.asserted, v.AssertedType)
	assert.Insert(a.s, boxes, a.register(v.X), t)
}

func (a *analysis) call(c ssa.CallInstruction) {
	common := c.Common()
	if builtin, ok := common.Value.(*ssa.Builtin); ok {
		a.builtin(builtin.Name(), c.Value(), common.Args)
		return
	}
	if common.IsInvoke() {
		invoke.Insert(a.s, a.current, c, a.register(common.Value), common.Method.Id())
	} else {
		call.Insert(a.s, a.current, c, a.register(common.Value))
	}
	for k, q := range fromLast(a, common.Args) {
		argument.Insert(a.s, c, k, q)
	}
	if v := c.Value(); v != nil {
		for k, p := range fromLast(a, []ssa.Value{v}) {
			result.Insert(a.s, c, k, p)
		}
	}
}

// builtin has a nil v in a go or defer statement.
func (a *analysis) builtin(name string, v *ssa.Call, args []ssa.Value) {
	switch {
	case name == "copy":
		a.copyElements(args[0], args[1])
	case v == nil:
	case name == "append":
		a.allocate(v, element(v.Type()))
		flow.Insert(a.s, a.register(v), a.register(args[0]))
		for _, from := range args {
			a.copyElements(v, from)
		}
	case name == "recover":
		flow.Insert(a.s, a.register(v), a.panicked)
	case name == "ssa:wrapnilchk":
		flow.Insert(a.s, a.register(v), a.register(args[0]))
	}
}

func (a *analysis) copyElements(to, from ssa.Value) {
	for _, k := range a.layout.of(element(to.Type())).pointers {
		moved := a.reserve(1)
		load.Insert(a.s, moved, a.register(from), k)
		store.Insert(a.s, a.register(to), k, moved)
	}
}
