package workload

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fpop/fpop/internal/testkit/dataset"
)

// DataSet is rules with one input from the real world.
type DataSet struct {
	Name string
	Rules
	Want Answer
	// File is the input's name for package dataset.
	File string
	// Like names the standard workload that has the same rules, if one does.
	Like string
	// add takes a line's numbers, and its word if it has one.
	add    func(in Input, word string, numbers []int32)
	widths map[string]int
}

// Real is the benchmarks on public data.
var Real = []*DataSet{
	{"gnutella_closure", Closure(), Answer{Size: 21_402_960}, "graphs/p2p-Gnutella09.tsv", "tc_dense", addArc, map[string]int{"edge": 2}},
	{"facebook_triangles", Triangles(), Answer{Size: 1_612_010}, "graphs/ego-Facebook.tsv.gz", "triangles", addAscending, map[string]int{"edge": 2}},
	{"xz_aliases", Aliases(), Answer{5_737_651, 14_646}, "alias/xz.tsv", "", addLabelled, aliasWidths},
	{"ny_hops", Hops(), Answer{264_346, 90_771_609}, "roads/NY-unweighted.pace.txt.gz", "", addStreet, map[string]int{"edge": 2}},
	{"dc_pareto", Pareto(), Answer{Size: 105_675}, "roads/DC-bicriteria.txt.gz", "", addTwoCosts, map[string]int{"edge": 4, "origin": 1}},
}

// Roads is shortest paths in Washington, D.C., a small network for measuring edits.
var Roads = &DataSet{"dc_roads", ShortestPaths(), Answer{9522, 108_269_749}, "roads/DC.gr", "sssp", addDIMACS, map[string]int{"edge": 3}}

var aliasWidths = map[string]int{"a": 2, "abar": 2, "d": 2, "dbar": 2, "f_i": 3, "fbar_i": 3}

// Load reads the input. The error matches [io/fs.ErrNotExist] if the file is absent.
func (d *DataSet) Load() (Input, error) {
	data, err := dataset.Read(d.File)
	if err != nil {
		return nil, err
	}
	in := Input{}
	for name, width := range d.widths {
		in[name] = &Table{Width: width}
	}
	var numbers []int32
	for line := range strings.Lines(string(data)) {
		word := ""
		numbers = numbers[:0]
		for field := range strings.FieldsSeq(line) {
			if n, err := strconv.ParseInt(field, 10, 32); err == nil {
				numbers = append(numbers, int32(n))
			} else if word == "" {
				word = field
			}
		}
		d.add(in, word, numbers)
	}
	for name, table := range in {
		if table.Len() == 0 {
			return nil, fmt.Errorf("%s has no rows for %s; is it the right file?", d.File, name)
		}
	}
	return in, nil
}

func addArc(in Input, word string, n []int32) {
	if word == "" && len(n) == 2 {
		in["edge"].Add(n...)
	}
}

func addAscending(in Input, word string, n []int32) {
	if word == "" && len(n) == 2 && n[0] != n[1] {
		in["edge"].Add(min(n[0], n[1]), max(n[0], n[1]))
	}
}

func addLabelled(in Input, label string, n []int32) {
	if table := in[label]; table != nil && len(n) == table.Width {
		table.Add(n...)
	}
}

// addStreet renumbers the vertices from 0, where the rules start, as does addDIMACS.
func addStreet(in Input, word string, n []int32) {
	if word == "" && len(n) == 2 {
		in["edge"].Add(n[0]-1, n[1]-1, n[1]-1, n[0]-1)
	}
}

func addDIMACS(in Input, word string, n []int32) {
	if word == "a" && len(n) == 3 {
		in["edge"].Add(n[0]-1, n[1]-1, n[2])
	}
}

// addTwoCosts takes the header line "vertex 1" to name the origin.
func addTwoCosts(in Input, word string, n []int32) {
	switch {
	case word == "" && len(n) == 4:
		in["edge"].Add(n...)
	case word == "" && len(n) == 2 && n[1] == 1:
		in["origin"].Add(n[0])
	}
}
