package engine

import (
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// Pattern returns the pattern of an atom that stands outside any rule.
func (r *Relation) Pattern(atom *ir.Premise) (*Pattern, error) { return r.pattern(atom, false) }

func (r *Relation) pattern(atom *ir.Premise, intern bool) (*Pattern, error) {
	p := &Pattern{Relation: r}
	err := guarded(func() {
		for c, t := range atom.Args {
			p.restrict(atom, c, t, intern)
		}
		if r.Decl.Blocks() && p.bound != store.All(2) {
			panic(badPattern(atom, "give both of its values"))
		}
	})
	return p, err
}

func badPattern(atom *ir.Premise, remedy string) fault.Stop {
	return fault.Stop{Err: &fault.Error{Relation: atom.Relation.Name, Err: fault.New(fault.ErrInvalid, "%s is no pattern; %s", atom, remedy)}}
}

func (p *Pattern) restrict(atom *ir.Premise, c int, t *ir.Term, intern bool) {
	switch column := &p.Decl.Columns[c]; {
	case t != nil && t.Kind == ir.Wildcard:
	case t != nil && t.Kind == ir.Variable:
		// In ordered columns alone a variable is their meet, which restricts nothing.
		for other := range c {
			if atom.Args[other] == t && (column.IsKey() || p.Decl.Columns[other].IsKey()) {
				p.twins = append(p.twins, [2]int{other, c})
			}
		}
	case column.IsKey():
		p.bound, p.key[column.Place] = p.bound|1<<column.Place, vec.None
		value, d, id := evaluate(atom, t), p.dicts[column.Place], p.key[column.Place:][:1]
		// An unhashable value keeps vec.None, and matches nothing.
		_ = guarded(func() {
			if d.FindAll(value, id); intern {
				d.InternAll(value, id)
			}
		})
	default:
		p.threshold(column.Place, evaluate(atom, t))
	}
}

// evaluate returns the value of a term without variables.
func evaluate(atom *ir.Premise, t *ir.Term) vec.Vec {
	if t == nil || t.Kind == ir.Variable || t.Kind == ir.Wildcard {
		panic(badPattern(atom, "each term must be a variable, Any, or made of constants alone"))
	}
	if t.Kind == ir.Constant {
		return t.Value
	}
	args := make([]vec.Vec, len(t.Args))
	for i, arg := range t.Args {
		args[i] = evaluate(atom, arg)
	}
	if t.Kind == ir.Threshold {
		return args[0]
	}
	out := t.Type.New()
	t.Func(&kernel.Unstoppable{}, out, args, 1)
	return out
}
