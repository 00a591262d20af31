package main

import (
	"go/token"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fpop/fpop/examples/internal/gossa"
	"github.com/fpop/fpop/solve"
)

// An object is the cells, from start on, that stand for everything one value allocates.
type object struct {
	start  cell
	origin ssa.Value
}

// An analysis turns into facts every function that the roots might reach. The rules
// decide which of them they do.
type analysis struct {
	s      *solve.Solver
	code   *gossa.Code
	layout layouts

	cells     cell
	objects   []object // in ascending order
	registers map[ssa.Value]cell
	statics   map[ssa.Value]cell // the objects of functions and package variables
	panicked  cell

	functions []*ssa.Function
	current   *ssa.Function
	// Each maps a type to the first identical one, since facts compare with ==.
	boxed, asserted typeutil.Map
}

func prepare(code *gossa.Code) (*solve.Solver, func() []gossa.Finding) {
	a := newAnalysis(code)
	return a.s, a.findings
}

func newAnalysis(code *gossa.Code) *analysis {
	a := &analysis{s: program.New(), code: code, layout: layouts{}, registers: map[ssa.Value]cell{}, statics: map[ssa.Value]cell{}}
	a.panicked = a.reserve(1)
	for _, f := range code.Functions {
		if isRoot(code, f) {
			reachable.Insert(a.s, f)
			a.static(f)
		}
	}
	for i := 0; i < len(a.functions); i++ {
		a.function(a.functions[i])
	}
	boxed := a.boxed.Keys()
	for _, t := range a.asserted.Keys() {
		wanted, isInterface := t.Underlying().(*types.Interface)
		for _, u := range boxed {
			if isInterface && types.Implements(u, wanted) || types.Identical(u, t) {
				satisfies.Insert(a.s, u, t)
			}
		}
	}
	return a
}

func isRoot(code *gossa.Code, f *ssa.Function) bool {
	switch {
	case !slices.Contains(code.Named, f.Pkg) || f.Parent() != nil || f.TypeParams().Len() > 0:
		return false
	case f.Pkg.Pkg.Name() == "main":
		return f == f.Pkg.Func("init") || f == f.Pkg.Func("main")
	}
	return f == f.Pkg.Func("init") || token.IsExported(f.Name())
}

func (a *analysis) function(f *ssa.Function) {
	a.current = f
	parameters := f.Params
	if f.Signature.Recv() != nil && len(parameters) > 0 {
		for _, k := range a.layout.of(parameters[0].Type()).pointers {
			receiver.Insert(a.s, f, k, a.register(parameters[0])+k)
		}
	}
	for k, p := range fromLast(a, parameters) {
		accepts.Insert(a.s, f, k, p)
	}
	// Free variables are read from the function's object, so only once it is reachable.
	offset := cell(0)
	for _, v := range f.FreeVars {
		a.load(a.register(v), a.register(f), offset, v.Type())
		offset += a.layout.of(v.Type()).size
	}
	for instruction := range gossa.Instructions(f) {
		a.instruction(instruction)
	}
}

// fromLast yields the pointer cells of the values, each with its distance from the end.
// Counting from there lines arguments up with parameters whether or not a receiver leads.
func fromLast[V ssa.Value](a *analysis, values []V) iter.Seq2[cell, cell] {
	return func(yield func(distance, pointer cell) bool) {
		distance := cell(0)
		for _, v := range slices.Backward(values) {
			l := a.layout.of(v.Type())
			distance += l.size
			for _, k := range l.pointers {
				if !yield(distance-k, a.register(v)+k) {
					return
				}
			}
		}
	}
}

func (a *analysis) reserve(size cell) cell {
	a.cells += size
	return a.cells - size
}

func (a *analysis) newObject(origin ssa.Value, parts ...types.Type) cell {
	size := cell(0)
	for _, t := range parts {
		size += a.layout.of(t).size
	}
	start := a.reserve(max(size, 1))
	a.objects = append(a.objects, object{start, origin})
	return start
}

// allocate makes v point to a new object.
func (a *analysis) allocate(v ssa.Value, parts ...types.Type) cell {
	o := a.newObject(v, parts...)
	address.Insert(a.s, a.current, a.register(v), o)
	return o
}

// register returns the first cell of v.
func (a *analysis) register(v ssa.Value) cell {
	switch v.(type) {
	case *ssa.Function, *ssa.Global:
		// Each use has its own, so that one in unreachable code points to nothing.
		p := a.reserve(1)
		address.Insert(a.s, a.current, p, a.static(v))
		return p
	}
	p, ok := a.registers[v]
	if !ok {
		p = a.reserve(a.layout.of(v.Type()).size)
		a.registers[v] = p
	}
	return p
}

// static returns the object of a package variable, or of a function, which holds its
// free variables.
func (a *analysis) static(v ssa.Value) cell {
	o, ok := a.statics[v]
	if ok {
		return o
	}
	if f, ok := v.(*ssa.Function); ok {
		var captured []types.Type
		for _, free := range f.FreeVars {
			captured = append(captured, free.Type())
		}
		o = a.newObject(f, captured...)
		closure.Insert(a.s, o, f)
		a.functions = append(a.functions, f)
	} else {
		o = a.newObject(v, element(v.Type()))
	}
	a.statics[v] = o
	return o
}

// boxType returns the one type that stands for all identical to t, and records its methods.
func (a *analysis) boxType(t types.Type) types.Type {
	first, isNew := canonical(&a.boxed, t)
	if isNew {
		for selection := range a.code.Program.MethodSets.MethodSet(t).Methods() {
			if f := a.code.Program.MethodValue(selection); f != nil {
				a.static(f)
				method.Insert(a.s, t, selection.Obj().Id(), f)
			}
		}
	}
	return first
}

func canonical(seen *typeutil.Map, t types.Type) (first types.Type, isNew bool) {
	if first, ok := seen.At(t).(types.Type); ok {
		return first, false
	}
	seen.Set(t, t)
	return t, true
}

func (a *analysis) copy(to, from cell, t types.Type) {
	for _, k := range a.layout.of(t).pointers {
		flow.Insert(a.s, to+k, from+k)
	}
}

func (a *analysis) load(to, pointer, offset cell, t types.Type) {
	for _, k := range a.layout.of(t).pointers {
		load.Insert(a.s, to+k, pointer, offset+k)
	}
}

func (a *analysis) store(pointer, offset cell, v ssa.Value) {
	for _, k := range a.layout.of(v.Type()).pointers {
		store.Insert(a.s, pointer, offset+k, a.register(v)+k)
	}
}
