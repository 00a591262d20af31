package random

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// compiled is a generated program in the library's terms.
type compiled struct {
	*generator
	*solve.Program
	relations map[*naive.Relation]*relation
	vars      map[varID]rule.Term[int]
}

type varID struct {
	n  int
	of columnType
}

func shuffled[T any](g *generator, items []T) []T { return rapid.Permutation(items).Draw(g.T, "") }

func (g *generator) compile() *compiled {
	c := &compiled{generator: g, relations: map[*naive.Relation]*relation{}, vars: map[varID]rule.Term[int]{}}
	for _, r := range g.Relations {
		c.relations[r] = declare(r, c.relations)
		g.Log(r.Name, r.Closure, columnNames(r))
	}
	var rules, steerable rule.Set
	var directives []order.Directive
	steered := g.chance(50)
	for i, spec := range shuffled(g, g.Rules) {
		var heads []rule.Atom
		for _, head := range spec.Heads {
			heads = append(heads, c.atom(head))
		}
		body := shuffled(g, spec.Body)
		r := rule.Named(fmt.Sprint("rule", i)).When(c.premises(body)...).Then(heads...)
		if rules = append(rules, r); steered && spec.Heads[0].Relation.Closure != naive.Partition {
			directives = append(directives, c.steer(r, body, steerable)...)
			steerable = append(steerable, r)
		}
	}
	for _, r := range g.Relations {
		if steered && g.mentions(r) && r.Closure == naive.None {
			directives = append(directives, c.lay(r)...)
		}
	}
	g.Log("\n", rules, "\n", directives)
	program, err := solve.Compile(rules, directives...)
	if err != nil {
		g.Fatal(err)
	}
	c.Program = program
	return c
}

func columnNames(r *naive.Relation) (names []string) {
	for _, o := range r.Columns {
		names = append(names, typeOf(o).String())
	}
	return names
}

func (g *generator) mentions(r *naive.Relation) bool {
	return slices.ContainsFunc(g.Rules, func(spec naive.Rule) bool {
		return slices.ContainsFunc(slices.Concat(spec.Body, spec.Heads), func(p naive.Premise) bool { return p.Relation == r })
	})
}

func (c *compiled) steer(r *rule.Rule, body []naive.Premise, earlier rule.Set) (directives []order.Directive) {
	var keys []naive.Term
	var atoms []int
	for i, p := range body {
		if p.Kind == naive.Atom {
			atoms = append(atoms, i)
			keys = append(keys, slices.DeleteFunc(slices.Clone(p.Args), func(t naive.Term) bool { return t.Kind != naive.Var })...)
		}
	}
	for len(keys) > 0 && len(directives) < 2 && c.chance(35) {
		key := pick(c.generator, keys...)
		if c.chance(20) {
			key = c.mix(key, pick(c.generator, keys...))
		}
		if len(directives) == 1 {
			key = c.mix(key, key)
		}
		if float, ok := c.term(key).(encoded[float64]); ok {
			directives = append(directives, order.By(r, float.native, cmp.Compare[float64]))
			continue
		}
		directives = append(directives, order.By(r, c.term(key), pick(c.generator, cmp.Compare[int], func(a, b int) int { return b - a })))
	}
	if c.chance(20) {
		directives = append(directives, pick(c.generator, order.FIFO, order.LIFO)(r))
	}
	if len(earlier) > 0 && c.chance(15) {
		directives = append(directives, order.Before(pick(c.generator, earlier...), r))
	}
	if len(atoms) > 0 && c.chance(20) {
		directives = append(directives, order.Join(r, shuffled(c.generator, atoms)...))
	}
	return directives
}

func (c *compiled) lay(r *naive.Relation) (directives []order.Directive) {
	if c.chance(40) {
		directives = append(directives, pick(c.generator, order.Sparse, order.Dense)(c.relations[r].Relation))
	}
	if column := slices.Index(r.Columns, nil); column >= 0 && c.chance(20) {
		directives = append(directives, order.Index(c.relations[r].Relation, column))
	}
	return directives
}

func (c *compiled) termOf(v naive.Term) rule.Term[int] {
	id, name := varID{v.N, typed[v.Type]}, fmt.Sprint("v", v.N)
	if c.vars[id] == nil {
		if c.vars[id] = rule.NewVar[int](name); id.of != nil {
			c.vars[id] = id.of.newVar(name)
		}
	}
	return c.vars[id]
}

func (c *compiled) variable(v naive.Term) rule.Var[int] { return c.termOf(v).(rule.Var[int]) }

func (c *compiled) term(t naive.Term) rule.Term[int] {
	switch args := c.terms(t.Args); t.Kind {
	case naive.Var:
		return c.termOf(t)
	case naive.Const:
		return rule.Const(t.N)
	case naive.Threshold:
		return threshold{rule.Threshold(args[0]), args[0]}
	case naive.Call:
		return call(t, args[0], args[1])
	default:
		return rule.Any[int]()
	}
}

