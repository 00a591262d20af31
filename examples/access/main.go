// Access is relationship-based access control on package live. It turns a model in OpenFGA's
// modelling language into rules, keeps every permission solved as tuples come and go, and
// answers a check with one or two lookups.
//
//	access [-model FILE] [-tuples CSV] [-db FILE] [COMMAND]
//
// With -db the tuples are kept between runs, also under a changed model. The CSV file has the
// columns user, relation and object, or those that the fga command uses. Without -model there
// is a small built-in one, with tuples of its own unless -tuples or -db is given. The commands:
//
//	check user:anne viewer document:plan     whether the user has the relation
//	explain user:anne viewer document:plan   the tuples that grant it
//	objects user:anne viewer document        all objects of the type that she has it to
//	users user viewer document:plan          all who have it, of a type or such as group#member
//	add user:anne member group:staff         store tuples, and print the permissions that change
//	remove user:anne member group:staff
//	-                                        read commands from standard input, one to a line
//
// A question may be followed by further tuples, which hold for it alone. Such a question, and one
// about a set of users like group:staff#member, takes its turn with the writers.
//
// Conditions, modules, and cycles through "but not" are refused. Memory grows with the permissions
// that hold, in which a wildcard counts as one user. Unlike OpenFGA, it has no limit on depth.
package main

import (
	"context"
	_ "embed"
	"errors"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/solve"
)

var (
	//go:embed sample.fga
	sampleModel string
	//go:embed sample.csv
	sampleTuples string
)

const tour = `check user:anne viewer document:roadmap
explain user:anne viewer document:roadmap
objects user:beth viewer document
users user viewer document:handbook
add user:beth blocked document:roadmap
remove group:design#member member group:staff
check user:anne viewer document:roadmap`

// maxSize is some five million tuples.
const maxSize = 256 << 20

func main() { cli.Main("access", run) }

func run(ctx context.Context, env *cli.Env) (err error) {
	modelPath := env.Flags.String("model", "", "the `file` of a model in OpenFGA's language (default: a built-in one)")
	tuplesPath := env.Flags.String("tuples", "", "add the tuples of this CSV `file`")
	path := env.Flags.String("db", "", "keep the tuples in this `file`, which is made if need be")
	explains := env.Flags.Bool("explain", false, "let commands from standard input explain, which takes far more memory")
	files := source.NewReader(env, maxSize)
	command, err := env.Parse("[check|explain|objects|users|add|remove USER RELATION OBJECT | -]", -1)
	if err != nil {
		return err
	}
	model := source.File{Name: source.Sample, Text: sampleModel}
	if *modelPath != "" {
		if model, err = files.Read(*modelPath); err != nil {
			return err
		}
	}
	script := len(command) == 1 && command[0] == "-"
	if len(command) > 0 && !script {
		if err := checkCommand(command); err != nil {
			return err
		}
	}
	sample := *modelPath+*tuplesPath+*path == ""
	var options []solve.Option
	if *explains || sample || len(command) > 0 && command[0] == "explain" {
		options = append(options, solve.Explain())
	}
	v, err := openService(ctx, model, *path, options...)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, v.db.Close()) }()
	if sample {
		err = v.load(ctx, source.File{Name: source.Sample, Text: sampleTuples})
	} else if *tuplesPath != "" {
		err = v.loadFile(ctx, files, *tuplesPath)
	}
	if err != nil {
		return err
	}
	c := &console{service: v, env: env, explains: len(options) > 0}
	defer c.stop()
	switch {
	case script:
		return c.play(ctx, "stdin", env.In, false)
	case len(command) > 0:
		return c.execute(ctx, command)
	case sample:
		return c.play(ctx, source.Sample, strings.NewReader(tour), true)
	default:
		return c.summarize()
	}
}
