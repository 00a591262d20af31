package published

import (
	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// Galen is the relations of the program galen. The first seven are its input.
var Galen = struct {
	IsMainClass, IsSubClass    *rel.Rel1[string]
	ToldSubClassOf, SubProp    *rel.Rel2[string, string]
	Conj, Exists, SubPropChain *rel.Rel3[string, string, string]

	Init                       *rel.Rel1[string]
	SubClassOf, MainSubClassOf *rel.Rel2[string, string]
	Ex                         *rel.Rel3[string, string, string]
}{
	IsMainClass:    rel.New1("nf_isMainClass", symbol),
	IsSubClass:     rel.New1("nf_isSubClass", symbol),
	ToldSubClassOf: rel.New2("nf_subClassOf", symbol, symbol),
	SubProp:        rel.New2("nf_subProp", symbol, symbol),
	Conj:           rel.New3("nf_conj", symbol, symbol, symbol),
	Exists:         rel.New3("nf_exists", symbol, symbol, symbol),
	SubPropChain:   rel.New3("nf_subPropChain", symbol, symbol, symbol),
	Init:           rel.New1("inf_init", symbol),
	SubClassOf:     rel.New2("inf_subClassOf", symbol, symbol),
	MainSubClassOf: rel.New2("mainSubClassOf", symbol, symbol),
	Ex:             rel.New3("inf_ex", symbol, symbol, symbol),
}

// galen classifies the GALEN medical ontology in the description logic EL. The rules are
// the Nemo authors', from evaluations/kr2024/programs/el in knowsys/nemo-examples (Apache-2.0).
func galen() *Program {
	g, sub := Galen, Galen.SubClassOf
	c, d, d1, d2, e, y := symbolVar("c"), symbolVar("d"), symbolVar("d1"), symbolVar("d2"), symbolVar("e"), symbolVar("y")
	r, r1, r2, s, s1, s2 := symbolVar("r"), symbolVar("r1"), symbolVar("r2"), symbolVar("s"), symbolVar("s1"), symbolVar("s2")
	thing, nothing := rule.Const("<http://www.w3.org/2002/07/owl#Thing>"), rule.Const("<http://www.w3.org/2002/07/owl#Nothing>")
	return &Program{
		Name: "galen",
		Want: workload.Answer{Size: 1_881_946, Check: 4_044_472_281_411_842},
		Data: "programs/galen",
		Rules: rule.Set{
			rule.Named("initMain").When(g.IsMainClass.At(c)).Then(g.Init.At(c)),
			rule.Named("initFiller").When(g.Ex.At(anySymbol, anySymbol, c)).Then(g.Init.At(c)),
			rule.Named("self").When(g.Init.At(c)).Then(sub.At(c, c)),
			rule.Named("top").When(g.IsMainClass.At(c)).Then(sub.At(c, thing)),
			rule.Named("splitConj").When(sub.At(c, y), g.Conj.At(y, d1, d2)).Then(sub.At(c, d1), sub.At(c, d2)),
			rule.Named("formConj").When(sub.At(c, d1), sub.At(c, d2), g.Conj.At(y, d1, d2), g.IsSubClass.At(y)).Then(sub.At(c, y)),
			rule.Named("splitExists").When(sub.At(e, y), g.Exists.At(y, r, c)).Then(g.Ex.At(e, r, c)),
			rule.Named("formExists").
				When(g.Ex.At(e, r, c), sub.At(c, d), g.SubProp.At(r, s), g.Exists.At(y, s, d), g.IsSubClass.At(y)).
				Then(sub.At(e, y)),
			rule.Named("chain").
				When(g.Ex.At(e, r1, c), g.Ex.At(c, r2, d), g.SubProp.At(r1, s1), g.SubProp.At(r2, s2), g.SubPropChain.At(s1, s2, s)).
				Then(g.Ex.At(e, s, d)),
			rule.Named("told").When(sub.At(c, d), g.ToldSubClassOf.At(d, e)).Then(sub.At(c, e)),
			rule.Named("bottom").When(g.Ex.At(e, anySymbol, c), sub.At(c, nothing)).Then(sub.At(e, nothing)),
			rule.Named("main").When(sub.At(c, d), g.IsMainClass.At(c), g.IsMainClass.At(d)).Then(g.MainSubClassOf.At(c, d)),
		},
		inputs: []input{
			input1(g.IsMainClass), input1(g.IsSubClass), input3(g.Conj), input3(g.Exists),
			input2(g.ToldSubClassOf), input3(g.SubPropChain), input2(g.SubProp),
		},
		results: []result{result2(g.MainSubClassOf), result2(sub), result3(g.Ex), result1(g.Init)},
	}
}
