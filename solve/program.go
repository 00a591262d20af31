package solve

import (
	"fmt"
	"strings"

	"github.com/fpop/fpop/internal/api/dot"
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/engine"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
)

// A Program is a checked set of rules. It is immutable and safe to share.
type Program struct{ compiled *program.Program }

// Compile checks the rules and directives and prepares them for solving. It
// reports every problem at once, joined as by errors.Join, each as an [*Error].
func Compile(rules rule.Set, directives ...order.Directive) (*Program, error) {
	declared := make([]*ir.Rule, len(rules))
	for i, r := range rules {
		if r != nil {
			declared[i] = hide.Open(r)
		}
	}
	steering := make([]*ir.Directive, len(directives))
	for i, d := range directives {
		steering[i] = hide.Open(d)
	}
	compiled, problems := program.Compile(declared, steering)
	if len(problems) > 0 {
		return nil, public(problems...)
	}
	return &Program{compiled}, nil
}

// MustCompile is [Compile] that panics on an error, for package-level variables.
func MustCompile(rules rule.Set, directives ...order.Directive) *Program {
	p, err := Compile(rules, directives...)
	if err != nil {
		panic(fmt.Errorf("solve: the program does not compile:\n%w", err))
	}
	return p
}

// New returns a solver with no facts. It is cheap enough to call for each of
// many small problems.
func (p *Program) New(options ...Option) *Solver {
	if p == nil || p.compiled == nil {
		panic(fault.New(ErrInvalid, "the Program is nil or zero; make one with Compile, and check its error"))
	}
	settings := defaults()
	apply(&settings, options)
	return &Solver{hide.In(engine.New(p.compiled, settings))}
}

// String prints one rule a line.
func (p *Program) String() string {
	lines := make([]string, len(p.compiled.Sources))
	for i, r := range p.compiled.Sources {
		lines[i] = r.String()
	}
	return strings.Join(lines, "\n")
}

// DOT returns the dependencies between relations as a Graphviz graph. Inputs are
// boxes, each recursion has a frame, and an edge through a negation or an
// aggregate is dashed.
func (p *Program) DOT() string { return dot.Dependencies(p.compiled) }
