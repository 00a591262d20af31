package facts_test

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestQuotedCellsSurviveAndABadRowInsertsNothing(t *testing.T) {
	const file = "1,\"a,b\"\r\n2,\"say \"\"hi\"\"\"\r\n3,\"x\n\ny\"\r\n4,\r\n1,\"a,b\""
	want := map[int]string{1: "a,b", 2: `say "hi"`, 3: "x\n\ny", 4: ""}
	note := rel.New2("note", lattice.Discrete[int](), lattice.Discrete[string]())
	program := solve.MustCompile(rule.Set{})

	var written bytes.Buffer
	for _, in := range []*bytes.Buffer{bytes.NewBufferString(file), &written} {
		s := program.New()
		if err := errors.Join(notes.Load(s, note, in), notes.Write(&written, note.All(s))); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, maps.Collect(note.All(s))); diff != "" || note.Len(s) != 4 {
			t.Errorf("%d rows\n%s", note.Len(s), diff)
		}
	}

	s := program.New()
	err := notes.Load(s, note, strings.NewReader(file+"\r\n5 z"))
	if err == nil || err.Error() != `line 8, column 1: id is "5 z": want an integer` || note.Len(s) != 0 {
		t.Errorf("%d rows and the error %v", note.Len(s), err)
	}
}

func TestFileNamesChooseTheForm(t *testing.T) {
	for name, want := range map[string]string{
		"a.csv": "id,text\n9,\"a,b\"\n10,c\n", "a.TSV": "id\ttext\n9\t\"a,b\"\n10\tc\n", "a.facts": "9\ta,b\n10\tc\n",
	} {
		file, err := os.Create(filepath.Join(t.TempDir(), name))
		if err != nil {
			t.Fatal(err)
		}
		err = errors.Join(notes.Write(file, maps.All(map[int]string{10: "c", 9: "a,b"})), file.Close())
		if got, readErr := os.ReadFile(file.Name()); err != nil || string(got) != want {
			t.Errorf("%s holds %q, want %q: %v", name, got, want, errors.Join(err, readErr))
		}
	}
}

func TestWhatWouldNotReadBackIsNotWritten(t *testing.T) {
	for _, c := range []struct {
		row     road
		options options
	}{
		{road{A: "a\tb"}, options{facts.Souffle()}},
		{road{B: "\xff"}, nil},
		{road{C: math.NaN()}, nil},
		{road{A: "д"}, options{facts.Encoding(charmap.Windows1252)}},
		{road{}, options{facts.Positions(3, 2, 1)}},
	} {
		var out bytes.Buffer
		if err := roads.Write(&out, slices.Values([]road{{}, c.row}), c.options...); err == nil || out.Len() > 0 {
			t.Errorf("%v is written as %q, with the error %v", c.row, &out, err)
		}
	}
}

func TestEightColumnsOfEveryKind(t *testing.T) {
	table := facts.New8(facts.Bool[bool]("a"), facts.Int[int8]("b"), facts.Int[uint64]("c"), facts.Float[float32]("d"),
		facts.Float[float64]("e"), facts.Float[float64]("f"), facts.String[string]("g"), facts.Bool[bool]("h"))
	rows, err := table.Read(strings.NewReader("Yes,-8,18446744073709551615,0.1,-Inf,1E300,g,0"))
	var out strings.Builder
	err = errors.Join(err, table.Write(&out, rows, facts.Decimal(',')))
	if want := "a;b;c;d;e;f;g;h\ntrue;-8;18446744073709551615;0,1;-Inf;1e+300;g;false\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v; want %q", &out, err, want)
	}
}

var forms = []options{
	nil, {facts.Spreadsheet()}, {facts.Souffle()}, {facts.Header(false)}, {facts.Separator('\t')}, {facts.Separator(';')},
	{facts.Separator(' ')}, {facts.Decimal(',')}, {facts.Separator(','), facts.Decimal(',')}, {facts.Trim(false)},
	{facts.Quotes(false)}, {facts.Comments(false)}, {facts.Spreadsheet(), facts.Header(false)}, {facts.Header(true)},
	{facts.Header(false), facts.Separator(' ')}, {facts.Header(false), facts.Decimal(',')}, {facts.Header(false), facts.Trim(false)},
	{facts.Separator(' '), facts.Trim(false)}, {facts.Header(false), facts.Comments(true)}, {facts.Separator('§')},
	{facts.Encoding(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)), facts.Header(false)},
}

// anyCharacter leaves out the zero byte, which Write refuses.
var anyCharacter = rapid.StringN(1, 1, -1).Filter(func(c string) bool { return c != "\x00" })

