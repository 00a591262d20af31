package main

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

type breakKind int

const (
	paragraphStart breakKind = iota
	space
	hardHyphen
	softHyphen
	paragraphEnd
)

// A Break is a place where a line may end. Its columns are those of the paragraph
// written on one line.
type Break struct {
	kind breakKind
	// index is its place among the breaks, and piece the text since the one before.
	index int
	piece string
	// end is the column where a line that breaks here ends, and resume where the next
	// begins.
	end, resume  int
	spacesBefore int
}

func (b *Break) hyphenated() bool { return b.kind == hardHyphen || b.kind == softHyphen }

func (b *Break) spacesThrough() int { return b.spacesBefore + b.resume - b.end }

const shy = "\u00ad"

var (
	blankLine = regexp.MustCompile(`\n\s*\n`)
	// piecePattern ends a piece at a soft hyphen, or a hyphen that follows a letter.
	piecePattern = regexp.MustCompile(`[^` + shy + `]*?(\pL-+` + shy + `*|` + shy + `+|$)`)
)

// words splits at white space, other than the spaces that forbid a break.
func words(paragraph string) []string {
	return strings.FieldsFunc(paragraph, func(r rune) bool {
		return unicode.IsSpace(r) && !strings.ContainsRune("\u00a0\u2007\u202f", r)
	})
}

// findBreaks returns the start of a paragraph and the break after each piece.
func findBreaks(paragraph string) []*Break {
	last := &Break{}
	breaks := []*Break{last}
	for _, word := range words(paragraph) {
		if word = strings.Trim(word, shy); word == "" {
			continue
		}
		for _, piece := range piecePattern.FindAllString(word, -1) {
			piece = strings.TrimRight(piece, shy)
			end := last.resume + columns(piece)
			last = &Break{softHyphen, len(breaks), piece, end, end, last.spacesThrough()}
			if strings.HasSuffix(piece, "-") {
				last.kind = hardHyphen
			}
			breaks = append(breaks, last)
		}
		last.kind = space
		last.resume++
	}
	last.kind = paragraphEnd
	return breaks
}

// columns is the width of text in a terminal.
func columns(text string) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// set writes a line, with its slack spread over the spaces if it is to be justified.
func (m Measure) set(line Line, breaks []*Break) string {
	var text strings.Builder
	extra, spaces := 0, line.to.spacesBefore-line.from.spacesThrough()
	if m.Justify && line.to.kind != paragraphEnd {
		extra = max(line.slack, 0)
	}
	for _, b := range breaks[line.from.index+1 : line.to.index] {
		text.WriteString(b.piece)
		if b.kind == space {
			share := extra / spaces
			text.WriteString(strings.Repeat(" ", 1+share))
			extra, spaces = extra-share, spaces-1
		}
	}
	text.WriteString(line.to.piece)
	if line.to.kind == softHyphen {
		text.WriteByte('-')
	}
	return text.String()
}
