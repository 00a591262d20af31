package vet

import (
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// bound is what is known about one term and another.
type bound uint8

const (
	unknown bound = iota
	atMost
	below
)

// comparisons is what follows from the Eq, Ne, Let and Lt to Ge of a conjunction.
type comparisons struct {
	premises []*ir.Premise
	terms    []*ir.Term
	// bounds is closed under transitivity. Equal terms are each at most the other.
	bounds map[[2]int]bound
}

// sides returns the two terms of a comparison, the lesser first, and how they compare.
func sides(p *ir.Premise) (a, b *ir.Term, how bound) {
	switch p.Name {
	case "Lt":
		return p.Args[0], p.Args[1], below
	case "Gt":
		return p.Args[1], p.Args[0], below
	case "Ge":
		return p.Args[1], p.Args[0], atMost
	case "Le", "Eq", "Let":
		return p.Args[0], p.Args[1], atMost
	default:
		return p.Args[0], p.Args[1], unknown
	}
}

func comparisonsOf(body []*ir.Premise) *comparisons {
	k := &comparisons{bounds: map[[2]int]bound{}}
	for _, p := range body {
		if p.Kind == ir.Equal || p.Kind == ir.Unequal || p.Kind == ir.Let || p.Kind == ir.Guard && p.User == nil {
			k.premises = append(k.premises, p)
			a, b, how := sides(p)
			if k.add(k.number(a), k.number(b), how); p.Kind == ir.Equal || p.Kind == ir.Let {
				k.add(k.number(b), k.number(a), how)
			}
		}
	}
	for _, p := range k.premises {
		if p.Kind == ir.Guard {
			k.orderConstants(p)
		}
	}
	for via := range k.terms {
		for a := range k.terms {
			for b := range k.terms {
				if first, second := k.bounds[[2]int{a, via}], k.bounds[[2]int{via, b}]; min(first, second) != unknown {
					k.add(a, b, max(first, second))
				}
			}
		}
	}
	return k
}

func (k *comparisons) add(a, b int, how bound) {
	k.bounds[[2]int{a, b}] = max(how, k.bounds[[2]int{a, b}])
}

func (k *comparisons) find(t *ir.Term) int {
	return slices.IndexFunc(k.terms, func(other *ir.Term) bool { return identical(t, other) })
}

func (k *comparisons) number(t *ir.Term) int {
	if k.find(t) < 0 {
		k.terms = append(k.terms, t)
	}
	return k.find(t)
}

// orderConstants adds how the constants of a comparison's type compare, using its own test.
func (k *comparisons) orderConstants(p *ir.Premise) {
	for i, a := range k.terms {
		for j, b := range k.terms {
			if i == j || a.Kind != ir.Constant || b.Kind != ir.Constant || !sameType(a, p.Args[0]) || !sameType(b, a) {
				continue
			}
			args := []vec.Vec{a.Value, b.Value}
			if lesser, _, _ := sides(p); lesser != p.Args[0] {
				slices.Reverse(args)
			}
			if p.Args[0] != p.Args[1] && p.Test(nil, args, make([]uint32, 1)) == 1 {
				k.add(i, j, below)
			}
		}
	}
}

func sameType(a, b *ir.Term) bool { return fmt.Sprintf("%T", a.Type) == fmt.Sprintf("%T", b.Type) }

// identical reports whether two terms are written alike, and so have one value.
func identical(a, b *ir.Term) bool {
	switch {
	case a.Kind != b.Kind, a.Kind == ir.Wildcard:
		return false
	case a == b:
		return true
	case a.Kind == ir.Constant:
		return sameType(a, b) && kernel.Identity(a.Value.Box(0)) == kernel.Identity(b.Value.Box(0))
	default:
		// Two closures of one function may differ.
		return a.Kind != ir.Variable && a.User == nil && a.Name == b.Name && slices.EqualFunc(a.Args, b.Args, identical)
	}
}

func (k *comparisons) equal(a, b *ir.Term) bool {
	i, j := k.find(a), k.find(b)
	return identical(a, b) || k.bounds[[2]int{i, j}] != unknown && k.bounds[[2]int{j, i}] != unknown
}

// impossible returns a comparison that the others, or its own terms, rule out.
func (k *comparisons) impossible() *ir.Premise {
	for _, p := range slices.Backward(k.premises) {
		a, b, how := sides(p)
		i, j := k.find(a), k.find(b)
		if how == unknown && k.equal(a, b) || how != unknown && k.bounds[[2]int{j, i}] != unknown && k.bounds[[2]int{i, i}] == below {
			return p
		}
		var constants []*ir.Term
		for _, t := range k.terms {
			if t.Kind == ir.Constant && how == atMost && k.equal(t, a) && k.equal(t, b) {
				constants = append(constants, t)
			}
		}
		if len(constants) > 1 {
			return p
		}
	}
	return nil
}
