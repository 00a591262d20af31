package dot

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// maxColumns keeps nodes narrow: dot gives up on a rank wider than 65,535 points.
	maxColumns = 200
	// maxLines is well below the 32,767 that Graphviz can count in a label.
	maxLines = 1000
	// maxPiece is half the longest string that Graphviz scans. It joins strings at a +.
	maxPiece = 8 << 10
)

// Quote returns a label that Graphviz shows as the given text. Long lines are wrapped,
// and beyond maxLines the label says how much it leaves out.
func Quote(text string) string {
	var quoted strings.Builder
	quoted.WriteByte('"')
	start := 0
	for i, line := range wrap(text) {
		if quoted.Len()-start > maxPiece {
			quoted.WriteString(`" + "`)
			start = quoted.Len()
		}
		if i > 0 {
			quoted.WriteString(`\n`)
		}
		escape(&quoted, line)
	}
	quoted.WriteByte('"')
	return quoted.String()
}

// wrap always keeps the end of the text, where a derivation's label names its rule.
func wrap(text string) (lines []string) {
	for line := range strings.SplitSeq(text, "\n") {
		for end := lineEnd(line); end < len(line); end = lineEnd(line) {
			lines, line = append(lines, line[:end]), line[end:]
		}
		lines = append(lines, line)
	}
	if len(lines) <= maxLines {
		return lines
	}
	const tail = 2
	head, omitted := maxLines-tail-1, 0
	for _, line := range lines[head : len(lines)-tail] {
		omitted += utf8.RuneCountInString(line)
	}
	lines[head] = fmt.Sprintf("… %d more characters …", omitted)
	return append(lines[:head+1], lines[len(lines)-tail:]...)
}

// lineEnd returns how much of text fits on a line, which ends after a space if it can.
func lineEnd(text string) int {
	columns := 0
	for at := range text {
		if columns++; columns > maxColumns {
			if space := strings.LastIndexByte(text[:at], ' '); space > at/2 {
				return space + 1
			}
			return at
		}
	}
	return len(text)
}

// escape is needed as Graphviz reads both backslashes and HTML entities in a quoted string.
func escape(quoted *strings.Builder, line string) {
	for _, r := range line {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case r == '&':
			quoted.WriteString("&amp;")
		case unicode.IsControl(r):
			fmt.Fprintf(quoted, `\\x%02x`, r)
		default:
			quoted.WriteRune(r)
		}
	}
}
