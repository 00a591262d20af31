package plan

import (
	"fmt"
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

// Print returns the steps of a plan that a user can recognise, one a line.
func (p *Plan) Print(program *lower.Program) []string { return p.print(program, p.Ops) }

func (p *Plan) print(program *lower.Program, ops []Op) (lines []string) {
	for _, op := range ops {
		if line := p.step(program, &op); line != "" {
			lines = append(lines, line)
		}
		for _, line := range p.print(program, op.Body) {
			lines = append(lines, "  "+line)
		}
	}
	return lines
}

func (p *Plan) step(program *lower.Program, op *Op) string {
	if op.Kind == Defer {
		return "queue"
	}
	if op.Item == nil {
		return ""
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
	case Intersect:
		return "intersect"
	case Compute:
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
