package published

import (
	"testing"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// The grammar is that of Zheng and Rugina (POPL 2008), with fields.
func TestAlias(t *testing.T) {
	pairs := func(name string) *rel.Rel2[int, int] { return rel.New2(name, number, number) }
	plain := map[string]*rel.Rel2[int, int]{"a": pairs("a"), "abar": pairs("abar"), "d": pairs("d"), "dbar": pairs("dbar")}
	field, fieldBar := rel.New3("f_i", number, number, number), rel.New3("fbar_i", number, number, number)
	vertex, value, memory, forward, back := rel.New1("vertex", number), pairs("V"), pairs("M"), pairs("A"), pairs("B")
	u, v, k, _ := vars[int]("u", "v", "k")
	program := solve.MustCompile(rule.Set{
		rule.When(vertex.At(x)).Then(value.At(x, x)),
		rule.When(plain["dbar"].At(x, u), value.At(u, v), plain["d"].At(v, y)).Then(memory.At(x, y)),
		rule.When(memory.At(x, y)).Then(value.At(x, y)),
		rule.When(fieldBar.At(x, u, k), value.At(u, v), field.At(v, y, k)).Then(value.At(x, y)),
		rule.When(plain["a"].At(x, y)).Then(forward.At(x, y)),
		rule.When(plain["a"].At(x, u), memory.At(u, y)).Then(forward.At(x, y)),
		rule.When(plain["abar"].At(x, y)).Then(back.At(x, y)),
		rule.When(memory.At(x, u), plain["abar"].At(u, y)).Then(back.At(x, y)),
		rule.When(value.At(x, y), forward.At(y, z)).Then(value.At(x, z)),
		rule.When(back.At(x, y), value.At(y, z)).Then(value.At(x, z)),
	})
	for name, want := range map[string][2]int{"lbm": {363_476, 20_292}, "xz": {5_737_651, 14_646}} {
		t.Run(name, func(t *testing.T) {
			skipIfShort(t, name == "xz")
			s, labelled := program.New(), map[string][][]string{}
			for _, row := range tsv(t, "alias/"+name+".tsv") {
				vertex.Insert(s, parse[int](t, row[0])) // Every edge has its reverse.
				labelled[row[2]] = append(labelled[row[2]], append(row[:2], row[3:]...))
			}
			for label, r := range plain {
				insert2(t, s, r, labelled[label])
			}
			insert3(t, s, field, labelled[field.Name()])
			insert3(t, s, fieldBar, labelled[fieldBar.Name()])
			mustSolve(t, s)
			wantEqual(t, "value and memory aliases", [2]int{value.Len(s), memory.Len(s)}, want)
		})
	}
}

func TestSteensgaard(t *testing.T) {
	alloc, load, store := rel.New2("alloc", text, text), rel.New3("load", text, text, text), rel.New3("store", text, text, text)
	same, implied := rel.NewEquivalence[string]("same"), rel.New2("implied", text, text)
	x, y, p, q := vars[string]("x", "y", "p", "q")
	f := rule.NewVar[string]("f")
	s := solve.MustCompile(rule.Set{
		rule.When(alloc.At(x, y)).Then(same.At(x, y)),
		rule.When(store.At(x, f, y), load.At(p, f, q), same.At(x, q)).Then(same.At(y, p)),
		rule.When(same.At(x, y)).Then(implied.At(x, y)),
	}).New()
	insert2(t, s, alloc, tsv(t, "steensgaard/alloc.facts.gz"))
	insert3(t, s, load, tsv(t, "steensgaard/load.facts.gz"))
	insert3(t, s, store, tsv(t, "steensgaard/store.facts"))
	mustSolve(t, s)
	want := census{members: 7851, blocks: 3590, largest: 268, pairs: 90_283}
	wantEqual(t, "classes", censusOf(same.Blocks(s)), want)
	wantEqual(t, "pairs that rules see", implied.Len(s), want.pairs)
}
