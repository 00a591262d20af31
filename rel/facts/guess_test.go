package facts_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/fpop/fpop/rel/facts"
)

// printTrips reads from, to and an integer column of the given name.
func printTrips(name string) printer {
	table := facts.New3(facts.String[string]("from"), facts.String[string]("to"), facts.Int[int](name))
	return func(in io.Reader, options ...facts.Option) (string, error) {
		rows, err := table.Read(in, options...)
		return fmt.Sprintf("%v", slices.Collect(rows)), err
	}
}

var (
	printKm    = printTrips("km")
	printTime  = printTrips("time")
	printEntry = printPairs(facts.New2(facts.String[string]("key"), facts.String[string]("value")))
	headed     = options{facts.Header(true)}
)

// A reading is a file and its rows, or after "!" part of the error that refuses it.
type reading struct {
	print      printer
	file, want string
	options    options
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		got, err := c.print(strings.NewReader(c.file), c.options...)
		if cause, refused := strings.CutPrefix(c.want, "!"); refused {
			if err == nil || !strings.Contains(err.Error(), cause) || strings.Trim(got, "[]") != "" {
				t.Errorf("%.200q gives %.200s, %v; want an error with %s", c.file, got, err, cause)
			}
		} else if err != nil || got != c.want {
			t.Errorf("%.200q gives %.200s, %v; want %.200s", c.file, got, err, c.want)
		}
	}
}

func TestSeparators(t *testing.T) {
	checkReadings(t, []reading{
		{printKm, "from\tto\tkm\tyear\nOslo\tBergen\t\t2020\nBergen\tMolde\t450\t2021\n", `!line 2, column 3: km is ""`, nil},
		{printKm, "from to km year\nOslo Bergen 2020\n", "!line 2, column 4: the row has 3 of 4 cells", nil},
		{printKm, "Oslo\tTerminal 2\n", "!if spaces separate the cells, set the Separator option", nil},
		{printKm, "Oslo,Main Terminal 2\n", "!line 1, column 3: km is missing", nil},
		{printKm, "Km from Oslo to Bergen\nOslo,Terminal 2,15\n", "!line 1", nil},
		{printKm, "a b 1\nc,d e 2\nf\tg\t3\n", "[{a b 1} {c,d e 2} {f g 3}]", nil},
		{printRoads, "from to km\na b 1,5\n", "[{a b 1.5}]", nil},
		{printRoads, "a b 1,5\n", "[{a b 1.5}]", options{facts.Decimal(',')}},
		{printLinks, "New York\nSan Jose\nOslo,Terminal 2\n", "!line 1, column 2: to is missing", nil},
		{printLinks, "Smith, J.\tOslo\nDoe, A.\tMolde\nRoe, B.\n", "!line 3, column 2: to is missing", nil},
		{printLinks, "a,\tb\n", "!ambiguous: cells may be separated", nil},
		{printLinks, "from,\tto\na,\tb\n", "(a|b)", nil},
		{printLinks, "a,\"b\tc\"\n", "(a|b\tc)", options{facts.Header(false)}},
		{printLinks, "a \"b,c\"\n", "(a|b,c)", nil},
		{printLinks, "\"" + strings.Repeat("x;y\n", 1<<19) + "\",b\n", "(" + strings.Repeat("x;y\n", 1<<19) + "|b)", nil},
		{printNames, "Full Name\nNorth Gate\n", `["North Gate"]`, headed},
		{printNames, "id name\n1 Ann\n", `["1 Ann"]`, headed},
		{printNames, "Ann\nname, first\nBob\n", `["Ann" "name, first" "Bob"]`, nil},
		{printKm, ",,\n", "[]", nil},
	})
}

