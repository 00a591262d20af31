package roads_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/roads"
)

func describe(n *roads.Network) (edges string) {
	for _, e := range n.Edges {
		edges += fmt.Sprintf("%s>%s=%s ", e.From, e.To, n.Format(e.Weight))
	}
	return strings.TrimSpace(edges)
}

const matrix = "%%MatrixMarket matrix coordinate "

func TestRead(t *testing.T) {
	for file, want := range map[string]string{
		"c two arcs\r\np sp 3 2\r\n\r\na 1 02 5\r\na\t2  1 -1":       "1>2=5 2>1=-1",
		matrix + "real general\n% roads\n3 3 2\n1 2 .5\n2 3 1e+01\n": "1>2=0.5 2>3=10",
		matrix + "pattern symmetric\n3 3 2\n2 1\n3 3\n":              "2>1=1 1>2=1 3>3=1",
		matrix + "integer skew-symmetric\n2 2 1\n2 1 4\n":            "2>1=4 1>2=-4",
		matrix + "integer general\n1 2 1\n1 1 4\n":                   "1>1'=4",
		"% sym posweighted\n% 1 2 2\n1 2 4 1262304000\n":             "1>2=4 2>1=4",
		"% asym unweighted\n1\t2\n":                                  "1>2=1",
		"% bip unweighted\n1 1\n":                                    "1>1'=1 1'>1=1",
		"From\tTo\tDistance (km)\nOslo\tTerminal 2\t15\n":            "Oslo>Terminal 2=15",
		"a b 1\nc d 2\n":                        "a>b=1 c>d=2",
		"c d 2\np q 1\n":                        "c>d=2 p>q=1",
		"Cost;Target;Source\n0,25;b;a\n10;c;b":  "a>b=0.25 b>c=10",
		"a,b,9223372036854775807":               "a>b=9223372036854775807",
		"a,b,-0.005\nb,c,1e3\nc,d,0":            "a>b=-0.005 b>c=1000 c>d=0",
		"a,b,0.6666666666666666\nb,c,1e12":      "a>b=0.666667 b>c=1000000000000",
		"A\u030alesund,b,1\nb,\u00c5lesund,2\n": "Ålesund>b=1 b>Ålesund=2",
	} {
		if n, err := roads.Read("f", strings.NewReader(file)); err != nil {
			t.Errorf("%q: %v", file, err)
		} else if got := describe(n); got != want {
			t.Errorf("%q gives %s, want %s", file, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for file, want := range map[string]string{
		"":                                      "f: no edges",
		matrix + "real general\n2 2 1\n1 3 5\n": `f: line 3, column 2: to is "3": want a number from 1 to 2`,
		matrix + "real general\n2 2 2\n1 2 5\n": "2 entries are declared but 1 follow",
		matrix + "complex general\n2 2 1\n1 2 5 1\n": "complex values are no distances",
		"K\x9aln,b,1\n":           "or set -encoding",
		"a 1 2 3\n":               `f: line 1: "a 1 2 3": want "p sp`,
		"p max 2 1\n":             `f: line 1: "p max 2 1": want "p sp`,
		"p sp 2 2\na 1 2 3\n":     "f: line 1: 2 arcs are declared but 1 follow",
		"p sp 2 1\na 1 3 3\n":     `f: line 2: "a 1 3 3": vertex "3" is not a number from 1 to 2`,
		"p sp 2 1\na 1 2\n":       `f: line 2: "a 1 2": want "a FROM`,
		"p sp 2 1\na 1 2 x\n":     `f: line 2: "a 1 2 x": the weight is "x"`,
		"a,b,1\n,c,2\n":           `f: line 2, column 1: from is ""`,
		"a,b,1\nb,c,Inf\n":        `f: line 2, column 3: weight is "Inf"`,
		"a,b,9223372036854775808": "fits 64 bits",
	} {
		if _, err := roads.Read("f", strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", file, err, want)
		}
	}
}

// FuzzRead checks that whatever is accepted gives the same network when written out again.
func FuzzRead(f *testing.F) {
	f.Add("c roads\np sp 3 2\na 1 2 5\na 2 3 -1.25\n")
	f.Add("from;to;km\n1;2;1,5\n")
	f.Fuzz(func(t *testing.T, file string) {
		n, err := roads.Read("f", strings.NewReader(file))
		if err != nil {
			return
		}
		again := fmt.Sprintf("p sp 2 %d\n", len(n.Edges))
		for _, e := range n.Edges {
			if v, err := n.Vertex(e.To); err != nil || v != e.To {
				t.Fatalf("vertex %q is found as %q: %v", e.To, v, err)
			}
			again += "a 1 2 " + n.Format(e.Weight) + "\n"
		}
		back, err := roads.Read("again", strings.NewReader(again))
		if err != nil {
			t.Fatal(err)
		}
		for i, e := range n.Edges {
			want, _ := strconv.ParseFloat(n.Format(e.Weight), 64)
			if got, err := strconv.ParseFloat(back.Format(back.Edges[i].Weight), 64); err != nil || got != want && !back.Rounded {
				t.Fatalf("weight %v reads back as %v: %v", want, got, err)
			}
		}
	})
}
