// Package cfg reads context-free grammars in the notation of the Go specification,
// with golang.org/x/exp/ebnf, and splits text into their tokens.
//
//	Sum    = Term { ( "+" | "-" ) Term } .
//	Term   = [ "-" ] number | "(" Sum ")" .
//	number = "0" … "9" { "0" … "9" } .
//	Empty  = .
//
// # Tokens
//
// Literals and ranges are terminals. So is a name that does not begin with a capital,
// if it is made only of terminals, without recursion, and cannot be empty. The
// names newline, unicode_char, unicode_letter and unicode_digit need no definition.
//
// Text is split by longest match, and white space that matches no terminal is
// skipped. A token stands for every terminal that matches it, so keywords are not
// reserved.
//
// # Operators
//
// Three words are operators, unless the grammar defines them:
//
//	X Y and Z    text that is both X Y and Z; binds tighter than |
//	ahead X      no text, where an X follows
//	cost "3"     adds 3 to the cost of its alternative
//
// # Limits
//
// Brackets nest up to 1,000 deep. Written out in full, the tokens may take 4 MiB and the
// groups 32 MiB. Splitting a text gives up if it must read it some hundred times over.
package cfg

import "regexp"

// A Symbol is a terminal or a nonterminal, spelled as in the grammar.
type Symbol string

// An Operator says how the body of a production makes its head.
type Operator int

// The operators.
const (
	Sequence Operator = iota // the symbols in turn, of which there may be none
	And                      // two symbols over the same text
	Ahead                    // no text, before the one symbol
)

// A Production is one alternative of a nonterminal.
type Production struct {
	Head     Symbol
	Operator Operator
	Body     []Symbol
	Cost     int
}

// A Grammar is a list of productions. Each group, option and repetition has become
// a nonterminal whose name is its own text, and a repetition recurses on the left.
type Grammar struct {
	Start Symbol
	// Named lists the nonterminals that the author defined, in order.
	Named       []Symbol
	Productions []Production
	// Terminals are in order of first use.
	Terminals []Symbol

	patterns map[Symbol]*regexp.Regexp
	// beyond is the first use of an operator that is not context-free.
	beyond error
}

// IsTerminal reports whether s is one of g.Terminals.
func (g *Grammar) IsTerminal(s Symbol) bool { return g.patterns[s] != nil }

// ContextFree returns an error that points at a use of And or Ahead, if there is one.
func (g *Grammar) ContextFree() error { return g.beyond }
