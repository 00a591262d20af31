// Package vet finds what is legal in a program but likely a mistake. It calls no function
// of the user's, and supposes that any relation may have facts inserted or be read.
package vet

import (
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
)

// Check returns the suspects of a program that has compiled, in the order of its rules.
func Check(p *lower.Program) (suspects fault.List) {
	ranked := map[*ir.Rule]ir.Vars{}
	for _, r := range p.Rules {
		for _, rank := range r.Ranks {
			ranked[r.Source] = ranked[r.Source].With(ir.VarsOf(rank.Source.Key)...)
		}
	}
	names := relationNames{}
	for _, r := range p.Sources {
		c := &checker{Rule: r, program: p, suspects: &suspects}
		names.check(c)
		c.namesakes()
		c.singletons(r.Body, r.Heads, ranked[r])
		c.futility()
		c.products()
	}
	return suspects
}

// checker looks at one rule.
type checker struct {
	*ir.Rule
	program  *lower.Program
	suspects *fault.List
}

func (c *checker) report(format string, args ...any) {
	c.suspects.Add(c.Blame(fault.New(fault.ErrSuspect, format, args...)))
}

// encloses reports whether the variables that only p binds are its own.
func encloses(p *ir.Premise) bool {
	return p.Kind == ir.None || p.Kind == ir.Aggregate || p.Kind == ir.ForAll
}
