package branches

import (
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// mostKeys leaves room for a record, which takes the rest, among a relation's 8 key columns.
const mostKeys = 7

var recordColumn = ir.Column{Type: &vec.Of[kernel.Record]{}, NewDict: func() dict.Dict { return dict.Maker[kernel.Record]{}.NewDict() }}

// layout is a hidden relation in the making. Its own terms are for reading it.
type layout struct {
	ir.HiddenColumns
	written []*ir.Term
	// packed are the variables that share one column, and lets take values out again.
	packed ir.Vars
	lets   [][]*ir.Term
}

func (l *layout) add(read, written *ir.Term, column ir.Column) {
	l.Add(read, column)
	l.written = append(l.written, written)
}

// store concludes a hidden relation from part of a body, and returns the premises that
// give the rest the same bindings. It returns nil if there can be no such relation.
func (e *expander) store(part, rest []*ir.Premise, wanted ir.Vars) []*ir.Premise {
	meets, ok := sharedMeets(part, rest)
	if !ok {
		return nil
	}
	var l layout
	bound, unfinished, keys := ir.Bound(part...), e.unfinished(part), 0
	for _, v := range bound.Within(wanted.With(ir.Mentioned(rest...)...)) {
		order, rises := unfinished[v]
		column, isKey := ir.KeyColumn(v, slices.Concat(part, rest, []*ir.Premise{e.Head})...)
		switch plain := !rises && (isKey || ComparesByValue(v.Type) && !isFloat(v.Type)); {
		case meets[v] != nil:
			// The rest meets it with other values, so it has to be in an ordered column. If
			// it is finished, another column keeps a greater value from displacing it.
			if l.add(v, v, ir.Column{Type: v.Type, Order: meets[v], Final: !rises}); !rises {
				l.add(&ir.Term{Kind: ir.Wildcard, Type: tracedColumn.Type}, traceOf(v), final(tracedColumn, true))
			}
		case order != nil:
			l.add(v, v, ir.Column{Type: v.Type, Order: order})
		case plain && isKey && keys < mostKeys:
			l.add(v, v, column)
			keys++
		case plain:
			l.packed = append(l.packed, v)
		default:
			trace := e.traces[v]
			written := trace
			if !bound.Has(trace) {
				trace, written = &ir.Term{Kind: ir.Variable, Name: v.Name + "'", Type: tracedColumn.Type}, traceOf(v)
			}
			l.add(trace, written, final(tracedColumn, !rises))
			e.traces[v], l.lets = trace, append(l.lets, []*ir.Term{v, untrace(trace, v)})
		}
	}
	l.pack()
	l.keepAllMaxima()
	last := part[len(part)-1]
	atom := e.derived(*l.Atom(e.hiddenName()), last)
	e.expand(part, &ir.Premise{Kind: ir.Atom, Relation: atom.Relation, Args: l.written})
	reading := []*ir.Premise{atom}
	for _, let := range l.lets {
		reading = append(reading, e.derived(ir.Premise{Kind: ir.Let, Name: "Let", Args: let}, last))
	}
	return reading
}

func traceOf(v *ir.Term) *ir.Term {
	return &ir.Term{Kind: ir.Traced, Name: "Trace", Type: tracedColumn.Type, Args: []*ir.Term{v}}
}

func final(column ir.Column, is bool) ir.Column {
	column.Final = is
	return column
}

// sharedMeets returns the variables that stand in ordered columns on both sides, with
// their orders. It fails if part does more with one, as it has only some of the meet.
func sharedMeets(part, rest []*ir.Premise) (meets map[*ir.Term]poset.Order, ok bool) {
	meets = map[*ir.Term]poset.Order{}
	later, otherUses := orderedVars(rest...), map[*ir.Term]int{}
	for _, p := range part {
		p.WalkTerms(func(t *ir.Term) { otherUses[t]++ })
	}
	for _, r := range readings(part...) {
		if !later.Has(r.v) {
			continue
		}
		if first := meets[r.v]; first != nil && first.Traits().Name != r.column.Order.Traits().Name {
			return nil, false
		}
		meets[r.v] = r.column.Order
		otherUses[r.v]--
	}
	return meets, !slices.ContainsFunc(later, func(v *ir.Term) bool { return meets[v] != nil && otherUses[v] > 0 })
}

// ComparesByValue reports whether a type is a number, a string or a bool. Of others, a
// pure function need not give the == result twice.
func ComparesByValue(like vec.Vec) bool {
	return slices.Contains([]string{"0", "0x0", `""`, "false"}, printZero("%#v", like))
}

// isFloat tells the numbers that may be NaN, and so cannot be keys.
func isFloat(like vec.Vec) bool { return printZero("%.1f", like) == "0.0" }

func printZero(format string, like vec.Vec) string {
	zeros := like.New()
	zeros.Resize(1)
	return fmt.Sprintf(format, zeros.Box(0))
}

func (l *layout) pack() {
	if len(l.packed) == 0 {
		return
	}
	record := &ir.Term{Kind: ir.Variable, Name: "record", Type: recordColumn.Type}
	l.add(record, recordOf(l.packed, l.packed), recordColumn)
	for i, v := range l.packed {
		l.lets = append(l.lets, []*ir.Term{v, {Kind: ir.Apply, Name: "Field", Type: v.Type, Args: []*ir.Term{record}, Func: kernel.Field(i+1, v.Unbox)}})
	}
}

// recordOf returns the record of some variables, with fields numbered by their places among all.
func recordOf(some, all ir.Vars) *ir.Term {
	if len(some) == 0 {
		return &ir.Term{Kind: ir.Constant, Type: recordColumn.Type, Value: vec.One(kernel.Record{})}
	}
	fields := make([]int, len(some))
	for i, v := range some {
		fields[i] = 1 + slices.Index(all, v)
	}
	return &ir.Term{Kind: ir.Apply, Name: "Record", Type: recordColumn.Type, Args: some, Func: kernel.Pack(fields)}
}

// keepAllMaxima makes the relation a front, since a join of what two branches give would be
// a value that neither does. In one total order the two are the same, and joining is quicker.
func (l *layout) keepAllMaxima() {
	ordered := slices.DeleteFunc(slices.Clone(l.Columns), func(c ir.Column) bool { return c.IsKey() })
	if len(ordered) == 1 && ordered[0].Order.Traits().BestFirst != nil && !ordered[0].Order.Traits().Widens {
		return
	}
	for c, column := range l.Columns {
		if !column.IsKey() {
			traits := column.Order.Traits()
			l.Columns[c].Order = &withoutJoin{column.Order, poset.Traits{Name: traits.Name, Meets: traits.Meets}}
		}
	}
}

type withoutJoin struct {
	poset.Order
	traits poset.Traits
}

func (o *withoutJoin) Traits() *poset.Traits { return &o.traits }
