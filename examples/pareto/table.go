package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
	"github.com/fpop/fpop/examples/internal/trip"
	"github.com/fpop/fpop/rel/facts"
)

// A format is what the flags say about a table of roads with two costs.
type format struct {
	twoWay  *bool
	columns [2]facts.Option // for each cost
	options []facts.Option
}

func tableFlags(env *cli.Env) *format {
	f := &format{
		twoWay:  env.Flags.Bool("undirected", false, "take every edge both ways"),
		columns: [2]facts.Option{facts.Positions(1, 2, 3), facts.Positions(1, 2, 4)},
	}
	env.Flags.Func("names", "read the columns named `FROM,TO,COST,COST`", func(list string) error {
		names := strings.Split(list, ",")
		if len(names) != 4 {
			return errors.New("want four names")
		}
		f.columns = [2]facts.Option{facts.Names(names[:3]...), facts.Names(names[0], names[1], names[3])}
		return nil
	})
	env.Flags.Func("skip", "pass over so many `lines` at the top", func(count string) error {
		lines, err := strconv.Atoi(count)
		f.options = append(f.options, facts.Skip(lines))
		return err
	})
	env.Flags.Func("decimal", "the decimal `mark`, . or ,", func(mark string) error {
		if mark != "." && mark != "," {
			return errors.New("want . or ,")
		}
		f.options = append(f.options, facts.Decimal(rune(mark[0])))
		return nil
	})
	return f
}

// read takes the table as two networks with the same edges, so that each cost has its
// own exact decimals.
func (f *format) read(env *cli.Env, file, table string) (first, second *roads.Network, err error) {
	var networks [2]*roads.Network
	for i, noun := range []string{"first cost", "second cost"} {
		if networks[i], err = roads.Read(file, strings.NewReader(table), append(f.options, f.columns[i])...); err != nil {
			return nil, nil, err
		}
		if err := trip.Check(env, networks[i], noun); err != nil {
			return nil, nil, err
		}
		if *f.twoWay {
			networks[i].AddReverse()
		}
	}
	sameEnds := func(a, b roads.Edge) bool { return a.From == b.From && a.To == b.To }
	if !slices.EqualFunc(networks[0].Edges, networks[1].Edges, sameEnds) {
		return nil, nil, fmt.Errorf("%s: a row at the top has only one cost; complete it, or pass over it with -skip", file)
	}
	return networks[0], networks[1], nil
}
