// Components prints the strongly connected components of a directed graph, the
// largest first, one to a line.
//
//	components [-min N] [FILE]
//
// The file, or - for standard input, is a table with the columns from and to.
//
// No closure is built. One round of rules finds some components and drops edges that
// lie on no cycle, and a loop repeats it on the edges that are left. A chain of
// 200,000 vertices takes under 30 rounds. The components are not put in topological
// order.
package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/names"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/rel/facts"
)

const calls = `from,to
main,parse
main,eval
parse,expression
expression,term
term,factor
factor,expression
factor,token
eval,apply
apply,eval
apply,lookup
`

var table = facts.New2(names.Column("from").Or("source"), names.Column("to").Or("target"))

func main() { cli.Main("components", run) }

func run(ctx context.Context, env *cli.Env) error {
	smallest := env.Flags.Int("min", 1, "list only components of at least `N` vertices")
	files := source.NewReader(env, text.DefaultMaxSize)
	operands, err := env.Parse("[FILE]", 1)
	if err != nil {
		return err
	}
	vertices, edges, err := read(files, operands)
	if err != nil {
		return err
	}
	found, err := divide(ctx, len(vertices), edges)
	if err != nil {
		return err
	}
	slices.SortStableFunc(found.components, func(a, b []int) int { return len(b) - len(a) })
	for _, members := range found.components {
		if len(members) < *smallest {
			break
		}
		words := make([]string, len(members))
		for i, v := range members {
			words[i] = word(vertices[v])
		}
		env.Printf("%s\n", strings.Join(words, " "))
	}
	env.Logf("vertices: %d, components: %d, rounds: %d\n", len(vertices), len(found.components), found.rounds)
	return nil
}

// read numbers the vertices in the order they appear.
func read(files *source.Reader, operands []string) (vertices []string, edges [][2]int, err error) {
	rows, err := table.Read(strings.NewReader(calls))
	if len(operands) > 0 {
		rows, err = source.Table(files, operands[0], table.Read)
	}
	if err != nil {
		return nil, nil, err
	}
	numbers := map[string]int{}
	number := func(name string) int {
		if _, ok := numbers[name]; !ok {
			numbers[name], vertices = len(vertices), append(vertices, name)
		}
		return numbers[name]
	}
	for from, to := range rows {
		edges = append(edges, [2]int{number(from), number(to)})
	}
	if len(edges) == 0 {
		return nil, nil, fmt.Errorf("%s: no edges; want rows of from,to", operands[0])
	}
	return vertices, edges, nil
}

// word quotes a name that would not read as one word.
func word(name string) string {
	if strings.ContainsAny(name, ` "`) {
		return strconv.Quote(name)
	}
	return name
}
