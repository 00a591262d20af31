package published

import (
	"hash"
	"hash/fnv"
	"strconv"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

// result adds the rows of one relation to an answer.
type result func(*solve.Solver, *digest)

type digest struct {
	answer workload.Answer
	hash   hash.Hash32
	line   []byte
}

func newDigest() *digest { return &digest{hash: fnv.New32a()} }

// add spells a record, whose form is each engine's own, as empty text.
func (d *digest) add(cells ...any) {
	d.line = d.line[:0]
	for _, cell := range cells {
		switch cell := cell.(type) {
		case string:
			d.line = append(d.line, cell...)
		case int32:
			d.line = strconv.AppendInt(d.line, int64(cell), 10)
		}
		d.line = append(d.line, '\t')
	}
	d.hash.Reset()
	d.hash.Write(d.line[:len(d.line)-1])
	d.answer.Size++
	d.answer.Check += int64(d.hash.Sum32())
}

func result1[A any](r *rel.Rel1[A]) result {
	return func(s *solve.Solver, d *digest) {
		for a := range r.All(s) {
			d.add(a)
		}
	}
}

func result2[A, B any](r *rel.Rel2[A, B]) result {
	return func(s *solve.Solver, d *digest) {
		for a, b := range r.All(s) {
			d.add(a, b)
		}
	}
}

func result3[A, B, C any](r *rel.Rel3[A, B, C]) result {
	return func(s *solve.Solver, d *digest) {
		for x := range r.All(s) {
			d.add(x.A, x.B, x.C)
		}
	}
}

func result4[A, B, C, D any](r *rel.Rel4[A, B, C, D]) result {
	return func(s *solve.Solver, d *digest) {
		for x := range r.All(s) {
			d.add(x.A, x.B, x.C, x.D)
		}
	}
}

func result5[A, B, C, D, E any](r *rel.Rel5[A, B, C, D, E]) result {
	return func(s *solve.Solver, d *digest) {
		for x := range r.All(s) {
			d.add(x.A, x.B, x.C, x.D, x.E)
		}
	}
}

func result8[A, B, C, D, E, F, G, H any](r *rel.Rel8[A, B, C, D, E, F, G, H]) result {
	return func(s *solve.Solver, d *digest) {
		for x := range r.All(s) {
			d.add(x.A, x.B, x.C, x.D, x.E, x.F, x.G, x.H)
		}
	}
}
