package facts_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/fpop/fpop/rel/facts"
)

// TestMain makes runs repeatable. To search further, pass -rapid.seed=0 and a larger
// -rapid.checks.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

var (
	places = []string{
		"", "", "Oslo", "Terminal 2", "North Gate 15", "7", "2020", "Smith, J.", "a;b", "x|y", "tab\there", "two\nlines", `5" nail`,
		"Köln", "CAFÉ’S in Köln", "São Paulo", "#N/A", "%1", "50 %", "Road to Rome", " padded ",
	}
	titles = [][]string{
		{"from", "From", "FROM", "From station", "from_id"}, {"to", "To", "To (city)", "toNode"},
		{"km", "KM", "Distance (km)", "Length in km"}, {"year", "", "Last seen on"},
	}
	encodings = []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, charmap.Macintosh, charmap.CodePage850,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
)

// A saving is a table as some other program would save it.
type saving struct {
	rows [][]string
	file []byte
	// told are the options that leave nothing to guess.
	told   options
	headed bool
	// broken is whether a number is missing, so that the table has no reading.
	broken bool
}

func drawSaving(t *rapid.T, width int) (s saving) {
	separator := rapid.SampledFrom([]string{",", "\t", ";", "|", " "}).Draw(t, "separator")
	quoteAll := rapid.IntRange(0, 3).Draw(t, "quoting") == 0
	s.headed = rapid.Bool().Draw(t, "header")
	order := []int{0, 1, 2}[:width]
	var lines []string
	add := func(cells []string) {
		line := make([]string, len(order))
		for i, column := range order {
			c := cells[column]
			// A bare tab separates, as does anything else that may where spaces do.
			if quoteAll || strings.ContainsAny(c, separator+"\"\n\t") || c != strings.TrimSpace(c) || separator == " " && (c == "" || strings.ContainsAny(c, ",;|")) {
				c = `"` + strings.ReplaceAll(c, `"`, `""`) + `"`
			}
			line[i] = c
		}
		lines = append(lines, strings.Join(line, separator))
	}
	if s.headed {
		if width > 1 && rapid.Bool().Draw(t, "extra column") {
			order = append(order, 3)
		}
		order = rapid.Permutation(order).Draw(t, "order")
		var header []string
		for _, names := range titles {
			header = append(header, rapid.SampledFrom(names).Draw(t, "title"))
		}
		add(header)
	}
	for range rapid.IntRange(1, 4).Draw(t, "rows") {
		place := rapid.SampledFrom(places)
		row := []string{place.Draw(t, "from"), place.Draw(t, "to"), strconv.Itoa(rapid.IntRange(-5, 2000).Draw(t, "km")), place.Draw(t, "extra")}
		if width == 3 && rapid.IntRange(0, 20).Draw(t, "gap") == 10 {
			row[2], s.broken = "", true
		}
		// A row of nothing but empty cells is a blank one.
		if strings.Join(row[:width], "") == "" {
			row[0] = "Oslo"
		}
		add(row)
		s.rows = append(s.rows, row[:width])
	}
	end := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end")
	content := strings.Join(lines, end) + end
	if len(lines) > 1 && rapid.Bool().Draw(t, "cut") {
		content = strings.TrimSuffix(content, end)
	}
	charset := rapid.SampledFrom(encodings).Draw(t, "encoding")
	var err error
	if s.file, err = charset.NewEncoder().Bytes([]byte(content)); err != nil {
		charset, s.file = unicode.UTF8, []byte(content)
	}
	if rapid.IntRange(0, 15).Draw(t, "gzip") == 7 {
		s.file = pack(s.file)
	}
	s.told = options{facts.Separator(rune(separator[0])), facts.Header(s.headed), facts.Encoding(charset)}
	return s
}

func pack(content []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(content); errors.Join(err, w.Close()) != nil {
		panic("cannot pack")
	}
	return packed.Bytes()
}

func readCells(file []byte, width int, o options) (cells [][]string, err error) {
	from, to := facts.String[string]("from"), facts.String[string]("to")
	switch in := bytes.NewReader(file); width {
	case 1:
		rows, err := facts.New1(from).Read(in, o...)
		for a := range rows {
			cells = append(cells, []string{a})
		}
		return cells, err
	case 2:
		rows, err := facts.New2(from, to).Read(in, o...)
		for a, b := range rows {
			cells = append(cells, []string{a, b})
		}
		return cells, err
	default:
		rows, err := facts.New3(from, to, facts.Int[int]("km")).Read(in, o...)
		for row := range rows {
			cells = append(cells, []string{row.A, row.B, fmt.Sprint(row.C)})
		}
		return cells, err
	}
}

func TestSavedTablesAreNeverMisread(t *testing.T) {
	var sound, guessed int
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(1, 3).Draw(t, "columns")
		s := drawSaving(t, width)
		for _, o := range []options{nil, {facts.Header(s.headed)}, s.told} {
			got, err := readCells(s.file, width, o)
			if err == nil && !slices.EqualFunc(got, s.rows, slices.Equal) || err != nil && len(o) > 1 && !s.broken {
				t.Fatalf("%q with %d options gives %q, %v; want %q", s.file, len(o), got, err, s.rows)
			}
			if o == nil && !s.broken {
				if sound++; err == nil {
					guessed++
				}
			}
		}
	})
	// Refusing everything would pass so far.
	if t.Logf("%d of %d tables need no option", guessed, sound); 4*guessed < 3*sound {
		t.Fail()
	}
}
