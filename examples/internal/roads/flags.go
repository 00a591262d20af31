package roads

import (
	"errors"
	"strconv"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/rel/facts"
)

// A Source is a program's choice of network.
type Source struct {
	env     *cli.Env
	files   *source.Reader
	twoWay  *bool
	options []facts.Option
}

// Flags adds the flags that say how to read a network. Call it before [cli.Env.Parse].
func Flags(env *cli.Env) *Source {
	s := &Source{env: env, files: source.NewReader(env, text.DefaultMaxSize), twoWay: env.Flags.Bool("undirected", false, "take every edge both ways")}
	s.option("names", "read a table's columns named `FROM,TO,WEIGHT`", func(v string) (facts.Option, error) {
		return facts.Names(strings.Split(v, ",")...), nil
	})
	s.option("positions", "read a table's columns numbered `I,J,K`, from 1", parsePositions)
	s.option("separator", "the `character` between a table's cells, or tab", character(facts.Separator))
	s.option("decimal", "a table's decimal `mark`, . or ,", character(facts.Decimal))
	s.option("skip", "pass over so many `lines` at the top of a table", func(v string) (facts.Option, error) {
		lines, err := strconv.Atoi(v)
		return facts.Skip(lines), err
	})
	s.choice("header", "a table has a header", facts.Header)
	s.choice("comments", "a table has # comments", facts.Comments)
	s.choice("quotes", "a table has quoted cells", facts.Quotes)
	return s
}

// Load reads the file that is the only operand, standard input for "-", or with no
// operand the built-in map.
func (s *Source) Load(operands []string) (*Network, error) {
	if len(operands) == 0 {
		return Builtin(), nil
	}
	name := operands[0]
	in, err := s.env.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	if name == "-" {
		name = "standard input"
	}
	n, err := read(name, in, s.files.Options, s.options)
	if err == nil && *s.twoWay {
		n.AddReverse()
	}
	return n, err
}

type parser func(string) (facts.Option, error)

func (s *Source) collect(parse parser) func(string) error {
	return func(v string) error {
		option, err := parse(v)
		s.options = append(s.options, option)
		return err
	}
}

func (s *Source) option(name, usage string, parse parser) {
	s.env.Flags.Func(name, usage, s.collect(parse))
}

func (s *Source) choice(name, usage string, option func(bool) facts.Option) {
	s.env.Flags.BoolFunc(name, usage+", or with -"+name+"=false has none", s.collect(func(v string) (facts.Option, error) {
		present, err := strconv.ParseBool(v)
		return option(present), err
	}))
}

func character(option func(rune) facts.Option) parser {
	return func(v string) (facts.Option, error) {
		if v == "tab" || v == `\t` {
			v = "\t"
		}
		if runes := []rune(v); len(runes) == 1 {
			return option(runes[0]), nil
		}
		return facts.Option{}, errors.New("want one character")
	}
}

func parsePositions(v string) (facts.Option, error) {
	var positions []int
	for field := range strings.SplitSeq(v, ",") {
		position, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return facts.Option{}, errors.New("want three numbers, such as 2,3,4")
		}
		positions = append(positions, position)
	}
	return facts.Positions(positions...), nil
}
