// Package text reads a file as people save it, and returns it as UTF-8.
package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxLine is the most bytes in a line. It is a hundred times what a spreadsheet
// allows in a cell, yet an endless line reaches it in milliseconds.
const MaxLine = 16 << 20

// ErrTooLong is a line of more than [MaxLine] bytes.
var ErrTooLong = fmt.Errorf("the line is longer than the limit of %d MiB", MaxLine>>20)

// An Error is a fault in a file. Line counts from 1, and is 0 for the file as a whole.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s: line %d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an [Error] with a formatted cause.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{file, line, fmt.Errorf(format, args...)}
}

// Read returns all of in as UTF-8 with no byte-order mark, and with lines that end in
// LF. It unpacks gzip, and recognizes UTF-8, UTF-16, UTF-32 and Windows-1252. The name
// is for its errors, each an [*Error].
func Read(name string, in io.Reader) (string, error) {
	content, err := Decode(name, in, nil)
	return strings.ReplaceAll(content, "\r\n", "\n"), err
}

// Decode is [Read] that leaves CRLF as it is, and takes the encoding as given unless
// that is nil.
func Decode(name string, in io.Reader, known encoding.Encoding) (string, error) {
	source := bufio.NewReader(in)
	head, err := source.Peek(sniffed)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unpacked, unpackErr := gzip.NewReader(source)
		if unpackErr != nil {
			return "", Errorf(name, 0, "damaged gzip data: %w", unpackErr)
		}
		source = bufio.NewReader(unpacked)
		head, err = source.Peek(sniffed)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return "", failedRead(name, err)
	}
	if known == nil {
		known = wideEncoding(head)
	}
	in = source
	if known != nil && known != unicode.UTF8 {
		in = known.NewDecoder().Reader(source)
	}
	content, err := readLimited(name, in)
	if err != nil {
		return "", err
	}
	if content, err = repair(name, content, known); err != nil {
		return "", err
	}
	// Old DOS programs end a file with Ctrl-Z, and old Macs a line with CR.
	content = strings.TrimSuffix(strings.TrimLeft(content, bom), "\x1a")
	if !strings.Contains(content, "\n") {
		content = strings.ReplaceAll(content, "\r", "\n")
	}
	return content, nil
}

// Lines yields each line of content without its end, and its number from 1.
func Lines(content string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(content) {
			if number++; !yield(number, strings.TrimRight(line, "\r\n")) {
				return
			}
		}
	}
}

const (
	bom     = "\ufeff"
	sniffed = 512
)

// wideEncoding recognizes UTF-16 and UTF-32 by their marks, and UTF-16 also by the zero
// half of its ASCII characters. Otherwise it returns nil.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	halves := func(side int) bool { return zeros[side] > len(head)/16 && zeros[side] > 4*zeros[1-side] }
	switch start := string(head); {
	case strings.HasPrefix(start, "\xff\xfe\x00\x00"), strings.HasPrefix(start, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(start, "\xff\xfe"), strings.HasPrefix(start, "\xfe\xff"), halves(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case halves(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// readLimited reads to the end, or to the first sign that in is not lines of text.
func readLimited(name string, in io.Reader) (string, error) {
	var content strings.Builder
	chunk, lineStart := make([]byte, 32<<10), 0
	for {
		n, err := in.Read(chunk)
		start, data := content.Len(), chunk[:n]
		content.Write(data)
		if i := bytes.IndexByte(data, 0); i >= 0 {
			return "", Errorf(name, lineAt(content.String(), start+i),
				"a zero byte, so this is not text; unpack an archive, or save a workbook as CSV")
		}
		end := bytes.IndexAny(data, "\r\n")
		if end < 0 {
			end = n
		}
		if start+end-lineStart > MaxLine {
			return "", &Error{name, lineAt(content.String(), lineStart), ErrTooLong}
		}
		if end < n {
			lineStart = start + bytes.LastIndexAny(data, "\r\n") + 1
		}
		if errors.Is(err, io.EOF) {
			return content.String(), nil
		} else if err != nil {
			return "", failedRead(name, err)
		}
	}
}

func failedRead(name string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return Errorf(name, 0, "the file is cut short: %w", err)
	}
	return &Error{name, 0, err}
}

// unlikelyWestern is what the code pages of other scripts look like in Windows-1252.
var unlikelyWestern = regexp.MustCompile(`[\x{a1}-\x{17f}]{4}`)

// repair takes content that is not UTF-8 for Windows-1252, unless part of it is UTF-8,
// it looks like another script, or the encoding is known.
func repair(name, content string, known encoding.Encoding) (string, error) {
	if known != nil && known != unicode.UTF8 {
		// Decoders put this character for what they cannot read.
		if i := strings.IndexRune(content, utf8.RuneError); i >= 0 {
			return "", Errorf(name, lineAt(content, i), "bytes that are not %v; save the file again as UTF-8", known)
		}
	}
	if utf8.ValidString(content) {
		return content, nil
	}
	invalid, isUTF8 := -1, known != nil
	for i := 0; i < len(content); {
		r, size := utf8.DecodeRuneInString(content[i:])
		if invalid < 0 && r == utf8.RuneError && size == 1 {
			invalid = i
		}
		isUTF8 = isUTF8 || size > 1
		i += size
	}
	if isUTF8 {
		return "", Errorf(name, lineAt(content, invalid),
			"byte 0x%X does not belong in UTF-8; save the whole file in one encoding", content[invalid])
	}
	decoded, err := charmap.Windows1252.NewDecoder().String(content)
	if err != nil {
		return "", &Error{name, 0, err}
	}
	if run := unlikelyWestern.FindStringIndex(decoded); run != nil {
		return "", Errorf(name, lineAt(decoded, run[0]), "the text is neither UTF-8 nor Western European; save the file again as UTF-8")
	}
	return repair(name, decoded, charmap.Windows1252)
}

func lineAt(content string, offset int) int { return 1 + strings.Count(content[:offset], "\n") }
