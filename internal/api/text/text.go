// Package text reads a file as people save it, a block of lines at a time, as UTF-8.
//
// It unpacks gzip, recognizes UTF-8, UTF-16, UTF-32 and Windows-1252, drops a
// byte-order mark, and turns CR into LF where that is what ends the lines.
package text

import (
	"cmp"
	"io"
	"strings"

	"golang.org/x/text/encoding"
)

const (
	// MaxLine is the most bytes in a line. It is a hundred times what a spreadsheet
	// allows in a cell, yet an endless line reaches it in milliseconds.
	MaxLine = 16 << 20
	// DefaultMaxSize holds some forty million rows, yet a gzip file that unpacks to
	// more is found out in seconds.
	DefaultMaxSize = 1 << 30
)

// Options say what is known of a file.
type Options struct {
	// Encoding is guessed if it is nil.
	Encoding encoding.Encoding
	// MaxSize is the most bytes in the unpacked file, or 0 for [DefaultMaxSize].
	MaxSize int64
}

// A Cursor is a place in a file. A copy goes on from the same place, and text stays in
// memory only while some copy has yet to pass it.
type Cursor struct {
	// Rest is whole lines from the place onwards, as far as they have been read.
	Rest string
	// Line is the number of the last line taken.
	Line int
	// last is the block that Rest ends with.
	last   *block
	source *decoder
}

type block struct {
	text string
	next *block
}

// Open returns the start of in. The name is for errors.
func Open(name string, in io.Reader, options Options) Cursor {
	options.MaxSize = cmp.Or(options.MaxSize, DefaultMaxSize)
	return Cursor{last: &block{}, source: newDecoder(name, in, options)}
}

// More reports whether any text is left, and if so makes sure that Rest has some.
func (c *Cursor) More() bool { return c.Rest != "" || c.Extend() }

// Extend adds lines to Rest, and reports whether there were any. It doubles Rest, so
// that starting a long record again after each call takes linear time.
func (c *Cursor) Extend() bool {
	parts := []string{c.Rest}
	for added := 0; added <= len(c.Rest); added += len(c.last.text) {
		if c.last.next == nil {
			text, ok := c.source.next()
			if !ok {
				break
			}
			c.last.next = &block{text: text}
		}
		c.last = c.last.next
		parts = append(parts, c.last.text)
	}
	if c.Rest == "" && len(parts) == 2 {
		c.Rest = parts[1]
	} else if len(parts) > 1 {
		c.Rest = strings.Join(parts, "")
	}
	return len(parts) > 1 && c.Rest != ""
}

// TakeLine passes a line and returns it without its end. Past the last it returns "".
func (c *Cursor) TakeLine() (line string) {
	if !c.More() {
		return ""
	}
	c.Line++
	if end := strings.IndexByte(c.Rest, '\n'); end >= 0 {
		line, c.Rest = c.Rest[:end], c.Rest[end+1:]
	} else {
		line, c.Rest = c.Rest, ""
	}
	for line != "" && line[len(line)-1] == '\r' {
		line = line[:len(line)-1]
	}
	return line
}

// SkipEmpty passes empty lines, much faster than one at a time, and is then [Cursor.More].
func (c *Cursor) SkipEmpty() bool {
	for c.More() {
		if c.Rest[0] > '\r' {
			return true
		}
		ends := c.Rest[:len(c.Rest)-len(strings.TrimLeft(c.Rest, "\r\n"))]
		whole := strings.LastIndexByte(ends, '\n') + 1
		c.Rest, c.Line = c.Rest[whole:], c.Line+strings.Count(ends, "\n")
		if c.Rest != "" {
			return true
		}
	}
	return false
}

// Read makes a Cursor an [io.Reader]. It does not count lines.
func (c *Cursor) Read(p []byte) (int, error) {
	if !c.More() {
		return 0, cmp.Or(c.Err(), io.EOF)
	}
	n := copy(p, c.Rest)
	c.Rest = c.Rest[n:]
	return n, nil
}

// Err returns the [*Error] that cut the text short, for this cursor or any copy.
func (c *Cursor) Err() error { return c.source.err }

// Read returns all of in, with LF in place of CRLF.
func Read(name string, in io.Reader, options Options) (string, error) {
	var blocks []string
	c := Open(name, in, options)
	for ; c.More(); c.Rest = "" {
		blocks = append(blocks, strings.ReplaceAll(c.Rest, "\r\n", "\n"))
	}
	if err := c.Err(); err != nil {
		return "", err
	}
	return strings.Join(blocks, ""), nil
}
