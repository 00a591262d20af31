package main

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An alphabet names the letters. Those of an expression also have a class each.
type alphabet struct {
	letters []string
	classes []class
}

// spell returns a label for a set of letters.
func (a alphabet) spell(letters []Letter) string {
	if a.classes == nil {
		var names []string
		for _, c := range letters {
			names = append(names, a.letters[c])
		}
		return strings.Join(names, ", ")
	}
	var ranges []class
	for _, c := range letters {
		ranges = slices.AppendSeq(ranges, slices.Chunk(a.classes[c], 2))
	}
	slices.SortFunc(ranges, slices.Compare)
	var union class
	for _, r := range ranges {
		union = union.extend(r[0], r[1])
	}
	return union.String()
}

// A class is a set of characters, as the two ends of each of its ranges.
type class []rune

// extend adds a range that lies above all of k.
func (k class) extend(low, high rune) class {
	if len(k) > 0 && k[len(k)-1]+1 == low {
		return append(k[:len(k)-1], high)
	}
	return append(k, low, high)
}

// sample returns a member as it comes out of a string, which holds no surrogates.
func (k class) sample() rune {
	if !utf8.ValidRune(k[0]) {
		return utf8.RuneError
	}
	return k[0]
}

// String spells the class as in a regular expression.
func (k class) String() string {
	switch {
	case slices.Equal(k, class{0, unicode.MaxRune}):
		return "(?s:.)"
	case len(k) == 2 && k[0] == k[1] && unicode.IsPrint(k[0]) && k[0] != ' ':
		return regexp.QuoteMeta(string(k[0]))
	}
	return (&syntax.Regexp{Op: syntax.OpCharClass, Rune: k}).String()
}

// divide sorts the characters into the classes that no test tells apart. Each
// test is an instruction that reads a character.
func divide(tests []syntax.Inst) (classes []class) {
	const firstSurrogate, lastSurrogate = 0xD800, 0xDFFF
	cuts := []rune{0, firstSurrogate, lastSurrogate + 1, unicode.MaxRune + 1}
	for _, test := range tests {
		if len(test.Rune) == 1 { // A literal, which may match in other cases too.
			for r := unicode.SimpleFold(test.Rune[0]); ; r = unicode.SimpleFold(r) {
				if cuts = append(cuts, r, r+1); r == test.Rune[0] {
					break
				}
			}
		}
		for i := 0; i+1 < len(test.Rune); i += 2 {
			cuts = append(cuts, test.Rune[i], test.Rune[i+1]+1)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	var outcomes numbering[string]
	for i, low := range cuts[:len(cuts)-1] {
		high, outcome := cuts[i+1]-1, make([]byte, len(tests))
		for j, test := range tests {
			if test.MatchRune(class{low, high}.sample()) {
				outcome[j] = 1
			}
		}
		if n := outcomes.of(string(outcome)); n == len(classes) {
			classes = append(classes, class{low, high})
		} else {
			classes[n] = classes[n].extend(low, high)
		}
	}
	return classes
}
