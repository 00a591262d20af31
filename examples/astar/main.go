// Astar finds the cheapest route across a map, and compares the work of A* with that
// of Dijkstra's algorithm. The two are one rule under different order directives, and
// both stop at the goal.
//
//	astar [MAP]
//
// The map is a text file, or - for standard input: S is the start, G the goal, # or a
// space cannot be entered, a dot costs 1 to enter, and a digit from 1 to 9 costs that
// much. The output draws the route as * and the other cells that A* reached as o.
// There are no diagonal moves.
package main

import (
	"context"
	"errors"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

const marsh = `................................................
................................................
..........................#.....................
..........................#.......333...........
..........................#......35553..........
................S.........#......35953......G...
..........................#......35553..........
.....................######.......333...........
................................................
.......####.....................................
.......####..................#########..........
................................................
`

// maxSize is a map of 1,000 cells by 1,000.
const maxSize = 1 << 20

func main() { cli.Main("astar", run) }

func run(ctx context.Context, env *cli.Env) error {
	files := source.NewReader(env, maxSize)
	operands, err := env.Parse("[MAP]\nMAP is text: S start, G goal, # wall, . costs 1, a digit costs that much", 1)
	if err != nil {
		return err
	}
	file := source.File{Name: "marsh", Text: marsh}
	if len(operands) > 0 {
		if file, err = files.Read(operands[0]); err != nil {
			return err
		}
	}
	g, err := readGrid(file)
	if err != nil {
		return err
	}
	guided, err := search(ctx, aStar(g.estimate), g)
	if err != nil {
		return err
	}
	env.Printf("%s\n", g.draw(guided))
	if guided.route == nil {
		return errors.New("no route leads from S to G; the cells that can be reached are drawn as o")
	}
	blind, err := search(ctx, dijkstra, g)
	if err != nil {
		return err
	}
	const row = "%-8v  %6v  %13v  %11v\n"
	env.Printf(row, "", "cost", "cells reached", "steps tried")
	env.Printf(row, "A*", guided.cost, len(guided.reached), guided.steps)
	env.Printf(row, "Dijkstra", blind.cost, len(blind.reached), blind.steps)
	return nil
}
