package facts

import (
	"strings"
	"unicode/utf8"

	"github.com/fpop/fpop/internal/api/text"
)

// A census counts the rows at the top of a file, and those with each separator outside quotes.
type census struct {
	sampleSize
	with map[rune]int
	// tabbed counts the rows with a tab that cannot be padding.
	tabbed int
}

// takeCensus counts comments only if there is nothing else, since they may be rows.
func takeCensus(top scanner) census {
	rows, remarks := census{with: map[rune]int{}}, census{with: map[rune]int{}}
	for !rows.full() && top.SkipEmpty() {
		next := top
		line := next.TakeLine()
		switch start := strings.TrimLeftFunc(line, isPadding); {
		case start == "":
		case top.comments != no && (start[0] == '#' && !startsWithErrorValue(start) ||
			start[0] == '%' && rows.rows == 0 && setOff(start) && !strings.Contains(start, `"`)):
			if !remarks.full() {
				remarks.count(line, len(line))
			}
		case top.quotes && strings.Contains(line, `"`):
			outside, rest, open := outsideQuotes(top.Rest)
			if open && len(top.Rest) <= text.MaxLine && top.Extend() {
				continue
			}
			next.Rest = rest
			rows.count(outside, len(top.Rest)-len(rest))
		default:
			rows.count(line, len(line))
		}
		top = next
	}
	if rows.rows == 0 {
		return remarks
	}
	return rows
}

func (c *census) count(line string, bytes int) {
	c.add(bytes)
	for _, separator := range commonSeparators {
		if strings.ContainsRune(line, separator) {
			c.with[separator]++
		}
	}
	before := ""
	for part := range strings.SplitSeq(line, "\t") {
		if part = trim(part); part == "" {
			continue
		}
		if before != "" && !strings.ContainsAny(before[len(before)-1:]+part[:1], commonSeparators) {
			c.tabbed++
			return
		}
		before = part
	}
}

// outsideQuotes returns the row that text starts with, with one quote in place of each
// quoted cell, and the text after it. Any separator may stand next to such a cell. It
// also reports whether a quote is still open at the end of text.
func outsideQuotes(text string) (row, rest string, open bool) {
	const borders = commonSeparators + " \r\n\u00a0\ufeff"
	var outside strings.Builder
	for previous := '\n'; text != "" && text[0] != '\n'; {
		c, size := utf8.DecodeRuneInString(text)
		if c == '"' && strings.ContainsRune(borders, previous) {
			var after string
			_, after, open = cutQuoted(text)
			if next, _ := utf8.DecodeRuneInString(after); !open && (after == "" || strings.ContainsRune(borders, next)) {
				size = len(text) - len(after)
			}
		}
		outside.WriteRune(c)
		previous, text = c, text[size:]
	}
	return outside.String(), strings.TrimPrefix(text, "\n"), open
}
