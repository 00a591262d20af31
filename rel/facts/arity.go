// Code generated from arity.tmpl by go generate. DO NOT EDIT.

package facts

import (
	"io"
	"iter"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

// Table1 is the form in a file of a relation of 1 column. It is immutable and safe to share.
type Table1[A any] struct {
	a Column[A]
}

// New1 declares a table with the given columns.
func New1[A any](a Column[A]) *Table1[A] {
	return &Table1[A]{a}
}

// Load inserts every row of in into r, a [rel.Rel1].
// After an error it has inserted none.
func (t *Table1[A]) Load(s *solve.Solver, r interface{ Insert(*solve.Solver, A) }, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for rowA := range rows {
		r.Insert(s, rowA)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table1[A]) Read(in io.Reader, options ...Option) (iter.Seq[A], error) {
	a := t.a.list()
	n, err := read(in, options, a)
	return func(yield func(A) bool) {
		for i := 0; i < n && yield(a.values[i]); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table1[A]) Write(out io.Writer, rows iter.Seq[A], options ...Option) error {
	a := t.a.list()
	for rowA := range rows {
		a.add(rowA)
	}
	return write(out, options, len(a.values), a)
}

// Table2 is the form in a file of a relation of 2 columns. It is immutable and safe to share.
type Table2[A, B any] struct {
	a Column[A]
	b Column[B]
}

// New2 declares a table with the given columns.
func New2[A, B any](a Column[A], b Column[B]) *Table2[A, B] {
	return &Table2[A, B]{a, b}
}

// Load inserts every row of in into r, a [rel.Rel2] or a [rel.Equivalence].
// After an error it has inserted none.
func (t *Table2[A, B]) Load(s *solve.Solver, r interface{ Insert(*solve.Solver, A, B) }, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for rowA, rowB := range rows {
		r.Insert(s, rowA, rowB)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table2[A, B]) Read(in io.Reader, options ...Option) (iter.Seq2[A, B], error) {
	a, b := t.a.list(), t.b.list()
	n, err := read(in, options, a, b)
	return func(yield func(A, B) bool) {
		for i := 0; i < n && yield(a.values[i], b.values[i]); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table2[A, B]) Write(out io.Writer, rows iter.Seq2[A, B], options ...Option) error {
	a, b := t.a.list(), t.b.list()
	for rowA, rowB := range rows {
		a.add(rowA)
		b.add(rowB)
	}
	return write(out, options, len(a.values), a, b)
}

// Table3 is the form in a file of a relation of 3 columns. It is immutable and safe to share.
type Table3[A, B, C any] struct {
	a Column[A]
	b Column[B]
	c Column[C]
}

// New3 declares a table with the given columns.
func New3[A, B, C any](a Column[A], b Column[B], c Column[C]) *Table3[A, B, C] {
	return &Table3[A, B, C]{a, b, c}
}

// Load inserts every row of in into r, a [rel.Rel3].
// After an error it has inserted none.
func (t *Table3[A, B, C]) Load(s *solve.Solver, r interface{ Insert(*solve.Solver, A, B, C) }, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for row := range rows {
		r.Insert(s, row.A, row.B, row.C)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table3[A, B, C]) Read(in io.Reader, options ...Option) (iter.Seq[rel.Row3[A, B, C]], error) {
	a, b, c := t.a.list(), t.b.list(), t.c.list()
	n, err := read(in, options, a, b, c)
	return func(yield func(rel.Row3[A, B, C]) bool) {
		for i := 0; i < n && yield(rel.Row3[A, B, C]{A: a.values[i], B: b.values[i], C: c.values[i]}); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table3[A, B, C]) Write(out io.Writer, rows iter.Seq[rel.Row3[A, B, C]], options ...Option) error {
	a, b, c := t.a.list(), t.b.list(), t.c.list()
	for row := range rows {
		a.add(row.A)
		b.add(row.B)
		c.add(row.C)
	}
	return write(out, options, len(a.values), a, b, c)
}

// Table4 is the form in a file of a relation of 4 columns. It is immutable and safe to share.
type Table4[A, B, C, D any] struct {
	a Column[A]
	b Column[B]
	c Column[C]
	d Column[D]
}

// New4 declares a table with the given columns.
func New4[A, B, C, D any](a Column[A], b Column[B], c Column[C], d Column[D]) *Table4[A, B, C, D] {
	return &Table4[A, B, C, D]{a, b, c, d}
}

// Load inserts every row of in into r, a [rel.Rel4].
// After an error it has inserted none.
func (t *Table4[A, B, C, D]) Load(s *solve.Solver, r interface {
	Insert(*solve.Solver, A, B, C, D)
}, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for row := range rows {
		r.Insert(s, row.A, row.B, row.C, row.D)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table4[A, B, C, D]) Read(in io.Reader, options ...Option) (iter.Seq[rel.Row4[A, B, C, D]], error) {
	a, b, c, d := t.a.list(), t.b.list(), t.c.list(), t.d.list()
	n, err := read(in, options, a, b, c, d)
	return func(yield func(rel.Row4[A, B, C, D]) bool) {
		for i := 0; i < n && yield(rel.Row4[A, B, C, D]{A: a.values[i], B: b.values[i], C: c.values[i], D: d.values[i]}); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table4[A, B, C, D]) Write(out io.Writer, rows iter.Seq[rel.Row4[A, B, C, D]], options ...Option) error {
	a, b, c, d := t.a.list(), t.b.list(), t.c.list(), t.d.list()
	for row := range rows {
		a.add(row.A)
		b.add(row.B)
		c.add(row.C)
		d.add(row.D)
	}
	return write(out, options, len(a.values), a, b, c, d)
}

// Table5 is the form in a file of a relation of 5 columns. It is immutable and safe to share.
type Table5[A, B, C, D, E any] struct {
	a Column[A]
	b Column[B]
	c Column[C]
	d Column[D]
	e Column[E]
}

// New5 declares a table with the given columns.
func New5[A, B, C, D, E any](a Column[A], b Column[B], c Column[C], d Column[D], e Column[E]) *Table5[A, B, C, D, E] {
	return &Table5[A, B, C, D, E]{a, b, c, d, e}
}

// Load inserts every row of in into r, a [rel.Rel5].
// After an error it has inserted none.
func (t *Table5[A, B, C, D, E]) Load(s *solve.Solver, r interface {
	Insert(*solve.Solver, A, B, C, D, E)
}, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for row := range rows {
		r.Insert(s, row.A, row.B, row.C, row.D, row.E)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table5[A, B, C, D, E]) Read(in io.Reader, options ...Option) (iter.Seq[rel.Row5[A, B, C, D, E]], error) {
	a, b, c, d, e := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list()
	n, err := read(in, options, a, b, c, d, e)
	return func(yield func(rel.Row5[A, B, C, D, E]) bool) {
		for i := 0; i < n && yield(rel.Row5[A, B, C, D, E]{A: a.values[i], B: b.values[i], C: c.values[i], D: d.values[i], E: e.values[i]}); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table5[A, B, C, D, E]) Write(out io.Writer, rows iter.Seq[rel.Row5[A, B, C, D, E]], options ...Option) error {
	a, b, c, d, e := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list()
	for row := range rows {
		a.add(row.A)
		b.add(row.B)
		c.add(row.C)
		d.add(row.D)
		e.add(row.E)
	}
	return write(out, options, len(a.values), a, b, c, d, e)
}

// Table6 is the form in a file of a relation of 6 columns. It is immutable and safe to share.
type Table6[A, B, C, D, E, F any] struct {
	a Column[A]
	b Column[B]
	c Column[C]
	d Column[D]
	e Column[E]
	f Column[F]
}

// New6 declares a table with the given columns.
func New6[A, B, C, D, E, F any](a Column[A], b Column[B], c Column[C], d Column[D], e Column[E], f Column[F]) *Table6[A, B, C, D, E, F] {
	return &Table6[A, B, C, D, E, F]{a, b, c, d, e, f}
}

// Load inserts every row of in into r, a [rel.Rel6].
// After an error it has inserted none.
func (t *Table6[A, B, C, D, E, F]) Load(s *solve.Solver, r interface {
	Insert(*solve.Solver, A, B, C, D, E, F)
}, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for row := range rows {
		r.Insert(s, row.A, row.B, row.C, row.D, row.E, row.F)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table6[A, B, C, D, E, F]) Read(in io.Reader, options ...Option) (iter.Seq[rel.Row6[A, B, C, D, E, F]], error) {
	a, b, c, d, e, f := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list(), t.f.list()
	n, err := read(in, options, a, b, c, d, e, f)
	return func(yield func(rel.Row6[A, B, C, D, E, F]) bool) {
		for i := 0; i < n && yield(rel.Row6[A, B, C, D, E, F]{A: a.values[i], B: b.values[i], C: c.values[i], D: d.values[i], E: e.values[i], F: f.values[i]}); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table6[A, B, C, D, E, F]) Write(out io.Writer, rows iter.Seq[rel.Row6[A, B, C, D, E, F]], options ...Option) error {
	a, b, c, d, e, f := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list(), t.f.list()
	for row := range rows {
		a.add(row.A)
		b.add(row.B)
		c.add(row.C)
		d.add(row.D)
		e.add(row.E)
		f.add(row.F)
	}
	return write(out, options, len(a.values), a, b, c, d, e, f)
}

// Table7 is the form in a file of a relation of 7 columns. It is immutable and safe to share.
type Table7[A, B, C, D, E, F, G any] struct {
	a Column[A]
	b Column[B]
	c Column[C]
	d Column[D]
	e Column[E]
	f Column[F]
	g Column[G]
}

// New7 declares a table with the given columns.
func New7[A, B, C, D, E, F, G any](a Column[A], b Column[B], c Column[C], d Column[D], e Column[E], f Column[F], g Column[G]) *Table7[A, B, C, D, E, F, G] {
	return &Table7[A, B, C, D, E, F, G]{a, b, c, d, e, f, g}
}

// Load inserts every row of in into r, a [rel.Rel7].
// After an error it has inserted none.
func (t *Table7[A, B, C, D, E, F, G]) Load(s *solve.Solver, r interface {
	Insert(*solve.Solver, A, B, C, D, E, F, G)
}, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for row := range rows {
		r.Insert(s, row.A, row.B, row.C, row.D, row.E, row.F, row.G)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table7[A, B, C, D, E, F, G]) Read(in io.Reader, options ...Option) (iter.Seq[rel.Row7[A, B, C, D, E, F, G]], error) {
	a, b, c, d, e, f, g := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list(), t.f.list(), t.g.list()
	n, err := read(in, options, a, b, c, d, e, f, g)
	return func(yield func(rel.Row7[A, B, C, D, E, F, G]) bool) {
		for i := 0; i < n && yield(rel.Row7[A, B, C, D, E, F, G]{A: a.values[i], B: b.values[i], C: c.values[i], D: d.values[i], E: e.values[i], F: f.values[i], G: g.values[i]}); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table7[A, B, C, D, E, F, G]) Write(out io.Writer, rows iter.Seq[rel.Row7[A, B, C, D, E, F, G]], options ...Option) error {
	a, b, c, d, e, f, g := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list(), t.f.list(), t.g.list()
	for row := range rows {
		a.add(row.A)
		b.add(row.B)
		c.add(row.C)
		d.add(row.D)
		e.add(row.E)
		f.add(row.F)
		g.add(row.G)
	}
	return write(out, options, len(a.values), a, b, c, d, e, f, g)
}

// Table8 is the form in a file of a relation of 8 columns. It is immutable and safe to share.
type Table8[A, B, C, D, E, F, G, H any] struct {
	a Column[A]
	b Column[B]
	c Column[C]
	d Column[D]
	e Column[E]
	f Column[F]
	g Column[G]
	h Column[H]
}

// New8 declares a table with the given columns.
func New8[A, B, C, D, E, F, G, H any](a Column[A], b Column[B], c Column[C], d Column[D], e Column[E], f Column[F], g Column[G], h Column[H]) *Table8[A, B, C, D, E, F, G, H] {
	return &Table8[A, B, C, D, E, F, G, H]{a, b, c, d, e, f, g, h}
}

// Load inserts every row of in into r, a [rel.Rel8].
// After an error it has inserted none.
func (t *Table8[A, B, C, D, E, F, G, H]) Load(s *solve.Solver, r interface {
	Insert(*solve.Solver, A, B, C, D, E, F, G, H)
}, in io.Reader, options ...Option) error {
	rows, err := t.Read(in, options...)
	for row := range rows {
		r.Insert(s, row.A, row.B, row.C, row.D, row.E, row.F, row.G, row.H)
	}
	return err
}

// Read returns the rows of in, in order and with any repeats. They can be ranged over
// more than once. After an error there are none.
func (t *Table8[A, B, C, D, E, F, G, H]) Read(in io.Reader, options ...Option) (iter.Seq[rel.Row8[A, B, C, D, E, F, G, H]], error) {
	a, b, c, d, e, f, g, h := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list(), t.f.list(), t.g.list(), t.h.list()
	n, err := read(in, options, a, b, c, d, e, f, g, h)
	return func(yield func(rel.Row8[A, B, C, D, E, F, G, H]) bool) {
		for i := 0; i < n && yield(rel.Row8[A, B, C, D, E, F, G, H]{A: a.values[i], B: b.values[i], C: c.values[i], D: d.values[i], E: e.values[i], F: f.values[i], G: g.values[i], H: h.values[i]}); i++ {
		}
	}, err
}

// Write sorts rows, such as a relation's All or Match, and writes them to out.
func (t *Table8[A, B, C, D, E, F, G, H]) Write(out io.Writer, rows iter.Seq[rel.Row8[A, B, C, D, E, F, G, H]], options ...Option) error {
	a, b, c, d, e, f, g, h := t.a.list(), t.b.list(), t.c.list(), t.d.list(), t.e.list(), t.f.list(), t.g.list(), t.h.list()
	for row := range rows {
		a.add(row.A)
		b.add(row.B)
		c.add(row.C)
		d.add(row.D)
		e.add(row.E)
		f.add(row.F)
		g.add(row.G)
		h.add(row.H)
	}
	return write(out, options, len(a.values), a, b, c, d, e, f, g, h)
}
