package strata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/lower"
)

// cycleError describes a cycle whose first edge is strict.
func cycleError(p *lower.Program, cycle []Edge) *fault.Error {
	var names, rules []string
	for _, e := range cycle {
		if r := p.Relations[e.To]; !r.Hidden {
			names = append(names, r.Name)
		}
		if e.Rule != nil && !slices.Contains(rules, e.Rule.Label()) {
			rules = append(rules, e.Rule.Label())
		}
	}
	text := fmt.Sprintf("%s -> %s (by %s)", names[len(names)-1], strings.Join(names, " -> "), strings.Join(rules, ", "))
	first := cycle[0]
	blamed := cycle[slices.IndexFunc(cycle, func(e Edge) bool { return e.Rule != nil })].Rule
	if first.Through == nil {
		return blamed.Blame(fault.New(fault.ErrPartition,
			"%s is made from facts that depend on it: %s; only one premise of each of its own rules may mention it", p.Relations[first.To].Name, text))
	}
	remedy := map[string]string{
		"Not":    "derive the opposite in a recursion of its own and negate that, or use ForAll or a dual lattice",
		"None":   "derive the opposite in a recursion of its own and negate that, or use ForAll or a dual lattice",
		"ForAll": "only the second atom of ForAll may be recursive",
		"Min":    "to keep the least value inside a recursion, declare the column with lattice.Min and drop the aggregate",
		"Max":    "to keep the greatest value inside a recursion, declare the column with lattice.Max and drop the aggregate",
		"Count":  "to count inside a recursion, collect the elements in a lattice.PowerSet column and test its size",
	}[first.Through.Name]
	if remedy == "" {
		remedy = "to add up inside a recursion, collect the parts in a column with a map lattice and total that"
	}
	return blamed.Blame(fault.New(fault.ErrCycle, "%s needs %s finished, but it is in the cycle %s; %s",
		first.Through, names[len(names)-1], text, remedy))
}

// checkUnfinished refuses a rule that takes a value from an ordered column of
// its own recursion into a key. Such a value may yet improve, and the facts
// keyed by it would depend on the order of work.
func checkUnfinished(p *lower.Program, r *lower.Rule, recursive func(relation int) bool, problems *fault.List) {
	const remedy = "to ask only that it has reached a key, write rule.Threshold around that in the ordered column; " +
		"otherwise keep it in ordered columns, take it apart with Each, or use it in a rule outside the recursion"
	keyOf := map[lower.Var]*lower.Item{}
	lower.Walk(append([]*lower.Item{r.Head}, r.Body...), func(it *lower.Item) {
		for _, v := range it.Keys {
			keyOf[v] = it
		}
	})
	origin := map[lower.Var]*lower.Item{}
	refuse := func(v lower.Var, from *lower.Item, format string, args ...any) {
		name := r.Vars[v].Name
		if name == "" {
			name = "a term"
		}
		problems.Add(r.Source.Blame(fault.New(fault.ErrUnfinished, "%s depends on a value of %s, which may still improve, but %s",
			name, from.Source, fmt.Sprintf(format, args...))))
	}
	taint := func(v lower.Var, from *lower.Item) {
		if from == nil || origin[v] != nil {
			return
		}
		if origin[v] = from; keyOf[v] != nil {
			refuse(v, from, "stands in a discrete column of %s; %s", keyOf[v].Source, remedy)
		}
	}
	defined := map[lower.Var]int{}
	lower.Walk(r.Body, func(it *lower.Item) {
		if it.Kind == lower.Same && (it.Binds || it.Order != nil) {
			defined[it.Args[0]]++
		}
	})
	for before := -1; before != len(origin); {
		before = len(origin)
		lower.Walk(slices.Concat(r.Body, r.Finish), func(it *lower.Item) {
			switch it.Kind {
			case lower.Atom:
				for _, column := range p.Relations[it.Rel].Columns {
					if recursive(it.Rel) && !column.IsKey() && !column.Final {
						taint(it.Values[column.Place], it)
					}
				}
			case lower.Compute, lower.Reduce:
				for _, v := range it.Args {
					taint(it.Out, origin[v])
				}
			case lower.Same:
				a, b := it.Args[0], it.Args[1]
				if it.Order != nil && origin[b] != nil && defined[a] > 1 {
					refuse(a, origin[b], "must equal a value bound elsewhere; write rule.Threshold around it in that column")
				}
				if it.Binds || keyOf[a] != nil {
					taint(a, origin[b])
				}
				if keyOf[b] != nil {
					taint(b, origin[a])
				}
			default:
			}
		})
	}
}
