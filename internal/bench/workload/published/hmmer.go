package published

import (
	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// Hmmer is the relations of the program hmmer. The first eight are its input.
var Hmmer = struct {
	DirectFlow, Load, Store, ExtReturn *rel.Rel2[string, string]
	HeapAlloc, StackAlloc, Global      *rel.Rel2[string, string]
	EscapePtr                          *rel.Rel1[string]

	LptrVar, CFormat                                *rel.Rel1[string]
	IsPtr, Memory, IsReachable, CPtrLoad, CPtrStore *rel.Rel2[string, string]
}{
	DirectFlow:  rel.New2("DirectFlow", symbol, symbol),
	Load:        rel.New2("Load", symbol, symbol),
	Store:       rel.New2("Store", symbol, symbol),
	ExtReturn:   rel.New2("ExtReturn", symbol, symbol),
	HeapAlloc:   rel.New2("HeapAlloc", symbol, symbol),
	StackAlloc:  rel.New2("StackAlloc", symbol, symbol),
	Global:      rel.New2("Global", symbol, symbol),
	EscapePtr:   rel.New1("EscapePtr", symbol),
	LptrVar:     rel.New1("LptrVar", symbol),
	CFormat:     rel.New1("CFormat", symbol),
	IsPtr:       rel.New2("IsPtr", symbol, symbol),
	Memory:      rel.New2("Memory", symbol, symbol),
	IsReachable: rel.New2("IsReachable", symbol, symbol),
	CPtrLoad:    rel.New2("CPtrLoad", symbol, symbol),
	CPtrStore:   rel.New2("CPtrStore", symbol, symbol),
}

// hmmer is a points-to analysis of the C program of that name. The rules are from
// tests/example/hmmer in Soufflé, by Oracle and the Soufflé developers (UPL-1.0).
func hmmer() *Program {
	h, external := Hmmer, rule.Const("ttt_obj")
	v, w, src, dest, addr := symbolVar("v"), symbolVar("w"), symbolVar("src"), symbolVar("dest"), symbolVar("addr")
	o, o1, o2 := symbolVar("o"), symbolVar("o1"), symbolVar("o2")
	return &Program{
		Name: "hmmer",
		Want: workload.Answer{Size: 2904, Check: 6_176_442_271_229},
		Data: "programs/hmmer",
		Rules: rule.Set{
			rule.Named("stackVar").When(h.StackAlloc.At(v, anySymbol)).Then(h.LptrVar.At(v)),
			rule.Named("heapVar").When(h.HeapAlloc.At(v, anySymbol)).Then(h.LptrVar.At(v)),
			rule.Named("loadVar").When(h.Load.At(anySymbol, v)).Then(h.LptrVar.At(v)),
			rule.Named("storeVar").When(h.Store.At(anySymbol, v)).Then(h.LptrVar.At(v)),
			rule.Named("sourceVar").When(h.DirectFlow.At(v, w), h.LptrVar.At(w)).Then(h.LptrVar.At(v)),
			rule.Named("targetVar").When(h.DirectFlow.At(w, v), h.LptrVar.At(w)).Then(h.LptrVar.At(v)),

			rule.Named("heap").When(h.HeapAlloc.At(v, o)).Then(h.IsPtr.At(v, o)),
			rule.Named("stack").When(h.StackAlloc.At(v, o)).Then(h.IsPtr.At(v, o)),
			rule.Named("flow").When(h.DirectFlow.At(src, dest), h.IsPtr.At(src, o)).Then(h.IsPtr.At(dest, o)),
			rule.Named("load").When(h.Load.At(dest, addr), h.IsPtr.At(addr, o1), h.Memory.At(o1, o)).Then(h.IsPtr.At(dest, o)),
			rule.Named("return").When(h.ExtReturn.At(w, v), h.IsReachable.At(w, o)).Then(h.IsPtr.At(v, o)),
			rule.Named("global").When(h.Global.At(v, o)).Then(h.IsPtr.At(v, o)),
			rule.Named("store").When(h.Store.At(src, addr), h.IsPtr.At(src, o2), h.IsPtr.At(addr, o1)).Then(h.Memory.At(o1, o2)),
			rule.Named("reach").When(h.IsPtr.At(v, o)).Then(h.IsReachable.At(v, o)),
			rule.Named("reachFurther").When(h.Memory.At(o1, o), h.IsReachable.At(v, o1)).Then(h.IsReachable.At(v, o)),
			rule.Named("escape").When(h.EscapePtr.At(v), h.IsReachable.At(v, o)).Then(h.CFormat.At(o)),

			rule.Named("external").When(h.ExtReturn.At(anySymbol, v)).Then(h.IsPtr.At(v, external)),
			rule.Named("externalFormat").When(h.ExtReturn.At(anySymbol, anySymbol)).Then(h.CFormat.At(external)),
			rule.Named("externalMemory").When(h.ExtReturn.At(anySymbol, anySymbol)).Then(h.Memory.At(external, external)),

			rule.Named("pointerLoad").
				When(h.Load.At(dest, addr), h.IsPtr.At(addr, o), h.CFormat.At(o), h.LptrVar.At(dest)).
				Then(h.CPtrLoad.At(dest, addr)),
			rule.Named("pointerStore").
				When(h.Store.At(src, addr), h.IsPtr.At(addr, o), h.CFormat.At(o), h.LptrVar.At(src)).
				Then(h.CPtrStore.At(src, addr)),
			rule.Named("loadedFormat").When(h.CPtrLoad.At(anySymbol, v), h.IsPtr.At(v, o)).Then(h.CFormat.At(o)),
			rule.Named("storedFormat").When(h.CPtrStore.At(anySymbol, v), h.IsPtr.At(v, o)).Then(h.CFormat.At(o)),
			rule.Named("plainLoad").When(h.Load.At(v, addr), h.IsPtr.At(addr, o), rule.Not(h.LptrVar.At(v))).Then(h.CFormat.At(o)),
			rule.Named("plainStore").When(h.Store.At(v, addr), h.IsPtr.At(addr, o), rule.Not(h.LptrVar.At(v))).Then(h.CFormat.At(o)),
		},
		inputs: []input{
			input2(h.DirectFlow), input2(h.Load), input2(h.Store), input2(h.ExtReturn),
			input1(h.EscapePtr), input2(h.HeapAlloc), input2(h.StackAlloc), input2(h.Global),
		},
		results: []result{result2(h.CPtrLoad), result2(h.CPtrStore)},
	}
}
