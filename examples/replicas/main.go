// Replicas keeps counters and sets on several replicas that are written to on their
// own and agree once they have heard from each other. Each replica is a solver, its
// state is lattices, and all that passes between them is Solver.Merge.
//
//	replicas [-seed N] [SCRIPT]
//
// It plays a script, shows each replica, and then merges random pairs, with repeats,
// until all agree. The seed changes the merges and never the result. A script is a
// table, or - for standard input, with rows such as these:
//
//	replica action name value
//	oslo count likes -3
//	oslo add cart milk
//	lima merge from oslo
//	lima remove cart milk
//
// A removal undoes only the additions that its replica has seen. There is no network,
// a merge sends the whole state, and the record of removals is never trimmed.
package main

import (
	"context"
	"math/rand/v2"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
)

const shopping = `replica action name value
oslo add cart milk
oslo add cart bread
oslo count likes 5
lima merge from oslo
lima remove cart milk
lima remove cart bread
lima count likes -2
oslo add cart milk
pune add cart tea
pune count likes 4
`

// maxSize is a script of some 200,000 steps.
const maxSize = 4 << 20

func main() { cli.Main("replicas", run) }

func run(ctx context.Context, env *cli.Env) error {
	seed := env.Flags.Uint64("seed", 1, "chooses the order of the final merges")
	files := source.NewReader(env, maxSize)
	operands, err := env.Parse("[SCRIPT]", 1)
	if err != nil {
		return err
	}
	file := source.File{Name: "shopping", Text: shopping}
	if len(operands) > 0 {
		if file, err = files.Read(operands[0]); err != nil {
			return err
		}
	}
	replicas, err := play(file.Name, strings.NewReader(file.Text))
	if err != nil {
		return err
	}
	if err := show(ctx, env, "After the script", replicas); err != nil {
		return err
	}
	env.Printf("Merges\n")
	err = gossip(replicas, rand.New(rand.NewPCG(*seed, 0)), func(to, from *replica) {
		env.Printf("  %s from %s\n", to.name, from.name)
	})
	if err != nil {
		return err
	}
	return show(ctx, env, "After the merges", replicas)
}

func show(ctx context.Context, env *cli.Env, title string, replicas []*replica) error {
	env.Printf("%s\n", title)
	for _, r := range replicas {
		view, err := r.view(ctx)
		if err != nil {
			return err
		}
		env.Printf("  %s: %s\n", r.name, view)
	}
	return nil
}
