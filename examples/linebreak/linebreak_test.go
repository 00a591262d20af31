package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/examples/internal/cli"
)

// price scores one line from its text alone, and returns its fitness class.
func price(shape Measure, text string, last, afterHyphen bool, class int) (demerits, newClass int) {
	slack, stretch, badness := shape.Width-len(text), 4, 0
	if shape.Justify {
		stretch = strings.Count(text, " ")
	}
	if slack > 0 && !last {
		badness = int(min(100*math.Pow(float64(slack), 3)/math.Pow(float64(stretch), 3), 10000))
	}
	for _, limit := range []int{12, 99} {
		if badness > limit {
			newClass++
		}
	}
	demerits = (10+badness)*(10+badness) + max(-slack, 0)<<36
	hyphen := strings.HasSuffix(text, "-")
	for _, extra := range []struct {
		applies bool
		amount  int
	}{{hyphen, 2500}, {hyphen && afterHyphen, 10000}, {last && afterHyphen, 5000}, {(class-newClass)*(class-newClass) == 4, 10000}} {
		if extra.applies {
			demerits += extra.amount
		}
	}
	return demerits, newClass
}

// least is dynamic programming over the bytes of a text, in which ~ is a soft hyphen.
func least(shape Measure, text string) int {
	// table[start][class] is the cost of text[start:] after a line of that class.
	table := make([][3]int, len(text)+1)
	for start := len(text) - 1; start >= 0; start-- {
		table[start] = [3]int{math.MaxInt, math.MaxInt, math.MaxInt}
		for end := start + 1; end <= len(text); end++ {
			if end < len(text) && !strings.ContainsAny(text[end-1:end], " -~") {
				continue
			}
			line := strings.ReplaceAll(strings.TrimRight(text[start:end], " "), "~", "")
			if len(line) > shape.Width && table[start][0] < math.MaxInt {
				break
			}
			if text[end-1] == '~' {
				line += "-"
			}
			for class := range 3 {
				cost, after := price(shape, line, end == len(text), start > 0 && text[start-1] != ' ', class)
				table[start][class] = min(table[start][class], cost+table[end][after])
			}
		}
	}
	return table[0][0]
}

func TestAgreesWithDynamicProgramming(t *testing.T) {
	ctx, letters := t.Context(), strings.NewReplacer(" ", "", "\n", "", "-", "", "~", "")
	rapid.Check(t, func(t *rapid.T) {
		shape := Measure{rapid.IntRange(4, 30).Draw(t, "width"), rapid.Bool().Draw(t, "justify")}
		text := strings.Join(rapid.SliceOfN(rapid.StringMatching(`[a-z]{1,7}([-~][a-z]{1,4}){0,2}`), 1, 50).Draw(t, "words"), " ")
		out, log, err := cli.Capture(ctx, run, strings.ReplaceAll(text, "~", shy),
			"-demerits", fmt.Sprint("-width=", shape.Width), fmt.Sprint("-justify=", shape.Justify), "-")
		want := least(shape, text)
		if err != nil || log != fmt.Sprintf("demerits: %d\n", want) || letters.Replace(out) != letters.Replace(text) {
			t.Fatalf("got %s%s%v; want %d", out, log, err, want)
		}
		lines := strings.Split(strings.TrimSuffix(out, "\n"), "\n")
		total, class := 0, 0
		for n, line := range lines {
			last := n == len(lines)-1
			cost, after := price(shape, strings.Join(strings.Fields(line), " "), last, n > 0 && strings.HasSuffix(lines[n-1], "-"), class)
			total, class = total+cost, after
			if shape.Justify && !last && strings.Contains(line, " ") && len(line) != shape.Width {
				t.Errorf("%q is not justified", line)
			}
		}
		if total != want {
			t.Errorf("the lines cost %d, not %d:\n%s", total, want, out)
		}
	})
}

func TestLayout(t *testing.T) {
	for text, want := range map[string]string{
		"aaa bb cc ddddd":                  "aaa\nbb cc\nddddd\n", // first fit would strand cc
		"\n\none\ntwo\n \n\nsix\n":         "one\ntwo\n\nsix\n",
		"a extraordinary b":                "a\nextraordinary\nb\n",
		"extra" + shy + "or" + shy + "din": "extra-\nordin\n",
		"abc 10\u00a0km":                   "abc\n10\u00a0km\n",
		"日本 語 e\u0301e\u0301e\u0301":       "日本\n語 e\u0301e\u0301e\u0301\n",
		"abcd -123":                        "abcd\n-123\n",
		" " + shy + "\n":                   "",
	} {
		if got, _, err := cli.Capture(t.Context(), run, text, "-width", "6", "-"); err != nil || got != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestRefusesBadWidth(t *testing.T) {
	if _, _, err := cli.Capture(t.Context(), run, "", "-width", "0"); err == nil || !strings.Contains(err.Error(), "-width is 0") {
		t.Errorf("got %v", err)
	}
}
