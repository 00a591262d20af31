// Cyk prints the cheapest parse tree of a text, under a grammar that may have costs,
// empty productions, lookahead and intersection.
//
// Usage:
//
//	cyk [-start NAME] [GRAMMAR (FILE | -e TEXT)]
//	cyk examples/cyk/grammars/abc.ebnf -e aabbcc
//
// The grammar is in the EBNF of the Go specification, with three more operators;
// package examples/internal/cfg gives the details.
//
//	X Y and Z    text that is both X Y and Z, at the cost of both
//	ahead X      no text, where an X follows, at no cost
//	cost "3"     adds 3 to the cost of its alternative
//
// The rules compute only costs. The tree is the solver's own explanation of the
// least one, and of equally cheap trees it is any one.
//
// Every span is parsed as every symbol, so time is cubic and memory quadratic in the
// number of tokens. There is no negative lookahead. For long inputs, and to learn
// where one goes wrong, use the earley example.
package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/budget"
	"github.com/fpop/fpop/examples/internal/cfg"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

//go:embed grammars/english.ebnf
var english string

// maxFacts bounds the spans, which grow as the square of the text.
const maxFacts = 1_000_000

func main() { cli.Main("cyk", run) }

func run(ctx context.Context, env *cli.Env) error {
	start := env.Flags.String("start", "", "the start `symbol` (default the first production)")
	input := source.NewInput(env, cfg.MaxSize)
	limit := budget.Flag(env, maxFacts)
	operands, err := env.Parse("[GRAMMAR (FILE | -e TEXT)]", 2)
	if err != nil {
		return err
	}
	grammar := source.File{Name: "english.ebnf", Text: english}
	if len(operands) > 0 {
		if !input.Given(operands[1:]) {
			return errors.New("nothing to parse; after the grammar give a file, - or -e TEXT")
		}
		if grammar, err = input.Read(operands[0]); err != nil {
			return err
		}
		operands = operands[1:]
	}
	g, err := cfg.Parse(grammar, *start)
	if err != nil {
		return err
	}
	text, err := input.Choose(operands, "she saw the stars with a telescope")
	if err != nil {
		return err
	}
	tokens, err := g.Tokens(text)
	if err != nil {
		return err
	}
	for _, t := range tokens {
		if t.Terminals == nil {
			return text.Errorf(t.Offset, "no terminal of %s matches the text at %q", grammar.Name, t.Text)
		}
	}

	s := parser.New(solve.Explain(), limit.Option())
	insertGrammar(s, g)
	insertTokens(s, tokens)
	if err := limit.Solve(ctx, s, "use the earley example for a long text"); err != nil {
		return err
	}
	why, err := s.Why(parse.At(rule.Const(g.Start), rule.Const[Pos](0), rule.Const(Pos(len(tokens))), rule.Any[Cost]()))
	if errors.Is(err, solve.ErrNoFact) {
		return fmt.Errorf("%s: the text does not parse as %s", text.Name, g.Start)
	} else if err != nil {
		return err
	}
	tree{env, g, tokens}.print(why, 0)
	return nil
}

// insertGrammar splits each long body into pairs, with a symbol for each prefix.
func insertGrammar(s *solve.Solver, g *cfg.Grammar) {
	// Prefixes are numbered, since spelling them would take the square of a body's length.
	prefixes := map[[2]cfg.Symbol]cfg.Symbol{}
	for _, p := range g.Productions {
		switch body := p.Body; {
		case p.Operator == cfg.And:
			both.Insert(s, p.Head, body[0], body[1])
		case p.Operator == cfg.Ahead:
			lookahead.Insert(s, p.Head, body[0])
		case len(body) == 0:
			epsilon.Insert(s, p.Head, Cost(p.Cost))
		case len(body) == 1:
			unit.Insert(s, p.Head, body[0], Cost(p.Cost))
		default:
			prefix, last := body[0], len(body)-1
			for _, x := range body[1:last] {
				longer, seen := prefixes[[2]cfg.Symbol{prefix, x}]
				if !seen {
					longer = cfg.Symbol(fmt.Sprint("·", len(prefixes)))
					prefixes[[2]cfg.Symbol{prefix, x}] = longer
				}
				concat.Insert(s, longer, prefix, x, 0)
				prefix = longer
			}
			concat.Insert(s, p.Head, prefix, body[last], Cost(p.Cost))
		}
	}
}

func insertTokens(s *solve.Solver, tokens []cfg.Token) {
	position.Insert(s, 0)
	for at, t := range tokens {
		position.Insert(s, Pos(at+1))
		for _, terminal := range t.Terminals {
			token.Insert(s, terminal, Pos(at), Pos(at+1))
		}
	}
}

// A tree prints a derivation in the grammar's own terms, without the symbols that
// were made up for groups and prefixes.
type tree struct {
	env     *cli.Env
	grammar *cfg.Grammar
	tokens  []cfg.Token
}

func (t tree) print(why solve.Derivation, depth int) {
	fact, ok := parse.Fact(why)
	if !ok {
		return
	}
	indent := strings.Repeat("  ", depth)
	switch {
	case why.Rule() == "token":
		label, text := string(fact.A), fmt.Sprintf("%q", t.tokens[fact.B].Text)
		if label != text {
			label += " " + text
		}
		t.env.Printf("%s%s\n", indent, label)
		return
	case why.Rule() == "lookahead":
		t.env.Printf("%s%s\n", indent, fact.A)
		return
	case why.Rule() == "both":
		premises := why.Premises()
		t.print(premises[1], depth)
		t.env.Printf("%sand\n", indent)
		t.print(premises[2], depth)
		return
	case slices.Contains(t.grammar.Named, fact.A):
		label := string(fact.A)
		if fact.D > 0 {
			label += fmt.Sprintf(" (cost %d)", fact.D)
		}
		t.env.Printf("%s%s\n", indent, label)
		depth++
	}
	for _, premise := range why.Premises() {
		t.print(premise, depth)
	}
}
