package facts_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
)

type (
	road    = rel.Row3[string, string, float64]
	options = []facts.Option
)

var (
	roads = facts.New3(facts.String[string]("from"), facts.String[string]("to"), facts.Float[float64]("km"))
	links = facts.New2(facts.String[string]("from"), facts.String[string]("to"))
	notes = facts.New2(facts.Int[int]("id"), facts.String[string]("text"))
	names = facts.New1(facts.String[string]("name"))
)

func TestEveryFormGivesTheSameFacts(t *testing.T) {
	want := []road{{A: "Oslo", B: "Tromsø", C: 1234.5}, {A: "Tromsø", B: "Å", C: 7}}
	for name, file := range map[string]string{
		"clean":              "from,to,km\nOslo,Tromsø,1234.5\nTromsø,Å,7\n",
		"no header":          "Oslo,Tromsø,1234.5\nTromsø,Å,7",
		"mark and CRLF":      "\ufefffrom,to,km\r\nOslo,Tromsø,1234.5\r\nTromsø,Å,7\r\n",
		"CR":                 "from,to,km\rOslo,Tromsø,1234.5\rTromsø,Å,7\r",
		"Windows-1252":       "Oslo,Troms\xf8,1234.5\nTroms\xf8,\xc5,7\n",
		"tabs":               "Oslo\tTromsø\t1234.5\nTromsø\tÅ\t7\n",
		"bars":               "Oslo | Tromsø | 1234.5\nTromsø | Å | 7\n",
		"spaces":             " Oslo    \"Tromsø\" 1234.5 \nTromsø  Å   7\n",
		"semicolons":         "Oslo;Tromsø;1234,5\nTromsø;Å;7\n",
		"declared separator": "sep=:\nOslo:Tromsø:1234.5\nTromsø:Å:7\n",
		"grouped by points":  "Oslo;Tromsø;1.234,50\nTromsø;Å;7,000\n",
		"grouped by commas":  "Oslo,Tromsø,\"1,234.5\"\nTromsø,Å,7.000\n",
		"grouped by spaces":  "Oslo\tTromsø\t1\u00a0234,5\nTromsø\tÅ\t+7\n",
		"padding":            " from , to , km \n \"Oslo\" ,\t\"Tromsø\" , 1234.5\nTromsø\u00a0, Å , \" 7\" \n",
		"blank rows":         "\n,,\nfrom,to,km\n\nOslo,Tromsø,1234.5\n , ,\n\"\",\"\",\"\"\nTromsø,Å,7\n\n",
		"comments":           "# Bob's 5\" map\nOslo,Tromsø,1234.5\n# Oslo,Å,3\n#,\"\nTromsø,Å,7\n",
		"commented header":   "# to,from,km\nTromsø,Oslo,1234.5\nÅ,Tromsø,7\n",
		"title":              "Roads; \"2024\" edition\nMade,today\n\nfrom,to,km\nOslo,Tromsø,1234.5\nTromsø,Å,7\n",
		"names in any order": "KM,note,To,FROM\n1234.5,,Tromsø,Oslo\n7,ferry,Å,Tromsø\n",
		"one other name":     "Roads,,\nto,from,length\nTromsø,Oslo,1234.5\nÅ,Tromsø,7\n",
		"empty last column":  "Oslo,Tromsø,1234.5,\nTromsø,Å,7,\n",
		"# as a column":      "#,to,from,km\n1,Tromsø,Oslo,1234.5\n2,Å,Tromsø,7\n",
		"index column":       ",from,to,km\n0,Oslo,Tromsø,1234.5\n1,Tromsø,Å,7\n",
	} {
		rows, err := roads.Read(strings.NewReader(file))
		if diff := cmp.Diff(want, slices.Collect(rows)); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

// A printer reads a file and prints its rows.
type printer func(in io.Reader, options ...facts.Option) (string, error)

func printRoads(in io.Reader, options ...facts.Option) (string, error) {
	rows, err := roads.Read(in, options...)
	return fmt.Sprint(slices.Collect(rows)), err
}

func printNames(in io.Reader, options ...facts.Option) (string, error) {
	rows, err := names.Read(in, options...)
	return fmt.Sprintf("%q", slices.Collect(rows)), err
}

func printPairs[A any](table *facts.Table2[A, string]) printer {
	return func(in io.Reader, options ...facts.Option) (printed string, err error) {
		rows, err := table.Read(in, options...)
		for a, b := range rows {
			printed += fmt.Sprintf("(%v|%v)", a, b)
		}
		return printed, err
	}
}

var printLinks, printNotes = printPairs(links), printPairs(notes)

func TestGuessesAndOptions(t *testing.T) {
	for _, c := range []struct {
		print      printer
		file, want string
		options    options
	}{
		{printRoads, "", "[]", nil},
		{printRoads, "from,to,km\n", "[]", nil},
		{printRoads, "a,b,1.234\n", "[{a b 1.234}]", nil},
		{printRoads, "a;b;1,234\n", "[{a b 1.234}]", nil},
		{printRoads, "a;b;1.234\nb;c;0,5\n", "[{a b 1234} {b c 0.5}]", nil},
		{printRoads, "a;b;1.234\n", "[{a b 1234}]", options{facts.Decimal(',')}},
		{printRoads, "a,b,\"1,234\"\n", "[{a b 1.234}]", options{facts.Decimal(',')}},
		{printRoads, "x,y,z\na,b,1\n", "[{a b 1}]", options{facts.Header(true)}},
		{printRoads, "z,y,x\n1,b,a\n", "[{a b 1}]", options{facts.Names("x", "y", "z")}},
		{printRoads, "0 a b 1\n", "[{a b 1}]", options{facts.Positions(2, 3, 4)}},
		{printRoads, "x,y,1\na,b,1\n", "[{a b 1}]", options{facts.Skip(1)}},
		{printRoads, "from,to,1\n", "[{from to 1}]", options{facts.Header(false)}},
		{printLinks, "#a,b\n", "(#a|b)", options{facts.Comments(false)}},
		{printLinks, "#a,b\n", "", options{facts.Comments(true)}},
		{printLinks, "a, b \n", "(a| b )", options{facts.Trim(false)}},
		{printLinks, "a,b;c\n", "(a,b|c)", options{facts.Separator(';')}},
		{printLinks, "Smith, J.\tNew York\n", "(Smith, J.|New York)", nil},
		{printLinks, "5\" nail,box\n", "(5\" nail|box)", nil},
		{printLinks, "\"a\",b\n", "(\"a\"|b)", options{facts.Quotes(false)}},
		{printLinks, "\xe4,\xe0\n", "(д|а)", options{facts.Encoding(charmap.Windows1251)}},
		{printLinks, "from\tto\n#\t\"a, b\" \n\t\n", "(from|to)(#|\"a, b\" )(|)", options{facts.FileName("edge.facts")}},
		{printLinks, "\"a\"\t\"b\"\n", "(a|b)", options{facts.FileName("edge.facts"), facts.Quotes(true)}},
		{printLinks, "a\tb\n\nc\td\n\n", "(a|b)(c|d)", options{facts.Souffle()}},
		{printNotes, "2.0,a\n−3,b\n", "(2|a)(-3|b)", nil},
		{printNames, "Name\nNew York\nSmith, J.\nname x\n", `["New York" "Smith, J." "name x"]`, nil},
		{printNames, "a\nname\n", `["a" "name"]`, nil},
		{printNames, "People\nage,name\n3,Ann\n", `["Ann"]`, nil},
		{printNames, "a\n\nb\n", `["a" "" "b"]`, options{facts.Souffle()}},
	} {
		if got, err := c.print(strings.NewReader(c.file), c.options...); err != nil || got != c.want {
			t.Errorf("%q gives %s, %v; want %s", c.file, got, err, c.want)
		}
	}
}

func TestErrorsGivePlaceAndCause(t *testing.T) {
	for _, c := range []struct {
		print      printer
		file, want string
		options    options
	}{
		{printRoads, "a,b,1\nb,c,x\n", `line 2, column 3: km is "x": want a number`, nil},
		{printRoads, "a,b,1\nb,c,NaN\n", `line 2, column 3: km is "NaN": want a number`, nil},
		{printRoads, "a,b,1\nb,c,\n", `line 2, column 3: km is "": want a number`, nil},
		{printRoads, "a,b,1\n\"b\n\",c,1e999\n", `line 3, column 3: km is "1e999": want a number that fits float64`, nil},
		{printRoads, "a,b,1\nb,c\n", `line 2, column 3: km is missing`, nil},
		{printRoads, "a,b,1\nb,c,2,5\n", `line 2, column 4: "5" is beyond the 3 columns`, nil},
		{printRoads, "a,b,unknown\nb,c,1\n", `line 1, column 3: km is "unknown": want a number; if this row is a header`, nil},
		{printRoads, "a,b,1\nb,\"c,2\nc,d,3\n", `line 2, column 2: a quote is not closed`, nil},
		{printRoads, "a,b,1\n\"b\",c\"d,2\n", `line 2, column 2: a quote inside a cell`, nil},
		{printRoads, "a;b;1.234\n", `line 1, column 3: km is "1.234": ambiguous`, nil},
		{printRoads, "a\tb\t1,234\n", `line 1, column 3: km is "1,234": ambiguous`, nil},
		{printRoads, "a;b;1,5\nb;c;2.5\n", `line 2, column 3: km is "2.5": want a number with ','`, nil},
		{printRoads, "#a,b,1\n", `line 1, column 1: ambiguous`, nil},
		{printRoads, "a,b,1\nfrom,to,km\n", `line 1, column 1: ambiguous`, nil},
		{printRoads, "from,to,km,KM\na,b,1,2\n", `line 1, column 4: ambiguous`, nil},
		{printRoads, "from,to,toll,length\na,b,1,2\n", `line 1, column 1: the header has no column "km"`, nil},
		{printRoads, "a,b,1\n", `line 1, column 1: the header has no column "x"`, options{facts.Names("x", "y", "z")}},
		{printRoads, "é,b,1\n\xe9,c,1\n", `line 2: byte 0xE9`, nil},
		{printRoads, "", `2 columns are chosen for a table of 3`, options{facts.Positions(1, 2)}},
		{printRoads, "", `positions count from 1`, options{facts.Positions(0, 1, 2)}},
		{printRoads, "", `'"' cannot be a separator`, options{facts.Separator('"')}},
		{printLinks, "a,b;c\n", `line 1, column 1: ambiguous: cells may be separated`, nil},
		{printLinks, "from,destination\na,b\n", `line 1, column 1: ambiguous`, nil},
		{printLinks, "from,to\na,b\nfrom,to\n", `line 3, column 1: ambiguous`, nil},
		{printNotes, "1,a\n1.5,b\n", `line 2, column 1: id is "1.5": want an integer`, nil},
		{printNotes, "1.000,a\n", `line 1, column 1: id is "1.000": ambiguous`, nil},
		{printNames, "a,b\nc,d\n", `line 1, column 2: "b" is beyond`, nil},
	} {
		got, err := c.print(strings.NewReader(c.file), append(c.options, facts.FileName("f"))...)
		if _, ok := errors.AsType[*facts.Error](err); !ok || !strings.HasPrefix(err.Error(), "f: "+c.want) || strings.Trim(got, "[]") != "" {
			t.Errorf("%q gives %s, %v; want the error %s", c.file, got, err, c.want)
		}
		if errors.Is(err, facts.ErrAmbiguous) != strings.Contains(c.want, "ambiguous") {
			t.Errorf("%q: ErrAmbiguous does not agree with %v", c.file, err)
		}
	}
}

func TestIntegerRanges(t *testing.T) {
	limits := facts.New4(facts.Int[int8]("a"), facts.Int[uint8]("b"), facts.Int[int64]("c"), facts.Int[uint64]("d"))
	for file, fits := range map[string]bool{
		"-128,0,-9223372036854775808,-0":                   true,
		"127,255,9223372036854775807,18446744073709551615": true,
		"128,0,0,0": false, "-129,0,0,0": false, "-256,0,0,0": false, "0,256,0,0": false, "0,-1,0,0": false,
		"0,0,9223372036854775808,0": false, "0,0,-9223372036854775809,0": false,
		"0,0,0,-1": false, "0,0,0,18446744073709551616": false, "0,0,--1,0": false,
	} {
		if _, err := limits.Read(strings.NewReader(file)); (err == nil) != fits {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func TestAnOpenQuoteStopsAtTheLimit(t *testing.T) {
	file := "a,\"b\n" + strings.Repeat(strings.Repeat("x", 1<<20)+"\n", 17)
	if _, err := links.Read(strings.NewReader(file), facts.Separator(',')); err == nil || !strings.Contains(err.Error(), "line 1: a quote is not closed, or") {
		t.Error(err)
	}
}