func TestHeaders(t *testing.T) {
	checkReadings(t, []reading{
		{printTrips("distance"), "From\tTo\tDistance (km)\nOslo\tTerminal 2\t15\n", "[{Oslo Terminal 2 15}]", nil},
		{printKm, "Distance (km),To,From\n15,b,a\n", "[{a b 15}]", nil},
		{printTime, "From\tTo\tTravel time\nOslo\tBergen\t120\n", "[{Oslo Bergen 120}]", nil},
		{printTime, "Trips\nto_id,fromNodeId,Total travel time [min],note\nb,a,1,x\n", "[{a b 1}]", nil},
		{printTime, "from,to,Wait time,time\na,b,1,2\n", "[{a b 2}]", nil},
		{printTime, "from,to,Wait time,Travel time\na,b,1,2\n", `!line 1, column 4: ambiguous: time may be "Wait time" or "Travel time"`, nil},
		{printTime, "from,to,Wait time,Travel time\na,b,1,2\n", "[{a b 2}]", options{facts.Names("from", "to", "travel")}},
		{printTime, "from,to,timetable,x\na,b,1,2\n", `!the header has no column "time"`, nil},
		{printLinks, "to work,from home\na,b\n", "!line 1, column 1: ambiguous: this row may be data, or a header", nil},
		{printLinks, "To city,From city\na,b\n", "(b|a)", headed},
		{printLinks, "a,b\nfrom,to be\n", "(a|b)(from|to be)", nil},
		{printNames, "Full Name\nNorth Gate\n", "!ambiguous", nil},
		{printNames, "name 1\nname 2\n", `["name 1" "name 2"]`, nil},
		{printEntry, ",0\nx,5\ny,7\n", "(x|5)(y|7)", headed},
		{printEntry, "key,\nx,\ny,7\n", "(x|)(y|7)", headed},
		{printEntry, "a,b\nx,\nkey,value\n", "(x|)(key|value)", headed},
		{printEntry, "Title\nvalue,key\n5,x\n", "(x|5)", headed},
		{printEntry, "Title\na,b\nx,5\n", "(x|5)", headed},
		{printKm, "Roads\na,b,1\nb,c,2\n", "!ambiguous: the header may be this line or line 2", headed},
		{printEntry, "id,\nx,5\n", "!ambiguous: the header may be this line or line 2", headed},
		{printEntry, "id,\nx,5\n", "(x|5)", options{facts.Header(true), facts.Skip(0)}},
		{printEntry, "#a,b\nx,5\n", "!ambiguous: the header may be this line or line 2", headed},
		{printEntry, "Made,today\nkey,value\nx,5\n", "!ambiguous: this row may be the header, or a title", headed},
		{printKm, "Roads,,\nx,y,z\na,b,1\n", "[{a b 1}]", headed},
		{printKm, "# to,from,km\na,b,1\n", "[{b a 1}]", headed},
		{printLinks, "#to,from\na,b\n", "(b|a)", nil},
		{printLinks, "# FromNodeId\tToNodeId\n1\t2\n", "(1|2)", nil},
		{printLinks, "# flights to Oslo, from Bergen\na,b\n", "!ambiguous: this comment may be a header", nil},
		{printKm, "to,from,NA\na,b,1\n", "!line 1", nil},
	})
}

func TestComments(t *testing.T) {
	checkReadings(t, []reading{
		{printKm, "from,to,km\na,b,1\n#N/A,c,#N/A\n", `!line 3, column 3: km is "#N/A"`, nil},
		{printKm, "#DIV/0!,b,1\n#NAME?,c,2\n#¡REF!,d,3\n", "[{#DIV/0! b 1} {#NAME? c 2} {#¡REF! d 3}]", options{facts.Comments(true)}},
		{printNames, "#REF!\n# N/A\n", `["#REF!"]`, nil},
		{printKm, "% roads, old and new\n%\n1 2 3\n", "[{1 2 3}]", nil},
		{printKm, "% roads\na,b,1\n% a,c,2\n", "[{a b 1} {% a c 2}]", nil},
		{printKm, "% 10 20\n1 2 3\n", "!line 1, column 1: ambiguous", nil},
		{printKm, "%1 %2 3\n", "[{%1 %2 3}]", nil},
	})
}

