package text_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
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
			for _, file := range []string{file, pack(t, file), pack(t, file[:5]) + "\x00\x00" + pack(t, file[5:]) + strings.Repeat("\x00", 600)} {
				if got, err := text.Read("f", iotest.OneByteReader(strings.NewReader(file)), text.Options{}); err != nil || got != want {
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
		"f: line 2: the line is longer":      io.MultiReader(strings.NewReader("a\n"), endless{}),
		"f: line 1: a zero byte":             strings.NewReader("PK\x03\x04\x14\x00\x00\x00"),
		"f: line 2: byte 0xE9":               strings.NewReader("é\n\xe9\n"),
		"f: line 1: bytes that are not":      strings.NewReader("\xff\xfea\x00b"),
		"f: the file is cut short":           strings.NewReader(packed[:len(packed)-3]),
		"f: line 1: the text is neither":     strings.NewReader("\xcc\xee\xf1\xea\xe2\xe0"),
		"f: damaged gzip":                    strings.NewReader("\x1f\x8bnonsense and more"),
		"f: damaged gzip data: gzip: inv":    strings.NewReader(packed + "\x00and then some text"),
		"f: line 2: bytes that are not":      strings.NewReader("\xff\xfe\n\x00\x00\xd8a\x00\xfd\xff"),
		"f: line 50002: byte 0xE9":           strings.NewReader("é\n" + strings.Repeat("x\n", 50_000) + "\xe9"),
		"f: line 50002: the text is neither": strings.NewReader("\xe9\n" + strings.Repeat("x\n", 50_000) + "é"),
		"f: timeout":                         iotest.TimeoutReader(strings.NewReader("a")),
	} {
		if got, err := text.Read("f", in, text.Options{}); err == nil || got != "" || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %.20q, %v; want %s", got, err, want)
		}
	}
}

func TestLinesAcrossBlocks(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		start := text.Open("f", strings.NewReader(strings.Repeat("abcde"+end, 50_000)), text.Options{})
		for _, c := range []text.Cursor{start, start} {
			for c.More() {
				if line := c.TakeLine(); line != "abcde" {
					t.Fatalf("with %q, line %d is %.20q", end, c.Line, line)
				}
			}
			if c.Line != 50_000 || c.Err() != nil {
				t.Errorf("with %q there are %d lines: %v", end, c.Line, c.Err())
			}
		}
	}
}

func TestAFileIsMeasuredBeforeItIsRead(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "f"))
	if err = errors.Join(err, file.Truncate(1<<20+1)); err != nil {
		t.Fatal(err)
	}
	// Reading it would stop at a zero byte.
	_, err = text.Read("f", file, text.Options{MaxSize: 1 << 20})
	if err = errors.Join(err, file.Close()); err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Error(err)
	}
}

func TestWesternTextIsRead(t *testing.T) {
	for _, want := range []string{
		"CAFÉ’S Köln", "CAFÉ’S\n" + strings.Repeat("x\n", 100_000) + "Köln", "« café\u00a0» à\u00a0Paris, l’Œuvre, d’État", "„Gruß“ für 5 €", "“Malmö” ”Luleå” ›Köln‹",
		"Košice, Miloš, Škoda, Krško, Žižkov", "þýðing ÞÓRÐUR Hämeenlinnaa", "¿Qué? ¡Sí! 1º 2ª n°5 ±3 °C 5µm m² ½×¼", "nomÉtudiant, ÉTÉs", "Smith† §4 Acme®—new… £5, a–z, north–south, one—a word",
	} {
		file, err := charmap.Windows1252.NewEncoder().String(want)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := text.Read("f", strings.NewReader(file), text.Options{}); err != nil || got != want {
			t.Errorf("%.60q gives %.60q, %v", want, got, err)
		}
	}
}

func TestOtherCodePagesNeedTheOption(t *testing.T) {
	western := []string{"Köln", "München", "Malmö", "Tromsø", "café", "São Paulo", "Genève", "Besançon", "Västerås", "Ørland", "Guimarães", "España"}
	for e, words := range map[encoding.Encoding][]string{
		charmap.Macintosh: western, charmap.CodePage850: western, charmap.Windows1251: {"Москва"}, charmap.Windows1253: {"Αθήνα"}, charmap.Windows1250: {"Gdańsk Śląsk"},
	} {
		for _, want := range words {
			file, err := e.NewEncoder().String(want)
			if err != nil {
				t.Fatal(err)
			}
			got, err := text.Read("f", strings.NewReader(file), text.Options{})
			if fault, ok := errors.AsType[*text.Error](err); !ok || fault.Option != "Encoding" {
				t.Errorf("%s in %v gives %q, %v", want, e, got, err)
			}
			if got, err := text.Read("f", strings.NewReader(file), text.Options{Encoding: e}); err != nil || got != want {
				t.Errorf("%s, known to be in %v, gives %q, %v", want, e, got, err)
			}
		}
	}
}
