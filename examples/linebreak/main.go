// Linebreak fills paragraphs by the method of Knuth and Plass, which chooses the
// breaks of a whole paragraph together so that its demerits are least.
//
// Usage:
//
//	linebreak [-width N] [-justify] [-demerits] [FILE | -e TEXT]
//
// Blank lines separate paragraphs. A line may end at a space, after a hyphen, or at a
// soft hyphen (U+00AD), and never at a no-break space. It earns demerits for being
// short, for ending in a hyphen, and for being much looser or tighter than the line
// before. A word that is longer than the width gets a line of its own.
//
// The rules compute only demerits; the breaks are read off the solver's explanation
// of the least.
//
// The font is monospaced, with East Asian characters two columns wide. There is no
// hyphenation dictionary and no break inside a script without spaces, and indents
// are not kept.
package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/fpop/fpop/examples/internal/budget"
	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

const sample = `A first-fit algorithm crams every word it can onto a line and never looks
back, so one long word can leave an unsightly hole further down. Weighing all the breaks
of a paragraph together trades a little looseness early on for an even, well-behaved
margin throughout.`

const (
	// maxWidth keeps the cube of a line's slack within 64 bits.
	maxWidth = 100_000
	// maxSize is a novel.
	maxSize = 1 << 20
	// maxFacts bounds a paragraph's possible lines: its words times the words in a line.
	maxFacts = 300_000
)

func main() { cli.Main("linebreak", run) }

func run(ctx context.Context, env *cli.Env) error {
	var shape Measure
	env.Flags.IntVar(&shape.Width, "width", 40, "the `columns` in a line")
	env.Flags.BoolVar(&shape.Justify, "justify", false, "widen the spaces to make the right margin straight")
	report := env.Flags.Bool("demerits", false, "write each paragraph's demerits to standard error")
	limit := budget.Flag(env, maxFacts)
	file, err := source.ReadOne(env, sample, maxSize)
	if err != nil {
		return err
	}
	if shape.Width < 1 || shape.Width > maxWidth {
		return fmt.Errorf("-width is %d; give a number from 1 to %d", shape.Width, maxWidth)
	}
	separator := ""
	for _, paragraph := range blankLine.Split(file.Text, -1) {
		breaks := findBreaks(paragraph)
		if len(breaks) == 1 {
			continue
		}
		chosen, total, err := choose(ctx, shape, breaks, *limit)
		if err != nil {
			return err
		}
		env.Printf("%s", separator)
		separator = "\n"
		for n, to := range chosen[1:] {
			env.Printf("%s\n", shape.set(shape.line(chosen[n], to), breaks))
		}
		if *report {
			env.Logf("demerits: %d\n", total)
		}
	}
	return nil
}

// choose returns the best of the breaks, including the first and the last.
func choose(ctx context.Context, shape Measure, breaks []*Break, limit budget.Facts) (chosen []*Break, total Demerits, err error) {
	s := breaker.New(solve.Explain(), limit.Option())
	measure.Insert(s, shape)
	for n, b := range breaks[1:] {
		next.Insert(s, breaks[n], b)
	}
	best.Insert(s, breaks[0], Decent, 0)
	if err := limit.Solve(ctx, s, "split the paragraph or lower -width"); err != nil {
		return nil, 0, err
	}
	// The last line is never stretched, so it is decent.
	end := breaks[len(breaks)-1]
	total, _ = best.Get(s, end, Decent)
	why, err := s.Why(best.At(rule.Const(end), rule.Const(Decent), rule.Const(total)))
	if err != nil {
		return nil, 0, err
	}
	for ; why.Rule() != ""; why = why.Premises()[0] {
		row, _ := best.Fact(why)
		chosen = append(chosen, row.A)
	}
	chosen = append(chosen, breaks[0])
	slices.Reverse(chosen)
	return chosen, total, nil
}
