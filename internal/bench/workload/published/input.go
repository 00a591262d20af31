package published

import (
	"fmt"
	"strconv"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

// input is a relation that is read, with the way to convert its rows ahead of inserting them.
type input struct {
	relation string
	parse    func(rows [][]string) (insert func(*solve.Solver), err error)
}

// newInput takes the addresses of a row's cells from cells, each a *string or an *int32.
func newInput[Row any](relation string, cells func(*Row) []any, insert func(*solve.Solver, *Row)) input {
	return input{relation, func(text [][]string) (func(*solve.Solver), error) {
		rows := make([]Row, len(text))
		for i := range rows {
			if err := parseRow(text[i], cells(&rows[i])); err != nil {
				return nil, fmt.Errorf("row %d: %w", i+1, err)
			}
		}
		return func(s *solve.Solver) {
			for i := range rows {
				insert(s, &rows[i])
			}
		}, nil
	}}
}

func parseRow(text []string, cells []any) error {
	if len(text) != len(cells) {
		return fmt.Errorf("%d columns, want %d", len(text), len(cells))
	}
	for i, cell := range cells {
		switch cell := cell.(type) {
		case *string:
			*cell = text[i]
		case *int32:
			n, err := strconv.ParseInt(text[i], 10, 32)
			if err != nil {
				return err
			}
			*cell = int32(n)
		}
	}
	return nil
}

func input1[A scalar](r *rel.Rel1[A]) input {
	return newInput(r.Name(), func(a *A) []any { return []any{a} }, func(s *solve.Solver, a *A) { r.Insert(s, *a) })
}

func input2[A, B scalar](r *rel.Rel2[A, B]) input {
	type row struct {
		a A
		b B
	}
	return newInput(r.Name(),
		func(x *row) []any { return []any{&x.a, &x.b} },
		func(s *solve.Solver, x *row) { r.Insert(s, x.a, x.b) })
}

func input3[A, B, C scalar](r *rel.Rel3[A, B, C]) input {
	return newInput(r.Name(),
		func(x *rel.Row3[A, B, C]) []any { return []any{&x.A, &x.B, &x.C} },
		func(s *solve.Solver, x *rel.Row3[A, B, C]) { r.Insert(s, x.A, x.B, x.C) })
}

func input4[A, B, C, D scalar](r *rel.Rel4[A, B, C, D]) input {
	return newInput(r.Name(),
		func(x *rel.Row4[A, B, C, D]) []any { return []any{&x.A, &x.B, &x.C, &x.D} },
		func(s *solve.Solver, x *rel.Row4[A, B, C, D]) { r.Insert(s, x.A, x.B, x.C, x.D) })
}

func input7[A, B, C, D, E, F, G scalar](r *rel.Rel7[A, B, C, D, E, F, G]) input {
	return newInput(r.Name(),
		func(x *rel.Row7[A, B, C, D, E, F, G]) []any { return []any{&x.A, &x.B, &x.C, &x.D, &x.E, &x.F, &x.G} },
		func(s *solve.Solver, x *rel.Row7[A, B, C, D, E, F, G]) {
			r.Insert(s, x.A, x.B, x.C, x.D, x.E, x.F, x.G)
		})
}
