package published

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/fpop/fpop/internal/testkit/dataset"
)

const factsSuffix = ".facts"

// Facts is the rows of each input relation, by name, as Soufflé's files spell them.
type Facts map[string][][]string

func (f Facts) add(relation string, cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = fmt.Sprint(cell)
	}
	f[relation] = append(f[relation], row)
}

// Read takes the input from a file RELATION.facts for each input relation.
func (p *Program) Read(readFile func(name string) ([]byte, error)) (Facts, error) {
	facts := Facts{}
	for _, in := range p.inputs {
		text, err := readFile(in.relation + factsSuffix)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(string(text)) {
			row := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
			for i, cell := range row {
				row[i] = strings.Clone(cell) // so that a solver keeps its symbols alive, and not the file
			}
			facts[in.relation] = append(facts[in.relation], row)
		}
	}
	return facts, nil
}

// Write puts a file for each input relation in dir, even if it has no rows.
func (p *Program) Write(dir string, facts Facts) error {
	for _, in := range p.inputs {
		var text []byte
		for _, row := range facts[in.relation] {
			text = append(append(text, strings.Join(row, "\t")...), '\n')
		}
		if err := os.WriteFile(filepath.Join(dir, in.relation+factsSuffix), text, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// dataFile reads the files of a data set, of which the large ones are gzipped.
func dataFile(dir string) func(name string) ([]byte, error) {
	return func(name string) ([]byte, error) {
		text, err := dataset.Read(filepath.Join(dir, name+".gz"))
		if errors.Is(err, fs.ErrNotExist) {
			return dataset.Read(filepath.Join(dir, name))
		}
		return text, err
	}
}
