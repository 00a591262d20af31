package solve

import (
	"fmt"
	"strings"

	"github.com/fpop/fpop/internal/api/dot"
	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/vet"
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

// Vet reports what is legal but likely a mistake, or returns nil:
//
//   - a variable that is used once
//   - two variables of one name in a rule, or two relations of one name
//   - a rule that can never fire or add a fact, as its premises contradict each other
//     or include its heads
//   - a product of premises that no variable connects
//
// A variable whose name begins with an underscore is no suspect, nor is a relation that no
// rule concludes or that none reads. The problems are joined as by [Compile], each an
// [*Error] that wraps [ErrSuspect]. Call it in a test.
func (p *Program) Vet() error { return public(vet.Check(p.checked().Program)...) }

func (p *Program) checked() *program.Program {
	if p == nil || p.compiled == nil {
		panic(fault.New(ErrInvalid, "the Program is nil or zero; make one with Compile, and check its error"))
	}
	return p.compiled
}

// New returns a solver with no facts. It is cheap enough to call for each of
// many small problems.
func (p *Program) New(options ...Option) *Solver {
	settings := defaults()
	apply(&settings, options)
	return &Solver{hide.In(engine.New(p.checked(), settings))}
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