var awkward = rapid.Map(rapid.SliceOfN(rapid.OneOf(anyCharacter, rapid.SampledFrom([]string{
	"a", "é", "1", "from", "to", "km", "name", "sep=", " ", "\t", "\n", "\r", ",", ";", "|", `"`, "'", "#", "=", "-", "\ufeff", "\u00a0", "\x1a",
	"%", "% ", "% sym posweighted", "#N/A", "\ufffd", "\v", "\u8b1f",
})), 0, 3), func(parts []string) string { return strings.Join(parts, "") })

// readsBack writes rows, reads them and compares. It allows a refusal only without quotes.
func readsBack[Row comparable](t interface{ Fatalf(string, ...any) }, form int, rows []Row,
	write func(*bytes.Buffer, []Row, options) error, read func(*bytes.Buffer, options) ([]Row, error),
) {
	var file, reversed bytes.Buffer
	if err := write(&file, rows, forms[form]); err != nil {
		if !strings.Contains(err.Error(), "without quotes") {
			t.Fatalf("writing: %v", err)
		}
		return
	}
	slices.Reverse(rows)
	written := file.String()
	if err := write(&reversed, rows, forms[form]); err != nil || reversed.String() != written {
		t.Fatalf("%q in another order is %q: %v", written, &reversed, err)
	}
	back, err := read(&file, forms[form])
	counts := map[Row]int{}
	for _, row := range rows {
		counts[row]++
	}
	for _, row := range back {
		if counts[row]--; counts[row] == 0 {
			delete(counts, row)
		}
	}
	if err != nil || len(counts) > 0 {
		t.Fatalf("form %d: %#v is written %q and read as %#v: %v", form, rows, written, back, err)
	}
}

func roadsReadBack(t interface{ Fatalf(string, ...any) }, form int, rows []road) {
	readsBack(t, form, rows, func(out *bytes.Buffer, rows []road, o options) error {
		return roads.Write(out, slices.Values(rows), o...)
	}, func(in *bytes.Buffer, o options) ([]road, error) {
		rows, err := roads.Read(in, o...)
		return slices.Collect(rows), err
	})
}

func linksReadBack(t *rapid.T, form int, someRoads []road) {
	var rows [][2]string
	for _, r := range someRoads {
		rows = append(rows, [2]string{r.A, r.B})
	}
	readsBack(t, form, rows, func(out *bytes.Buffer, rows [][2]string, o options) error {
		return links.Write(out, func(yield func(a, b string) bool) {
			for i := 0; i < len(rows) && yield(rows[i][0], rows[i][1]); i++ {
			}
		}, o...)
	}, func(in *bytes.Buffer, o options) (back [][2]string, err error) {
		rows, err := links.Read(in, o...)
		for a, b := range rows {
			back = append(back, [2]string{a, b})
		}
		return back, err
	})
}

func TestWritingReadsBack(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{1.234, -12.125, 1000, math.Inf(1)}))
	anyRoad := rapid.Custom(func(t *rapid.T) road {
		return road{A: awkward.Draw(t, "from"), B: awkward.Draw(t, "to"), C: number.Draw(t, "km")}
	})
	rapid.Check(t, func(t *rapid.T) {
		someRoads, someNames := rapid.SliceOfN(anyRoad, 0, 4).Draw(t, "roads"), rapid.SliceOfN(awkward, 0, 4).Draw(t, "names")
		for _, form := range rapid.SliceOfN(rapid.IntRange(0, len(forms)-1), 4, 4).Draw(t, "forms") {
			roadsReadBack(t, form, someRoads)
			linksReadBack(t, form, someRoads)
			readsBack(t, form, someNames, func(out *bytes.Buffer, rows []string, o options) error {
				return names.Write(out, slices.Values(rows), o...)
			}, func(in *bytes.Buffer, o options) ([]string, error) {
				rows, err := names.Read(in, o...)
				return slices.Collect(rows), err
			})
		}
	})
}

func FuzzRead(f *testing.F) {
	for form, seed := range []string{
		"from,to,km\na,b,1\n", "Title\n\n\"a\" ; b;1.234,5\r\n", "a\tb\t1\n", "\xff\xfea\x00,\x00b\x00,\x001\x00", "# c\n\"a\n\"\"\"\tb\t1e3", "sep=;\n\xe9;b;2",
	} {
		f.Add(seed, uint8(form))
	}
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		form := int(choice) % len(forms)
		rows, err := roads.Read(strings.NewReader(file), forms[form]...)
		read := slices.Collect(rows)
		if _, ok := errors.AsType[*facts.Error](err); err != nil && (!ok || len(read) > 0) {
			t.Fatalf("%d rows with the error %v", len(read), err)
		}
		for _, row := range read {
			if !utf8.ValidString(row.A + row.B) {
				t.Fatalf("%#v is not UTF-8", row)
			}
		}
		roadsReadBack(t, form, read)
	})
}
