package text

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// senseless returns the offset of the first byte that no Western language would have
// there if block were Windows-1252, or -1. Every byte is valid in that code page but
// five, so only spelling tells it from Mac Roman, CP850, UTF-8 and other scripts.
func senseless(block []byte) int {
	for at, b := range block {
		if b >= utf8.RuneSelf && !(spelling{block, at}).plausible() {
			return at
		}
	}
	return -1
}

// A spelling is a character of Windows-1252 among its neighbours.
type spelling struct {
	block []byte
	at    int
}

// char returns the character at a distance from this one, or a space beyond the block.
func (s spelling) char(distance int) rune {
	if at := s.at + distance; 0 <= at && at < len(s.block) {
		return charmap.Windows1252.DecodeByte(s.block[at])
	}
	return ' '
}

func (s spelling) plausible() bool {
	before, c, after := s.char(-1), s.char(0), s.char(1)
	switch {
	case c == utf8.RuneError, s.startsOtherScript():
		return false
	case c == '×':
		// In UTF-8, every letter of a Hebrew word starts with this byte.
		return s.char(2) != c && (before != ' ' || !s.startsWord())
	case sequenceAt(s.block, s.at) > 0:
		return s.endsWord(sequenceAt(s.block, s.at))
	case c == 'š' || c == 'ž':
		// Mac Roman's ö and û, unless a vowel or a syllabic r is next to them.
		return !isLetter(before) || before == 'r' || isVowel(before) || isVowel(after)
	case unicode.IsUpper(c) && unicode.IsLower(before):
		// Only the next word of camel case has a capital here.
		return c <= unicode.MaxLatin1 && !strings.ContainsRune("ÆÐÕ", c) && s.startsWord()
	case unicode.IsUpper(c):
		return !unicode.IsUpper(before) || !unicode.IsLower(after) || unicode.IsUpper(s.char(-2))
	case c == '–' || c == '—':
		// Mac Roman's ñ and ó, where they cut one last letter off a word.
		return !isLetter(s.char(-2)) || !unicode.IsLower(before) || !unicode.IsLower(after) || isLetter(s.char(2)) || c == '—' && isVowel(after)
	case strings.ContainsRune("€¶™¯¨¸¤¢", c) && s.startsWord():
		return false
	case isLetter(c), strings.ContainsRune("’‘´·•…×°ºª®™©²³\u00a0\u00ad", c):
		return true
	case strings.ContainsRune("”›", c) && isLetter(before):
		return !isLetter(after) && s.closesQuote()
	case strings.ContainsRune("‚„‡ˆ˜ƒ¿¡¢¤¨¯¸", c) && isLetter(before):
		return false
	}
	return !isLetter(before) || !isLetter(after)
}

// startsWord reports whether two small letters follow.
func (s spelling) startsWord() bool { return unicode.IsLower(s.char(1)) && unicode.IsLower(s.char(2)) }

// startsOtherScript reports whether four characters in a row are outside ASCII, and
// most of them letters.
func (s spelling) startsOtherScript() bool {
	letters := 0
	for i := range 4 {
		if s.char(i) <= '\u00a0' {
			return false
		} else if isLetter(s.char(i)) {
			letters++
		}
	}
	return letters > 2
}

// endsWord reports whether bytes that are also UTF-8 are the last letter of a word and
// its punctuation, as in CAFÉ’S.
func (s spelling) endsWord(size int) bool {
	for i := 1; i < size; i++ {
		if !strings.ContainsRune("’‘”“»«…–—®™\u00a0", s.char(i)) {
			return false
		}
	}
	before, c := s.char(-1), s.char(0)
	return !strings.ContainsRune("ÂÃâ", c) && (unicode.IsUpper(before) || isLetter(before) && unicode.IsLower(c) || c == 'à')
}

// closesQuote reports whether a quotation opens not long before.
func (s spelling) closesQuote() bool {
	const longest = 4096
	for distance := 1; distance <= min(s.at, longest); distance++ {
		if c := s.char(-distance); c >= utf8.RuneSelf && strings.ContainsRune("“„‹", c) ||
			c == s.char(0) && !isLetter(s.char(-distance-1)) {
			return true
		}
	}
	return false
}

// isLetter leaves out ƒ, ˆ and the ordinal signs, which spell no word.
func isLetter(c rune) bool { return unicode.IsLetter(c) && !strings.ContainsRune("ƒˆºª", c) }

func isVowel(c rune) bool {
	return strings.ContainsRune("aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüý", unicode.ToLower(c))
}

// wordAt returns the text around an offset, as Windows-1252.
func wordAt(block []byte, at int) string {
	const reach = 12
	s := spelling{block, at}
	inWord := func(distance int) bool { return s.char(distance) >= utf8.RuneSelf || isLetter(s.char(distance)) }
	from := 0
	for from > -reach && inWord(from-1) {
		from--
	}
	var word []rune
	for ; from <= reach && inWord(from); from++ {
		word = append(word, s.char(from))
	}
	return string(word)
}