func TestEncodingsAndLineEnds(t *testing.T) {
	checkReadings(t, []reading{
		{printLinks, "from,to\nCAF\xc9\x92S,K\xf6ln\n", "(CAFÉ’S|Köln)", nil},
		{printLinks, "from,to\nx,K\x9aln\ny,M\x9fnchen\n", `!line 2: the text is neither UTF-8 nor Windows-1252, in which byte 0x9A gives "Kšln"; ` +
			"save the whole file as UTF-8, or set the Encoding option", nil},
		{printLinks, "\xff\xfea\x00,\x00\xfd\xff\n\x00", "(a|\ufffd)", nil},
		{printLinks, "a,\"b\nc\"\rd,e\r", "(a|b\nc)(d|e)", nil},
		{printLinks, "a\r,b\nc\r,d\n", "(a|b)(c|d)", nil},
		{printNames, "a\nb\rc\n", "!line 2, column 1: ambiguous: a carriage return", nil},
	})
}

func TestGraphFiles(t *testing.T) {
	const matrix = "%%MatrixMarket matrix coordinate integer general\n"
	checkReadings(t, []reading{
		{printKm, "% sym posweighted\n% 2 3 3\n1 2 4\n2 3 5\n", "[{1 2 4} {2 3 5}]", nil},
		{printKm, "% asym multiweighted\n1 2\t4 1262304000\n", "[{1 2 4}]", nil},
		{printLinks, "% bip unweighted\n% 1\n1\t2 \n", "(1|2)", options{facts.Header(false)}},
		{printKm, matrix + "3 3 2\n1 2 5\n2 3 7\n", "[{1 2 5} {2 3 7}]", nil},
		{printKm, matrix + "%a 1 2\n\n 3 3 1\n1 2 5\n", "[{1 2 5}]", options{facts.Separator(' '), facts.Header(false)}},
		{printRoads, strings.Replace(matrix, "integer", "real", 1) + "2 2 1\n1 2 1.234\n", "[{1 2 1.234}]", nil},
		{printKm, matrix + "3 3 2\n1 2 5\n", "!line 2, column 3: 2 entries are declared but 1 follow", nil},
		{printKm, "\n" + strings.ReplaceAll(matrix, " ", "\t") + "3 3 1\n1 2 5\n", "[{1 2 5}]", nil},
		{printKm, "%%MatrixMarket matrix coordinate real\n3 3 1\n1 2 5\n", "!is no Matrix Market banner", nil},
		{printKm, matrix + "3 3\n", `!line 2: "3 3": want the size`, nil},
		{printKm, "%%MatrixMarket matrix array real general\n1 1\n5\n", "!line 1: a matrix in array format", nil},
		{printKm, "%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 2 3\n", `!line 3, column 4: "3" is beyond`, nil},
		{printLinks, "a\tb\tc\n", "(a|b)", options{facts.Souffle()}},
		{printKm, "a\tb\t0x1F\nc\td\t-0b101\n", "[{a b 31} {c d -5}]", options{facts.Souffle()}},
		{printKm, "from,to,km\na,b,1e+05\na,c,-1.25E2\na,d,1200e-2\na,e,010\n", "[{a b 100000} {a c -125} {a d 12} {a e 10}]", nil},
		{printKm, "a,b,1\na,b,1.25e1\n", "!want an integer", nil},
		{printKm, "a,b,1e30\n", "!want an integer that fits int", nil},
	})
}

func TestAMarkFarDownSettlesTheRowsAbove(t *testing.T) {
	rows, err := roads.Read(strings.NewReader(strings.Repeat("a;b;1.234\n", 30_000) + "a;b;0,5\n"))
	if all := slices.Collect(rows); err != nil || len(all) != 30_001 || all[0].C != 1234 || all[30_000].C != 0.5 {
		t.Errorf("%d rows, %v", len(all), err)
	}
}
