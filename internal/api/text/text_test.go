package text_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"maps"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/fpop/fpop/internal/api/text"
)

func pack(t *testing.T, content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := io.WriteString(w, content); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot pack")
	}
	return packed.String()
}

func TestEveryFormGivesTheSameText(t *testing.T) {
	const want = "Zürich €5\nOslo\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.BigEndian, utf32.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			file, err := e.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			for _, file := range []string{file, pack(t, file)} {
				if got, err := text.Read("f", iotest.OneByteReader(strings.NewReader(file))); err != nil || got != want {
					t.Errorf("%v with %q gives %q, %v", e, end, got, err)
				}
			}
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte("x"), len(p))), nil }

func TestErrors(t *testing.T) {
	packed := pack(t, "a\nb\n")
	for want, in := range map[string]io.Reader{
		"f: line 2: the line is longer":  io.MultiReader(strings.NewReader("a\n"), endless{}),
		"f: line 1: a zero byte":         strings.NewReader("PK\x03\x04\x14\x00\x00\x00"),
		"f: line 2: byte 0xE9":           strings.NewReader("é\n\xe9\n"),
		"f: line 1: bytes that are not":  strings.NewReader("\xff\xfea\x00b"),
		"f: the file is cut short":       strings.NewReader(packed[:len(packed)-3]),
		"f: line 1: the text is neither": strings.NewReader("\xcc\xee\xf1\xea\xe2\xe0"),
		"f: damaged gzip":                strings.NewReader("\x1f\x8bnonsense and more"),
		"f: timeout":                     iotest.TimeoutReader(strings.NewReader("a")),
	} {
		if got, err := text.Read("f", in); err == nil || got != "" || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %.20q, %v; want %s", got, err, want)
		}
	}
}

func TestLines(t *testing.T) {
	if got := maps.Collect(text.Lines("a\r\n\nb")); !maps.Equal(got, map[int]string{1: "a", 2: "", 3: "b"}) {
		t.Error(got)
	}
}