// call keeps to the type of a where the library has the operation.
func call(t naive.Term, a, b rule.Term[int]) rule.Term[int] {
	switch float, isFloat := a.(encoded[float64]); {
	case t.Name == "Add" && isFloat:
		return quarters.encoded(rule.Add(float.native, quarters.native(b)))
	case t.Name == "Add":
		return rule.Add(a, b)
	case t.Name == "Sub":
		return rule.Sub(a, b)
	case t.Name == "Div":
		return rule.Div(a, b)
	case t.Name == "Mod":
		return rule.Mod(a, b)
	case t.Name == "delay":
		return ranked.encoded(rule.Call2(func(best lattice.Ranking[int], by int) lattice.Ranking[int] {
			return rankings.Map(best, func(v int) int { return min(v+by, 63) })
		}, ranked.native(a), b))
	default:
		return rule.Call2(t.Func, a, b)
	}
}

func (c *compiled) terms(args []naive.Term) (converted terms) {
	for _, arg := range args {
		converted = append(converted, c.term(arg))
	}
	return converted
}

func (c *compiled) atom(p naive.Premise) rule.Atom {
	return c.relations[p.Relation].at(c.terms(p.Args))
}

func (c *compiled) premises(body []naive.Premise) (converted []rule.Premise) {
	for _, p := range body {
		converted = append(converted, c.premise(p))
	}
	return converted
}

var comparisons = map[string]func(a, b rule.Term[int]) rule.Premise{
	"Eq": rule.Eq[int], "Ne": rule.Ne[int], "Lt": rule.Lt[int], "Le": rule.Le[int], "Gt": rule.Gt[int], "Ge": rule.Ge[int],
}

func (c *compiled) premise(p naive.Premise) rule.Premise {
	switch args := c.terms(p.Args); p.Kind {
	case naive.Guard:
		if compare := comparisons[p.Name]; compare != nil {
			return compare(args[0], args[1])
		}
		return rule.If2(p.Test, args[0], args[1])
	case naive.Let:
		return typeOf(p.Args[0].Type).let(args[0], args[1])
	case naive.Each:
		return rule.Each(c.variable(p.Args[0]), args[1], func(v int) iter.Seq[int] { return slices.Values(p.Elements(v)) })
	case naive.Not:
		return rule.Not(c.atom(p.Body[0]))
	case naive.Nothing:
		return rule.None(c.premises(shuffled(c.generator, p.Body))...)
	case naive.Or:
		return rule.Or(c.premises(p.Body)...)
	case naive.And:
		if p.Name == inOrder {
			return rule.And(c.premises(p.Body)...)
		}
		return rule.And(c.premises(shuffled(c.generator, p.Body))...)
	case naive.Unpack:
		return unpack(p.Parts, args[0], args[1:])
	case naive.ForAll:
		return rule.ForAll(c.atom(p.Body[0]), c.atom(p.Body[1]))
	case naive.Aggregate:
		return aggregate(p.Name, args[0], args[1], c.premises(shuffled(c.generator, p.Body)))
	default:
		return c.atom(p)
	}
}

func unpack(f func(int) ([]int, bool), t rule.Term[int], parts terms) rule.Premise {
	switch len(parts) {
	case 1:
		return rule.Unpack1(func(n int) (int, bool) { p, ok := f(n); return p[0], ok }, t, parts[0])
	case 2:
		return rule.Unpack2(func(n int) (int, int, bool) { p, ok := f(n); return p[0], p[1], ok }, t, parts[0], parts[1])
	case 3:
		return rule.Unpack3(func(n int) (int, int, int, bool) { p, ok := f(n); return p[0], p[1], p[2], ok }, t, parts[0], parts[1], parts[2])
	default:
		return rule.Unpack4(func(n int) (int, int, int, int, bool) {
			p, ok := f(n)
			return p[0], p[1], p[2], p[3], ok
		}, t, parts[0], parts[1], parts[2], parts[3])
	}
}

func aggregate(name string, into, of rule.Term[int], body []rule.Premise) rule.Premise {
	switch name {
	case "FloatSum":
		return rule.Sum(quarters.native(into).(rule.Var[float64]), quarters.native(of), body...)
	case "FoldBest":
		return rule.Fold(ranked.native(into).(rule.Var[lattice.Ranking[int]]), rankings.Of(), rankings.Join, ranked.native(of), body...)
	}
	result := into.(rule.Var[int])
	return map[string]rule.Premise{
		"Count": rule.Count(result, body...), "Sum": rule.Sum(result, of, body...), "Fold": rule.Fold(result, 0, addSquare, of, body...),
		"Min": rule.Min(result, of, body...), "Max": rule.Max(result, of, body...),
	}[name]
}
