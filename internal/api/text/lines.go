package text

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// blockSize is small enough for a block to stay in the cache while it is checked,
// copied and split.
const blockSize = 64 << 10

// A splitter cuts a stream into blocks of whole lines, each ending in LF or CRLF.
type splitter struct {
	in io.Reader
	// buffer[taken:] has been read and not yet returned.
	buffer []byte
	taken  int
	// end is the byte that ends a line, or 0 before the first block.
	end byte
	// lines counts those returned.
	lines int
	err   error
}

// next returns a block, which is valid until the next call, or else [io.EOF].
func (s *splitter) next() ([]byte, error) {
	s.buffer, s.taken = s.buffer[:copy(s.buffer, s.buffer[s.taken:])], 0
	for searched := 0; s.err == nil && len(s.buffer) <= MaxLine+2; s.fill() {
		if len(s.buffer) >= blockSize {
			if s.lastEnd(s.buffer[searched:]) >= 0 {
				break
			}
			searched = len(s.buffer) - 1
		}
	}
	if zero := bytes.IndexByte(s.buffer, 0); zero >= 0 {
		return nil, Errorf("", s.lineAt(zero), "a zero byte, so this is not text; unpack an archive, or save a workbook as CSV")
	}
	atEOF := s.err == io.EOF //nolint:errorlint // only a bare EOF is the end
	switch {
	case errors.Is(s.err, errUndecodable):
		return nil, misencoded(s.lineAt(len(s.buffer)), "%w", s.err)
	case s.err != nil && (!atEOF || len(s.buffer) == 0):
		return nil, s.err
	case s.end == 0:
		s.end = lineEnd(s.buffer)
	}
	if first := bytes.IndexAny(s.buffer, "\r\n"); first > MaxLine || s.lastEnd(s.buffer) < 0 && len(s.buffer) > MaxLine+1 {
		return nil, &Error{Line: s.lines + 1, Err: ErrTooLong}
	}
	s.taken = s.lastEnd(s.buffer) + 1
	block := s.buffer[:s.taken]
	if atEOF {
		// Old DOS programs end a file with Ctrl-Z.
		s.taken, block = len(s.buffer), bytes.TrimSuffix(s.buffer, []byte("\x1a"))
	}
	if s.end == '\r' {
		block = bytes.ReplaceAll(bytes.ReplaceAll(block, []byte("\r\n"), lf), []byte("\r"), lf)
	}
	s.lines += bytes.Count(block, lf)
	return block, nil
}

var lf = []byte("\n")

func (s *splitter) fill() {
	if len(s.buffer) == cap(s.buffer) {
		s.buffer = slices.Grow(s.buffer, max(len(s.buffer), sniffed))
	}
	var n int
	n, s.err = s.in.Read(s.buffer[len(s.buffer):min(cap(s.buffer), len(s.buffer)+blockSize)])
	s.buffer = s.buffer[:len(s.buffer)+n]
}

// lastEnd returns the offset of the last line end in data, or -1.
func (s *splitter) lastEnd(data []byte) int {
	if s.end == '\r' {
		// A final CR may be half of a CRLF.
		return bytes.LastIndexAny(bytes.TrimSuffix(data, []byte("\r")), "\r\n")
	}
	return bytes.LastIndexByte(data, '\n')
}

func (s *splitter) lineAt(offset int) int {
	return s.lines + 1 + bytes.Count(s.buffer[:offset], []byte{max(s.end, '\n')})
}

// lineEnd returns CR, as on old Macs, if it stands between lines of head and LF does
// not. An LF in quotes is part of a cell, and one at the very end is an editor's.
func lineEnd(head []byte) byte {
	if !bytes.Contains(head, lf) {
		return '\r'
	}
	end, quoted, endsInLF := byte('\n'), false, bytes.HasSuffix(head, lf)
	head = bytes.TrimRight(head, "\r\n")
	for i, b := range head {
		switch {
		case b == '"':
			quoted = !quoted
		case quoted:
		case b == '\n':
			return '\n'
		case b == '\r' && endsInLF && bytes.ContainsAny(head[i+1:i+2], "\t,;|"):
			// What pasting a column after CRLF leaves.
		case b == '\r':
			end = '\r'
		}
	}
	return end
}
