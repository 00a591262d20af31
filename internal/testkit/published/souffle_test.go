package published

import (
	"testing"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A souffleCase is a program of Soufflé's test suite, by its directory.
type souffleCase string

func (c souffleCase) facts(t *testing.T, relation string) [][]string {
	t.Helper()
	return tsv(t, "souffle/"+string(c)+"/facts/"+relation+".facts")
}

func (c souffleCase) want(t *testing.T, relation string, got []string) {
	t.Helper()
	wantFile(t, "souffle/"+string(c)+"/expected/"+relation+".csv", got)
}

func next(n rule.Term[int]) rule.Term[int] { return rule.Add(n, one) }

func TestSouffleDFAMin(t *testing.T) {
	const data = souffleCase("dfa_min")
	total, representative := rel.New3("total", number, text, number), rel.New2("MinEquiv", number, lattice.Min[int]())
	s := solve.MustCompile(append(minimization(total),
		rule.When(move.At(x, letter, y)).Then(total.At(x, letter, y)),
		// One target has no transitions of its own. A partition needs them, so it becomes a sink.
		rule.When(move.At(anyNumber, anyText, x), rule.Not(move.At(x, anyText, anyNumber)), move.At(anyNumber, letter, anyNumber)).
			Then(total.At(x, letter, x)),
		rule.When(move.At(x, anyText, anyNumber), state.At(y), rule.Not(distinguished.At(x, y))).Then(representative.At(x, y)),
	)).New()
	insert3(t, s, move, data.facts(t, "Tr"))
	insert1(t, s, accepts, data.facts(t, "Final"))
	mustSolve(t, s)
	data.want(t, "MinEquiv", lines2(s, representative))
}

func TestSouffleEditDistance(t *testing.T) {
	const data = souffleCase("edit_distance")
	first, second := rel.New2("String1", number, text), rel.New2("String2", number, text)
	cost, result := rel.New3("cost", number, number, lattice.Min[int]()), rel.New1("Result", number)
	i, j, m, n := vars[int]("i", "j", "m", "n")
	s := solve.MustCompile(rule.Set{
		rule.Then(cost.At(zero, zero, zero)),
		rule.When(cost.At(i, j, w), first.At(next(i), anyText)).Then(cost.At(next(i), j, next(w))),
		rule.When(cost.At(i, j, w), second.At(next(j), anyText)).Then(cost.At(i, next(j), next(w))),
		rule.When(cost.At(i, j, w), first.At(next(i), letter), second.At(next(j), letter)).Then(cost.At(next(i), next(j), w)),
		rule.When(rule.Max(m, i, first.At(i, anyText)), rule.Max(n, j, second.At(j, anyText)), cost.At(m, n, w)).Then(result.At(w)),
	}).New()
	insert2(t, s, first, data.facts(t, "String1"))
	insert2(t, s, second, data.facts(t, "String2"))
	mustSolve(t, s)
	data.want(t, "Result", lines1(s, result))
}

func TestSouffleAccess(t *testing.T) {
	const data = souffleCase("access1")
	type connections = *rel.Rel3[int, int, int]
	declare := func(name string) connections { return rel.New3(name, number, number, number) }
	in, blocked, trusted := declare("In"), declare("BL"), declare("Trusted")
	low, medium, high := declare("Low"), declare("Medium"), declare("High")
	from, to, port, _ := vars[int]("from", "to", "port")
	notLow := rule.When(in.At(from, to, port), rule.Not(low.At(from, to, port)))
	s := solve.MustCompile(rule.Set{
		rule.When(in.At(from, to, port), trusted.At(from, to, port)).Then(low.At(from, to, port)),
		notLow.When(rule.Not(blocked.At(from, to, port)), trusted.At(from, anyNumber, port), trusted.At(anyNumber, to, port)).
			Then(medium.At(from, to, port)),
		notLow.When(rule.Not(medium.At(from, to, port)), trusted.At(anyNumber, anyNumber, port), rule.Not(blocked.At(from, to, anyNumber))).
			Then(high.At(from, to, port)),
	}).New()
	for _, r := range []connections{in, blocked, trusted} {
		insert3(t, s, r, data.facts(t, r.Name()))
	}
	mustSolve(t, s)
	for _, r := range []connections{low, medium, high} {
		data.want(t, r.Name(), lines3(s, r))
	}
}

func TestSouffleAggregates(t *testing.T) {
	const data = souffleCase("aggregates2")
	member, scores := rel.New2("A", number, number), rel.New2("B", number, number)
	winner, scored := rel.New2("C1", number, number), rel.New3("C2", number, number, number)
	group, item, best, _ := vars[int]("group", "item", "best")
	s := solve.MustCompile(rule.Set{
		rule.When(member.At(group, item), rule.Max(best, y, member.At(group, x), scores.At(x, y)), scores.At(item, best)).
			Then(winner.At(group, item), scored.At(group, item, best)),
	}).New()
	insert2(t, s, member, data.facts(t, "A"))
	insert2(t, s, scores, data.facts(t, "B"))
	mustSolve(t, s)
	data.want(t, "C1", lines2(s, winner))
	data.want(t, "C2", lines3(s, scored))
}

func TestSouffleTopologicalOrdering(t *testing.T) {
	const data = souffleCase("topological_ordering")
	vertex, listed, arc := rel.New1("vertices", text), text2("edges"), text2("arc")
	before, after := text2("is_before"), text2("is_after")
	level, top := rel.New2("indices", text, number), rel.New2("index", text, number)
	x, y, z, _ := vars[string]("x", "y", "z")
	i := rule.NewVar[int]("i")
	source := rule.When(vertex.At(x), rule.Not(arc.At(anyText, x)))
	s := solve.MustCompile(rule.Set{
		rule.When(listed.At(x, y), vertex.At(x), vertex.At(y)).Then(arc.At(x, y), before.At(x, y), after.At(y, x)),
		rule.When(before.At(x, y), before.At(y, z)).Then(before.At(x, z)),
		rule.When(after.At(y, z), after.At(z, x)).Then(after.At(x, y)),
		source.When(arc.At(x, anyText)).Then(level.At(x, one)),
		source.When(rule.Not(arc.At(x, anyText))).Then(level.At(x, zero)),
		rule.When(level.At(y, i), before.At(y, x), after.At(x, y), rule.Not(before.At(x, y))).Then(level.At(x, next(i))),
		rule.When(level.At(x, i), rule.Not(level.At(x, next(i)))).Then(top.At(x, i)),
	}).New()
	insert1(t, s, vertex, data.facts(t, "vertices"))
	insert2(t, s, listed, data.facts(t, "edges"))
	mustSolve(t, s)
	data.want(t, "is_before", lines2(s, before))
	data.want(t, "is_after", lines2(s, after))
	data.want(t, "indices", lines2(s, level))
	data.want(t, "index", lines2(s, top))
}

func TestSouffleEarley(t *testing.T) {
	const data = souffleCase("earley")
	symbolAt, input := rel.New3("Prod", number, number, text), rel.New2("String", number, text)
	end, item, accept := rel.New2("end", number, lattice.Max[int]()), rel.New4("item", number, number, number, number), rel.New1("Accept", text)
	at, slot, from, to := vars[int]("at", "slot", "from", "to")
	symbol := rule.NewVar[string]("symbol")
	waiting := rule.When(item.At(at, x, slot, from), symbolAt.At(x, slot, symbol))
	s := solve.MustCompile(rule.Set{
		rule.When(symbolAt.At(x, slot, anyText)).Then(end.At(x, next(slot))),
		rule.Then(item.At(one, one, one, one)),
		waiting.When(symbolAt.At(y, zero, symbol)).Then(item.At(at, y, one, at)),
		waiting.When(input.At(at, symbol)).Then(item.At(next(at), x, next(slot), from)),
		waiting.When(symbolAt.At(y, zero, symbol), end.At(y, z), item.At(to, y, z, at)).Then(item.At(to, x, next(slot), from)),
		rule.When(rule.Max(at, w, input.At(w, anyText)), end.At(one, z), item.At(next(at), one, z, one)).Then(accept.At(rule.Const("Yes"))),
	}).New()
	insert3(t, s, symbolAt, data.facts(t, "Prod"))
	word := data.facts(t, "String")
	insert2(t, s, input, word)
	mustSolve(t, s)
	data.want(t, "Accept", lines1(s, accept))

	input.Insert(s, len(word)+1, "?")
	mustSolve(t, s)
	wantEqual(t, "answers for a word with a foreign letter", accept.Len(s), 0)
}
