package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
)

// Columns prints a set of key columns by their places in the declaration.
func Columns(r *ir.Relation, mask store.Mask) string {
	var places []int
	for c, column := range r.Columns {
		if column.IsKey() && mask.Has(column.Place) {
			places = append(places, c)
		}
	}
	return fmt.Sprint(places)
}

// Step is an operation that a user can recognise.
type Step struct {
	Text string
	// Depth counts the operations that it is inside of.
	Depth int
	// Op is the last operation that belongs to it, whose rows it yields.
	Op *Op
}

// Steps returns the steps of a plan.
func (p *Plan) Steps(program *lower.Program) []Step { return p.steps(program, p.Ops, 0) }

func (p *Plan) steps(program *lower.Program, ops []Op, depth int) (steps []Step) {
	last := -1
	for i := range ops {
		op := &ops[i]
		switch text := p.step(program, op); {
		case last >= 0 && (op.Kind == Expand || op.Kind == Rows || op.Kind == Range) && slices.Contains(steps[last].Op.Out, op.In[0]):
			if steps[last].Op = op; op.Kind == Range {
				steps[last].Text = text
			}
		case text != "":
			last, steps = len(steps), append(steps, Step{text, depth, op})
		}
		steps = append(steps, p.steps(program, op.Body, depth+1)...)
	}
	return steps
}

// unnamed prints an operation that no one item stands behind.
func (p *Plan) unnamed(op *Op) string {
	switch {
	case op.Kind == Defer:
		return "queue"
	case op.Kind == Unseen:
		return "skip repeats"
	case op.Kind == Expand && op.Var != nil:
		return "each " + cmp.Or(op.Var.Name, "_")
	default:
		return ""
	}
}

func (p *Plan) span(op *Op) string {
	text := [...]string{"", ", least", ", greatest"}[op.Span.Take]
	for i, test := range op.Span.Tests {
		text += [...]string{" where ", ", "}[min(i, 1)] + test.Source.String()
	}
	return text
}

func (p *Plan) step(program *lower.Program, op *Op) string {
	if op.Item == nil {
		return p.unnamed(op)
	}
	atom := func() string { return p.atom(program, op.Item) }
	through := func(verb string) string {
		if op.Mask == 0 {
			return verb + " " + atom()
		}
		return verb + " " + atom() + " by " + Columns(program.Relations[op.Rel].Relation, op.Mask)
	}
	switch op.Kind {
	case FeedScan, FeedRows, FeedWave, FeedTuples:
		if p.Start == Whole {
			return "scan " + atom()
		}
		return "on " + atom()
	case Lookup, Member:
		switch {
		case op.Negate:
			return through("exclude")
		case op.Mask == 0:
			return through("scan")
		default:
			return through("find")
		}
	case Size:
		return through("count")
	case Image:
		return through("unite")
	case Subtract:
		return through("subtract")
	case Intersect:
		return "intersect"
	case Range:
		return through("seek") + p.span(op)
	case Recall:
		if op.Memo.Keyed {
			return "recall by " + op.Item.Source.String()
		}
		return "recall " + atom()
	case Compute, Speculate, Undo:
		return ""
	case Emit:
		return map[bool]string{false: "conclude ", true: "conclude sets of "}[op.Column >= 0] + op.Item.Source.String()
	default:
		return "check " + op.Item.Source.String()
	}
}

func (p *Plan) atom(program *lower.Program, it *lower.Item) string {
	r := program.Relations[it.Rel]
	for _, source := range append([]*ir.Premise{it.Source}, it.Source.Body...) {
		if source.Relation == r.Relation && !r.Blocks() && len(it.Source.Body) < 2 {
			return source.String()
		}
	}
	args := make([]string, len(it.Keys))
	for i, v := range it.Keys {
		switch variable := p.Rule.Vars[v]; {
		case variable.Const != nil:
			args[i] = ir.Value(variable.Const.Box(0))
		case variable.Name != "":
			args[i] = variable.Name
		default:
			args[i] = "_"
		}
	}
	if r.Blocks() {
		return fmt.Sprintf("the block of %s in %s", args[0], r.Name)
	}
	return fmt.Sprintf("%s.At(%s)", r.Name, strings.Join(args, ", "))
}
