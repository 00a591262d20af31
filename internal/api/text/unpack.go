package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

const gzipMagic = "\x1f\x8b"

// unpack returns the bytes of a file that may be gzipped, and fails after limit of them.
func unpack(in io.Reader, options Options) (io.Reader, error) {
	limit, size := options.MaxSize, sizeLeft(in)
	source := bufio.NewReader(in)
	head, err := source.Peek(len(gzipMagic) + 1)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	// In UTF-16 the magic number alone is a character.
	if !bytes.HasPrefix(head, []byte(gzipMagic)) || options.Encoding != nil && string(head) != gzipMagic+"\x08" {
		if size > limit {
			return nil, tooLarge(limit)
		}
		return &limited{source, limit, limit}, nil
	}
	packed, err := io.ReadAll(io.LimitReader(source, limit/usualRatio))
	if err != nil {
		return nil, err
	}
	start := bytes.NewReader(packed)
	return &forecast{limited{newMembers(io.MultiReader(start, source)), limit, limit}, packed, start}, nil
}

// sizeLeft returns how much of a regular file is unread, and 0 for any other reader.
func sizeLeft(in io.Reader) int64 {
	file, ok := in.(interface {
		io.Seeker
		Stat() (fs.FileInfo, error)
	})
	if !ok {
		return 0
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0
	}
	return info.Size() - at
}

// limited is like [io.LimitedReader], but more data is an error and not the end.
type limited struct {
	in          io.Reader
	limit, left int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.in.Read(p)
	if l.left -= int64(n); l.left < 0 {
		return 0, tooLarge(l.limit)
	}
	return n, err
}

// usualRatio is more than gzip gains on real tables, so a file that reaches the limit
// within limit/usualRatio packed bytes is far smaller than the memory it would take.
const usualRatio = 16

// A forecast reads gzip. Once the ratio so far says that the start of the file may pass
// the limit, it unpacks that without keeping it, to refuse before any rows pile up.
type forecast struct {
	limited
	// packed is the start of the file, until it is known to be within the limit.
	packed []byte
	unread *bytes.Reader
}

func (f *forecast) Read(p []byte) (int, error) {
	if taken := len(f.packed) - f.unread.Len(); taken > 0 &&
		float64(f.limit-f.left)/float64(taken)*float64(len(f.packed)) > float64(f.limit) {
		// Any damage is reported when the rows reach it.
		if size, _ := io.Copy(io.Discard, io.LimitReader(newMembers(bytes.NewReader(f.packed)), f.limit+1)); size > f.limit {
			return 0, tooLarge(f.limit)
		}
		f.packed = nil
	}
	return f.limited.Read(p)
}

// members reads joined gzip files, and passes over the zeros that tapes and block
// devices pad them with, which [gzip.Reader] takes for a damaged header.
type members struct {
	packed *bufio.Reader
	member gzip.Reader
	inside bool
}

func newMembers(packed io.Reader) *members { return &members{packed: bufio.NewReader(packed)} }

func (m *members) Read(p []byte) (int, error) {
	if !m.inside {
		if err := m.skipPadding(); err != nil {
			return 0, err
		}
		if err := m.member.Reset(m.packed); err != nil {
			return 0, fmt.Errorf("damaged gzip data: %w", err)
		}
		m.member.Multistream(false)
		m.inside = true
	}
	n, err := m.member.Read(p)
	if errors.Is(err, io.EOF) {
		m.inside, err = false, nil
	}
	return n, err
}

func (m *members) skipPadding() error {
	for range MaxLine {
		b, err := m.packed.ReadByte()
		if err != nil {
			return err
		} else if b != 0 && b != '\n' && b != '\r' {
			return m.packed.UnreadByte()
		}
	}
	return fmt.Errorf("damaged gzip data: more than %s of padding", Size(MaxLine))
}
