package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"
)

// leastScale is where the generators would begin to run out of vertices.
const leastScale = 0.0001

type options struct {
	runs               int
	scale, mangleScale float64
	seed               uint64
	timeout            time.Duration
	problems           []problem
	contenders         []contender
}

func parseOptions(args []string, usage io.Writer) (*options, error) {
	o, flags := &options{problems: problems(), contenders: builtIn()}, flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(usage)
	flags.IntVar(&o.runs, "n", 3, "runs of each measurement")
	flags.Float64Var(&o.scale, "scale", 1, "work of the generated inputs, against the standard size")
	flags.Float64Var(&o.mangleScale, "mangle-scale", 0.01, "scale of Mangle's table, if less than -scale")
	flags.Uint64Var(&o.seed, "seed", 1, "seed of the generated inputs")
	flags.DurationVar(&o.timeout, "timeout", 2*time.Minute, "limit on each run")
	only := flags.String("only", "", "comma-separated `workloads` to run, of "+strings.Join(names(o.problems), ", ")+
		", or "+byOthers+" for all the programs by others")
	with := flags.String("with", "", "comma-separated `contenders` to run, of "+strings.Join(names(o.contenders), ", ")+
		", souffle, souffle2, ascent and the labels of -peer")
	flags.Func("souffle", "`directory` of compiled Soufflé programs, each called as WORKLOAD FACTSDIR THREADS", func(dir string) error {
		return o.add(souffle(dir))
	})
	flags.Func("ascent", "`executable` of the Ascent programs, called with WORKLOAD FACTSDIR", func(exe string) error {
		return o.add(peer("ascent=" + exe))
	})
	flags.Func("peer", "`label=executable` of any other engine, called as for -ascent; may be repeated; see go doc", func(spec string) error {
		return o.add(peer(spec))
	})
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	switch least := min(o.scale, o.mangleScale); {
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q; choose workloads with -only", flags.Arg(0))
	case o.runs < 1 || o.timeout <= 0:
		return nil, errors.New("-n and -timeout must be positive")
	case least < leastScale || math.IsNaN(least) || o.scale > 1000:
		return nil, fmt.Errorf("-scale and -mangle-scale must be between %v and 1000", leastScale)
	}
	var err error
	if o.problems, err = choose(o.problems, "-only", expandGroup(*only)); err != nil {
		return nil, err
	}
	o.contenders, err = choose(o.contenders, "-with", *with)
	return o, err
}

func (o *options) add(contenders []contender, err error) error {
	for _, c := range contenders {
		if slices.Contains(names(o.contenders), c.name) {
			return fmt.Errorf("there is already a contender named %s", c.name)
		}
		o.contenders = append(o.contenders, c)
	}
	return err
}

func names[T fmt.Stringer](all []T) (list []string) {
	for _, item := range all {
		list = append(list, item.String())
	}
	return list
}

// choose keeps the items in a comma-separated list, or all if it is empty.
func choose[T fmt.Stringer](all []T, flagName, list string) ([]T, error) {
	if list == "" {
		return all, nil
	}
	wanted := strings.Split(list, ",")
	for _, name := range wanted {
		if !slices.Contains(names(all), name) {
			return nil, fmt.Errorf("%s: there is no %q; choose from %s", flagName, name, strings.Join(names(all), ", "))
		}
	}
	return filter(all, func(item T) bool { return slices.Contains(wanted, item.String()) }), nil
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !keep(item) })
}

// section is the measurements that share a set of tables.
type section struct {
	title      string
	scale      float64
	problems   []problem
	contenders []contender
}

func (o *options) sections() []section {
	generated := filter(o.problems, func(p problem) bool { return p.data == nil && p.published == nil })
	public := filter(o.problems, func(p problem) bool { return p.data != nil })
	fast := filter(o.contenders, func(c contender) bool { return c.name != "mangle" })
	sections := []section{
		{fmt.Sprint("Workloads at scale ", o.scale), o.scale, generated, fast},
		{"Real inputs", 1, public, fast},
		{fmt.Sprint("Programs by others at scale ", o.scale), o.scale, filter(o.problems, func(p problem) bool { return p.published != nil }), fast},
	}
	if len(fast) < len(o.contenders) {
		scale := min(o.scale, o.mangleScale)
		sections = append(sections, section{
			fmt.Sprint("Mangle at scale ", scale), scale,
			filter(generated, func(p problem) bool { return mangleSources[p.name] != "" }),
			filter(o.contenders, func(c contender) bool { return c.name == "fpop" || c.name == "mangle" }),
		})
	}
	return filter(sections, func(s section) bool { return len(s.problems) > 0 && len(s.contenders) > 0 })
}
