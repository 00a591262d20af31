// Attributes evaluates an attribute grammar whose attributes are circular. For each
// statement of a program it finds the variables whose values are still needed, and so
// the program's inputs and its useless assignments.
//
// Usage:
//
//	attributes [FILE | -e TEXT]
//
// Each attribute is a relation from a node of the syntax tree to a lattice value, and
// each equation is a rule. A loop's attributes depend on themselves, so no order of
// visits evaluates them; the least fixed point does. There is no control-flow graph.
//
// A value is needed if it can reach a print or a condition, directly or through other
// assignments. A counter that only feeds itself is therefore useless.
//
// The program is a list of these Go statements, over variables, literals and operators:
//
//	x = e    x += e    x++    print(e, e)
//	if e { } else { }    for e { }    break    continue
//
// There are no declarations or calls, and every condition may go either way.
package main

import (
	"context"
	"go/ast"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rule"
)

const sample = `a = 0
b = 1
steps = 0
for n > 0 {
    next = a + b
    if next > limit {
        break
    }
    a = b
    b = next
    steps++
    n--
}
print(a)`

// maxSize is some 20,000 statements.
const maxSize = 256 << 10

func main() { cli.Main("attributes", run) }

func run(ctx context.Context, env *cli.Env) error {
	file, err := source.ReadOne(env, sample, maxSize)
	if err != nil {
		return err
	}
	t, err := readTree(file)
	if err != nil {
		return err
	}
	if err := t.solver.Solve(ctx); err != nil {
		return err
	}
	t.print(env, file)
	return nil
}

// print lists the program, with a note on each statement.
func (t *tree) print(env *cli.Env, file source.File) {
	notes := map[int][]string{}
	for _, n := range t.statements {
		needed, _ := before.Get(t.solver, n)
		note := "needs " + needed.String()
		for row := range assign.Match(t.solver, rule.Const[ast.Node](n), x, e) {
			if later, _ := after.Get(t.solver, n); !later.Has(row.B) {
				note += ", useless"
			}
		}
		line := t.positions.Position(n.Pos()).Line
		notes[line] = append(notes[line], note)
	}
	for i, line := range strings.Split(strings.TrimRight(file.Text, "\n"), "\n") {
		if line = strings.ReplaceAll(line, "\t", "    "); notes[i+1] == nil {
			env.Printf("%s\n", line)
		} else {
			env.Printf("%-27s // %s\n", line, strings.Join(notes[i+1], "; "))
		}
	}
	inputs, _ := before.Get(t.solver, t.root)
	env.Printf("// inputs: %v\n", inputs)
}
