package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/internal/bench/workload/baseline"
	"github.com/fpop/fpop/internal/bench/workload/published"
)

// problem is a generated workload, a real input or a program by others.
type problem struct {
	name string
	// program is what peers know the rules as, or empty if they have none.
	program string
	rules   workload.Rules
	data    *workload.DataSet
	// published stands in for rules and data.
	published *published.Program
}

func (p problem) String() string { return p.name }

// dataSet is the name of p's input for package dataset, or empty if it is generated.
func (p problem) dataSet() string {
	switch {
	case p.data != nil:
		return p.data.File
	case p.published != nil:
		return p.published.Data
	}
	return ""
}

func problems() (all []problem) {
	for _, w := range workload.All {
		p := problem{name: w.Name, program: w.Name, rules: w.Rules}
		if w.Name == "dfa" {
			p.program = ""
		}
		all = append(all, p)
	}
	for _, d := range workload.Real {
		all = append(all, problem{name: d.Name, program: d.Like, rules: d.Rules, data: d})
	}
	for _, p := range published.All {
		all = append(all, problem{name: p.Name, program: p.Name, published: p})
	}
	return all
}

// input returns the facts and their answer. Where none is known, the hand-written solution gives it.
func (p problem) input(scale float64, seed uint64) (workload.Input, workload.Answer, error) {
	if p.data != nil {
		in, err := p.data.Load()
		return in, p.data.Want, err
	}
	w := workload.Named(p.name)
	in := w.Generate(scale, seed)
	if scale == 1 && seed == 1 {
		return in, w.Want, nil
	}
	return in, baseline.Fastest[p.name](in), nil
}

const factsSuffix = ".facts"

func writeFacts(dir string, in workload.Input) error {
	for name, table := range in {
		var text []byte
		for row := range table.Rows() {
			for _, cell := range row {
				text = append(strconv.AppendInt(text, int64(cell), 10), '\t')
			}
			text[len(text)-1] = '\n'
		}
		if err := os.WriteFile(filepath.Join(dir, name+factsSuffix), text, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func readFacts(dir string) (workload.Input, error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	in := workload.Input{}
	for _, file := range files {
		if name, ok := strings.CutSuffix(file.Name(), factsSuffix); ok {
			if in[name], err = readTable(filepath.Join(dir, file.Name())); err != nil {
				return nil, err
			}
		}
	}
	return in, nil
}

func readTable(path string) (_ *workload.Table, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	table, lines := &workload.Table{Width: 1}, bufio.NewScanner(file)
	for lines.Scan() {
		table.Width = 0
		for field := range strings.SplitSeq(lines.Text(), "\t") {
			cell, err := strconv.ParseInt(field, 10, 32)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			table.Add(int32(cell))
			table.Width++
		}
	}
	return table, lines.Err()
}
