package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/internal/testkit/dataset"
)

type publishedTuple struct {
	User, Relation, Object, Type string
	Filters                      []string
}

type assertion[Answer any] struct {
	Tuple, Request publishedTuple
	Given          []publishedTuple `yaml:"contextualTuples"`
	Expectation    Answer
	ErrorCode      int `yaml:"errorCode"`
}

type stage struct {
	Model   string
	Tuples  []publishedTuple
	Checks  []assertion[bool]     `yaml:"checkAssertions"`
	Objects []assertion[[]string] `yaml:"listObjectsAssertions"`
	Users   []assertion[[]string] `yaml:"listUsersAssertions"`
}

func tuplesOf(published []publishedTuple) (tuples []tuple) {
	for _, t := range published {
		tuples = append(tuples, tuple{t.User, t.Relation, t.Object})
	}
	return tuples
}

// tally counts assertions by what became of them.
type tally map[string]int

func judgeAssertion[Answer any](t *testing.T, counts tally, a assertion[Answer], got Answer, err error) {
	t.Helper()
	const tooDeep = 2002
	switch {
	case a.ErrorCode == tooDeep && err == nil:
		counts["expects a limit on depth"]++
	case (err != nil) != (a.ErrorCode != 0), err == nil && fmt.Sprint(got) != fmt.Sprint(a.Expectation):
		t.Errorf("%+v: got %v, %v", a, got, err)
	default:
		counts["met"]++
	}
}

func (s *stage) run(t *testing.T, path string, counts tally) {
	v, err := openService(t.Context(), source.File{Name: "model", Text: s.Model}, path)
	if err != nil && strings.Contains(err.Error(), `cycle through "but not"`) {
		counts["has a cycle through but not"] += len(s.Checks) + len(s.Objects) + len(s.Users)
		return
	} else if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = v.db.Close() }()
	if err := v.add(t.Context(), tuplesOf(s.Tuples)...); err != nil {
		t.Fatal(err)
	}
	for _, a := range s.Checks {
		got, err := v.check(t.Context(), tuple{a.Tuple.User, a.Tuple.Relation, a.Tuple.Object}, tuplesOf(a.Given)...)
		judgeAssertion(t, counts, a, got, err)
	}
	for _, a := range s.Objects {
		got, err := v.listObjects(t.Context(), a.Request.User, a.Request.Relation, a.Request.Type, tuplesOf(a.Given)...)
		slices.Sort(a.Expectation)
		judgeAssertion(t, counts, a, got, err)
	}
	for _, a := range s.Users {
		got, _, err := v.listUsers(t.Context(), a.Request.Filters[0], a.Request.Relation, a.Request.Object, tuplesOf(a.Given)...)
		slices.Sort(a.Expectation)
		judgeAssertion(t, counts, a, got, err)
	}
}

// The stages of one test share their tuples under different models, and so a file.
func TestOpenFGAAssertions(t *testing.T) {
	var suite struct {
		Tests []struct {
			Name   string
			Stages []stage
		}
	}
	if err := yaml.NewDecoder(dataset.Open(t, "access/openfga-tests.yaml")).Decode(&suite); err != nil {
		t.Fatal(err)
	}
	counts := tally{}
	for _, test := range suite.Tests {
		t.Run(test.Name, func(t *testing.T) {
			path := ""
			if len(test.Stages) > 1 {
				path = filepath.Join(t.TempDir(), "tuples.db")
			}
			for _, s := range test.Stages {
				s.run(t, path, counts)
			}
		})
	}
	if diff := cmp.Diff(tally{"met": 899, "expects a limit on depth": 2, "has a cycle through but not": 24}, counts); diff != "" {
		t.Errorf("assertions (-want +got):\n%s", diff)
	}
}
