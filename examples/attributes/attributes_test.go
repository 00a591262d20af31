package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
)

// A step is a vertex of a control-flow graph.
type step struct {
	writes, reads string
	next          []*step
}

// needs searches for a path on which the value of name reaches a print or a condition.
func (s *step) needs(name string, seen map[string]bool) bool {
	key := fmt.Sprintf("%p %s", s, name)
	if seen[key] {
		return false
	}
	seen[key] = true
	read := strings.Contains(s.reads, name)
	return read && s.writes == "" || slices.ContainsFunc(s.next, func(next *step) bool {
		return read && next.needs(s.writes, seen) || s.writes != name && next.needs(name, seen)
	})
}

func (s *step) needed() string {
	list := slices.DeleteFunc([]string{"a", "b", "c", "d"}, func(name string) bool { return !s.needs(name, map[string]bool{}) })
	return "{" + strings.Join(list, ", ") + "}"
}

// A line of a program has a step, unless it only closes a block.
type line struct {
	text string
	step *step
}

// draw builds a block and its graph together, from the last statement to the first.
func draw(t *rapid.T, depth int, next, breakTo, continueTo *step) (lines []line, entry *step) {
	letter := rapid.SampledFrom([]string{"a", "b", "c", "d"})
	for range rapid.IntRange(0, 4).Draw(t, "length") {
		forms := []string{"=", "=", "+=", "print"}
		if depth > 0 {
			forms = append(forms, "for", "if", "for")
		}
		if breakTo != nil {
			forms = append(forms, "break", "continue")
		}
		target, value := letter.Draw(t, "target"), letter.Draw(t, "value")
		s := &step{reads: value, next: []*step{next}}
		var added []line
		switch form := rapid.SampledFrom(forms).Draw(t, "form"); form {
		case "=":
			s.writes, added = target, []line{{target + " = -(" + value + " + 1)", s}}
		case "+=":
			s.writes, s.reads, added = target, target+value, []line{{target + " += " + value, s}}
		case "print":
			added = []line{{"print(1, " + value + ")", s}}
		case "break":
			*s, added = step{next: []*step{breakTo}}, []line{{form, s}}
		case "continue":
			*s, added = step{next: []*step{continueTo}}, []line{{form, s}}
		case "for":
			body, first := draw(t, depth-1, s, next, s)
			s.next, added = []*step{first, next}, slices.Concat([]line{{"for " + value + " {", s}}, body, []line{{"}", nil}})
		case "if":
			yes, left := draw(t, depth-1, next, breakTo, continueTo)
			no, right := draw(t, depth-1, next, breakTo, continueTo)
			s.next = []*step{left, right}
			added = slices.Concat([]line{{"if " + value + " {", s}}, yes, []line{{"} else {", nil}}, no, []line{{"}", nil}})
		}
		lines, next = append(added, lines...), s
	}
	return lines, next
}

func TestAgreesWithPathSearch(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		lines, entry := draw(t, 3, new(step), nil, nil)
		var text, want string
		for _, l := range lines {
			text += l.text + "\n"
			want += l.text + " "
			if s := l.step; s != nil {
				want += "// needs " + s.needed()
				if s.writes != "" && !s.next[0].needs(s.writes, map[string]bool{}) {
					want += ", useless"
				}
			}
			want += "\n"
		}
		got, _, err := cli.Capture(ctx, run, text, "-")
		if diff := cmp.Diff(strings.Fields(want+"// inputs: "+entry.needed()), strings.Fields(got)); err != nil || diff != "" {
			t.Fatalf("%s%v\n%s", text, err, diff)
		}
	})
}

func TestSample(t *testing.T) {
	out, _, err := cli.Capture(t.Context(), run, "")
	if err != nil || strings.Count(out, "useless") != 2 || !strings.HasSuffix(out, "inputs: {limit, n}\n") {
		t.Errorf("got %s, %v", out, err)
	}
}

func TestBadPrograms(t *testing.T) {
	for text, want := range map[string]string{
		"x = 1\nbreak":   "stdin:2:1: unsupported statement",
		"x := 1":         "stdin:1:1: unsupported statement",
		"x, y = 1, 2":    "stdin:1:1: unsupported statement",
		"for {}":         "stdin:1:1: unsupported statement",
		"launch(x)":      "stdin:1:1: unsupported statement",
		"x = f(1)":       "stdin:1:5: unsupported expression",
		"x = )":          "stdin:1:5: expected operand",
		"}\nfunc g() {":  "stdin:2:1: a declaration",
		"package main\n": "no package or func",
	} {
		if _, _, err := cli.Capture(t.Context(), run, text, "-"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
