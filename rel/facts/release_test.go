package facts_test

import (
	_ "embed"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fpop/fpop/rel/facts"
)

// firstRelease has a line for each form: its name, and as Go strings the bytes that the
// first release wrote for a table of roads and for one of names. Never write it again.
//
//go:embed testdata/first-release.tsv
var firstRelease string

func TestTablesOfTheFirstReleaseAreReadWhole(t *testing.T) {
	bare, spaces := facts.Header(false), facts.Separator(' ')
	forms := map[string]options{
		"default": nil, "spreadsheet": {facts.Spreadsheet()}, "bare": {bare}, "tabs": {facts.Separator('\t')}, "spaces": {spaces},
		"bare spaces": {bare, spaces}, "bare comma": {bare, facts.Decimal(',')}, "souffle": {facts.Souffle()},
	}
	wantNames := []string{
		"# x", "#N/A", "%", "% sym posweighted", "%%MatrixMarket matrix coordinate real general", "%1",
		"CAFɒS", "Distance from", "from", "name", "sep=;", "\ufffd",
	}
	var wantRoads []road
	for _, name := range wantNames {
		wantRoads = append(wantRoads, road{A: name, B: "to b;c", C: 1.234})
	}
	for line := range strings.Lines(firstRelease) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		roadFile, err1 := strconv.Unquote(fields[1])
		nameFile, err2 := strconv.Unquote(fields[2])
		gotRoads, err3 := roads.Read(strings.NewReader(roadFile), forms[fields[0]]...)
		gotNames, err4 := names.Read(strings.NewReader(nameFile), forms[fields[0]]...)
		diff := cmp.Diff(wantRoads, slices.Collect(gotRoads)) + cmp.Diff(wantNames, slices.Collect(gotNames))
		if err := errors.Join(err1, err2, err3, err4); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", fields[0], err, diff)
		}
		delete(forms, fields[0])
	}
	if len(forms) > 0 {
		t.Errorf("%d forms have no bytes", len(forms))
	}
}

// Write leaves a % unquoted, so a table may start with what looks like a comment or a banner.
func TestRowsThatStartWithAPercentSignReadBack(t *testing.T) {
	bare := options{facts.Header(false)}
	three := facts.New3(facts.String[string]("a"), facts.String[string]("b"), facts.String[string]("c"))
	rows, err := three.Read(strings.NewReader("% sym posweighted\n1 2 3\n"), facts.Header(false), facts.Separator(' '))
	if all := slices.Collect(rows); err != nil || len(all) != 2 {
		t.Error(all, err)
	}
	checkReadings(t, []reading{
		{printNames, "% sym posweighted\n", `["% sym posweighted"]`, bare},
		{printLinks, "% sym posweighted,b\n", "(% sym posweighted|b)", bare},
		{printLinks, "% sym posweighted\t\n", "(% sym posweighted|)", append(bare, facts.Separator('\t'))},
		{printKm, "% a,\"b\nc\",1\n", "[{% a b\nc 1}]", bare},
	})
}
