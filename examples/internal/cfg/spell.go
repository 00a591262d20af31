package cfg

import (
	"strconv"
	"strings"

	"golang.org/x/exp/ebnf"
)

// spell writes e as EBNF.
func spell(e ebnf.Expression) string {
	var text strings.Builder
	spellTo(&text, e)
	return text.String()
}

func spellTo(text *strings.Builder, e ebnf.Expression) {
	list := func(before, between, after string, elements ...ebnf.Expression) {
		text.WriteString(before)
		for i, element := range elements {
			if i > 0 {
				text.WriteString(between)
			}
			spellTo(text, element)
		}
		text.WriteString(after)
	}
	switch e := e.(type) {
	case ebnf.Alternative:
		list("", " | ", "", e...)
	case ebnf.Sequence:
		list("", " ", "", e...)
	case *ebnf.Group:
		list("(", "", ")", e.Body)
	case *ebnf.Option:
		list("[", "", "]", e.Body)
	case *ebnf.Repetition:
		list("{", "", "}", e.Body)
	case *ebnf.Range:
		list("", "…", "", e.Begin, e.End)
	case *ebnf.Token:
		text.WriteString(strconv.Quote(e.String))
	case *ebnf.Name:
		text.WriteString(e.String)
	}
}
