package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	bom = "\ufeff"
	// sniffed is how many bytes are searched for the zeros of UTF-16.
	sniffed = 512
)

// A decoder turns a file into blocks of UTF-8 lines.
type decoder struct {
	name  string
	lines splitter
	// charset is what the blocks of lines are in: UTF-8, Windows-1252, or nil while
	// they have all been ASCII.
	charset encoding.Encoding
	err     error
}

func newDecoder(name string, in io.Reader, options Options) *decoder {
	d := &decoder{name: name}
	if err := d.start(in, options); err != nil {
		d.err = inFile(name, err)
	}
	return d
}

func (d *decoder) start(in io.Reader, options Options) error {
	in, err := unpack(in, options)
	if err != nil {
		return err
	}
	source := bufio.NewReaderSize(in, sniffed)
	head, err := source.Peek(sniffed)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	known := options.Encoding
	if known == nil {
		known = markedEncoding(head)
	}
	d.lines.in = source
	if known != nil {
		d.charset = unicode.UTF8
	}
	if known != nil && known != unicode.UTF8 {
		d.lines.in = transform.NewReader(source, newStrict(known))
	}
	return nil
}

// next returns a block of lines, or false at the end or after an error.
func (d *decoder) next() (string, bool) {
	if d.err != nil {
		return "", false
	}
	first := d.lines.lines + 1
	text, err := d.decode(first)
	if err != nil && err != io.EOF { //nolint:errorlint // only a bare EOF is the end
		d.err = inFile(d.name, err)
	}
	if first == 1 {
		text = strings.TrimLeft(text, bom)
	}
	return text, err == nil
}

// decode reads the block that starts on the given line.
func (d *decoder) decode(first int) (string, error) {
	block, err := d.lines.next()
	if err != nil {
		return "", err
	}
	if d.charset == nil && !isASCII(block) {
		if block, err = d.chooseCharset(block); err != nil {
			return "", err
		}
	}
	lineAt := func(offset int) int { return first + bytes.Count(block[:offset], lf) }
	switch {
	case d.charset == charmap.Windows1252:
		if at := senseless(block); at >= 0 {
			return "", misencoded(lineAt(at), "the text is neither UTF-8 nor Windows-1252, in which byte 0x%X gives %q", block[at], wordAt(block, at))
		}
		block, err = charmap.Windows1252.NewDecoder().Bytes(block)
	case d.charset != nil && !utf8.Valid(block):
		at := firstInvalid(block)
		return "", misencoded(lineAt(at), "byte 0x%X does not belong in UTF-8", block[at])
	}
	return string(block), err
}

// chooseCharset is given the first block that is not ASCII. While that makes sense both
// ways, as the bytes of É’ do, it adds up to [MaxLine] more in search of some that do not.
func (d *decoder) chooseCharset(block []byte) ([]byte, error) {
	d.charset = unicode.UTF8
	held := slices.Clone(block)
	for utf8.Valid(block) {
		if senseless(block) >= 0 || len(held) > MaxLine {
			return held, nil
		}
		var err error
		if block, err = d.lines.next(); err == io.EOF { //nolint:errorlint // only a bare EOF is the end
			return held, nil
		} else if err != nil {
			return nil, err
		}
		held = append(held, block...)
	}
	// If what is senseless in Windows-1252 is UTF-8, the stray byte is the one to report.
	if at := senseless(held); at < 0 || sequenceAt(held, at) == 0 {
		d.charset = charmap.Windows1252
	}
	return held, nil
}

func isASCII(block []byte) bool {
	var all uint64
	for ; len(block) >= 8; block = block[8:] {
		all |= binary.LittleEndian.Uint64(block)
	}
	for _, b := range block {
		all |= uint64(b)
	}
	return all&0x8080808080808080 == 0
}

func firstInvalid(block []byte) (at int) {
	for block[at] < utf8.RuneSelf || sequenceAt(block, at) > 0 {
		at += max(1, sequenceAt(block, at))
	}
	return at
}

// sequenceAt returns the length of the UTF-8 sequence of several bytes at an offset, or 0.
func sequenceAt(block []byte, at int) int {
	if _, size := utf8.DecodeRune(block[at:]); size > 1 {
		return size
	}
	return 0
}

// markedEncoding recognizes Unicode by its byte-order marks, and UTF-16 also by the zero
// half of its ASCII characters. Otherwise it returns nil.
func markedEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	halves := func(side int) bool { return zeros[side] > len(head)/16 && zeros[side] > 4*zeros[1-side] }
	switch start := string(head); {
	case strings.HasPrefix(start, bom):
		return unicode.UTF8
	case strings.HasPrefix(start, "\xff\xfe\x00\x00"), strings.HasPrefix(start, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(start, "\xff\xfe"), strings.HasPrefix(start, "\xfe\xff"), halves(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case halves(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

var errUndecodable = errors.New("bytes that are not")

// strict is a decoder that fails where the usual one puts U+FFFD for what it cannot read.
type strict struct {
	transform.Transformer
	name encoding.Encoding
	// replacement is how the encoding spells a U+FFFD that is meant, in each byte order.
	replacement [2][]byte
}

const replacement = string(utf8.RuneError)

func newStrict(e encoding.Encoding) strict {
	s := strict{Transformer: e.NewDecoder(), name: e}
	// The difference between one and two leaves out a byte-order mark.
	one, _ := e.NewEncoder().String(replacement)
	if two, err := e.NewEncoder().String(replacement + replacement); err == nil && len(two) > len(one) {
		s.replacement = [2][]byte{[]byte(two[len(one):]), []byte(two[len(one):])}
		slices.Reverse(s.replacement[1])
	}
	return s
}

func (s strict) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	written, read, err = s.Transformer.Transform(dst, src, atEOF)
	found, meant := bytes.Count(dst[:written], []byte(replacement)), 0
	if found > 0 && s.replacement[0] != nil {
		meant = max(bytes.Count(src[:read], s.replacement[0]), bytes.Count(src[:read], s.replacement[1]))
	}
	if found > meant {
		return bytes.Index(dst, []byte(replacement)), read, fmt.Errorf("%w %v", errUndecodable, s.name)
	}
	return written, read, err
}
