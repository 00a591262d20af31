package main

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/rel/facts"
	"github.com/fpop/fpop/solve"
)

func column(name string) facts.Column[string] { return facts.String[string](name) }

// checked is a column whose cells have a form, which tells a row from a title and gives an error its line.
func checked(name string, check func(string) error) facts.Column[string] {
	return facts.Text(name, func(cell string) (string, error) { return cell, check(cell) }, nil)
}

var (
	wholeTable = facts.New3(
		checked("user", func(cell string) error { _, _, err := parseUser(cell); return err }),
		column("relation"),
		checked("object", func(cell string) error { _, err := parseObject(cell); return err }),
	)
	// splitTable is the form that the fga command reads and writes.
	splitTable = facts.New6(
		column("user_type"), column("user_id"), column("user_relation"), column("relation"), column("object_type"), column("object_id"),
	)

	splitHeader     = regexp.MustCompile(`(?i)\buser[_ -]?type\b.*\bobject[_ -]?id\b`)
	conditionHeader = regexp.MustCompile(`(?i)(?:^|[^:\w])(condition(?:[_ -]?name)?)(?:$|[^:\w])`)
	header          = regexp.MustCompile(`(?i).*\brelation\b.*`)
)

func (v *service) loadFile(ctx context.Context, files *source.Reader, name string) error {
	file, err := files.Read(name)
	if err != nil {
		return err
	}
	return v.load(ctx, file)
}

// load adds all the tuples of a CSV file, or none.
func (v *service) load(ctx context.Context, file source.File) error {
	tuples, err := readTuples(file)
	if err != nil {
		return err
	}
	return v.db.Update(ctx, func(s *solve.Solver) error {
		if err := v.edit(s, (*pairs).Insert, tuples); err != nil {
			return fmt.Errorf("%s: %w", file.Name, err)
		}
		return nil
	})
}

func readTuples(file source.File) (tuples []tuple, err error) {
	const headerWithin = 4096
	start, options := file.Text[:min(len(file.Text), headerWithin)], []facts.Option{facts.FileName(file.Name)}
	// To pass over such a column would grant more than the file does.
	if name := conditionHeader.FindStringSubmatch(header.FindString(start)); name != nil {
		rows, err := facts.New2(column("relation"), column(name[1])).Read(strings.NewReader(file.Text), options...)
		if err != nil {
			return nil, err
		}
		for _, condition := range rows {
			if condition != "" {
				return nil, fmt.Errorf("%s: conditions, such as %q, are not supported; leave out the tuples that have one", file.Name, condition)
			}
		}
	}
	if splitHeader.MatchString(start) {
		rows, err := splitTable.Read(strings.NewReader(file.Text), options...)
		if err != nil {
			return nil, err
		}
		for row := range rows {
			tuples = append(tuples, tuple{strings.TrimSuffix(row.A+":"+row.B+"#"+row.C, "#"), row.D, row.E + ":" + row.F})
		}
		return tuples, nil
	}
	rows, err := wholeTable.Read(strings.NewReader(file.Text), options...)
	if err != nil {
		return nil, err
	}
	for row := range rows {
		tuples = append(tuples, tuple{row.A, row.B, row.C})
	}
	return tuples, nil
}
