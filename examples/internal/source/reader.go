package source

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/ianaindex"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/internal/api/text"
	"github.com/fpop/fpop/rel/facts"
)

// A Reader reads a program's files as its flags -encoding and -maxsize say.
type Reader struct {
	text.Options
	env *cli.Env
}

// NewReader declares the flags, with the bytes that the program can deal with in seconds.
func NewReader(env *cli.Env, maxSize int64) *Reader {
	r := &Reader{text.Options{MaxSize: maxSize}, env}
	env.Flags.Func("encoding", "the files' `charset`, such as macintosh, cp850 or windows-1251 (default: Unicode or windows-1252)", r.setEncoding)
	env.Flags.Func("maxsize", fmt.Sprintf("refuse a file of more `bytes` than this, unpacked (default %s)", text.Size(maxSize)), r.setMaxSize)
	return r
}

func (r *Reader) setEncoding(name string) (err error) {
	if r.Encoding, err = ianaindex.IANA.Encoding(name); err != nil || r.Encoding == nil {
		return errors.New("want an IANA name, such as utf-8, macintosh, cp850 or windows-1251")
	}
	return nil
}

var sizePattern = regexp.MustCompile(`^(\d+) ?(?:([KMG])(?:I?B)?)?$`)

func (r *Reader) setMaxSize(size string) error {
	if parts := sizePattern.FindStringSubmatch(strings.ToUpper(size)); parts != nil {
		n, err := strconv.ParseInt(parts[1], 10, 64)
		if shift := map[string]int{"K": 10, "M": 20, "G": 30}[parts[2]]; err == nil && 0 < n && n <= math.MaxInt64>>shift {
			r.MaxSize = n << shift
			return nil
		}
	}
	return errors.New("want a size such as 5000, 64M or 2G")
}

// Read reads the named file, or standard input for "-".
func (r *Reader) Read(name string) (File, error) {
	in, err := r.env.Open(name)
	if err != nil {
		return File{}, err
	}
	defer func() { _ = in.Close() }()
	if name == "-" {
		name = "stdin"
	}
	content, err := text.Read(name, in, r.Options)
	return File{name, strings.ReplaceAll(content, "\r", "\n")}, WithFlag(err)
}

// WithFlag adds to an error of package text the flag that gets past it, if there is one.
func WithFlag(err error) error {
	if fault, ok := errors.AsType[*text.Error](err); ok && fault.Option != "" {
		return fmt.Errorf("%w, or set -%s", err, strings.ToLower(fault.Option))
	}
	return err
}

// Table passes the named file, or standard input for "-", to a table's Read method.
func Table[Rows any](r *Reader, name string, read func(io.Reader, ...facts.Option) (Rows, error), options ...facts.Option) (rows Rows, err error) {
	in, err := r.env.Open(name)
	if err != nil {
		return rows, err
	}
	defer func() { _ = in.Close() }()
	return read(in, append(options, facts.FileName(name), facts.Encoding(r.Encoding), facts.MaxSize(r.MaxSize))...)
}
