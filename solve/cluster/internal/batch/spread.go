package batch

import "github.com/fpop/fpop/internal/value/vec"

// Spreader sends each fact of one relation to the shard that a key column decides.
type Spreader struct {
	*Writer
	schema        *Schema
	label, column int
	// Rows wait until each shard can expect enough for a frame to pay.
	waiting, sorted *Rows
	shards, order   []uint32
}

// Spreader returns a spreader. A column below 0 has everything sent to shard 0.
func (w *Writer) Spreader(label int, s *Schema, column int) *Spreader {
	return &Spreader{Writer: w, schema: s, label: label, column: column, waiting: s.NewRows(), sorted: s.NewRows()}
}

// Add takes a copy of the rows.
func (s *Spreader) Add(rows *Rows) error {
	if s.column < 0 {
		return s.send(0, s.label, s.schema, rows, 0, rows.N)
	}
	for c, values := range rows.Columns {
		s.waiting.Columns[c].Append(values, 0, rows.N)
	}
	const rowsPerShard = 32
	if s.waiting.N += rows.N; s.waiting.N < max(frameRows, rowsPerShard*len(s.sections)) {
		return nil
	}
	return s.Finish()
}

// Finish hands the waiting rows to the writer.
func (s *Spreader) Finish() error {
	n := s.waiting.N
	if n == 0 {
		return nil
	}
	s.shards, s.order = vec.Resize(s.shards, n), vec.Resize(s.order, n)
	if err := s.schema.Place(s.column, s.waiting.Columns[s.column], s.shards, len(s.sections)); err != nil {
		return err
	}
	// A counting sort, which leaves next[shard] at the end of the shard's rows.
	next := make([]int, len(s.sections)+1)
	for _, shard := range s.shards {
		next[shard+1]++
	}
	for shard := range s.sections {
		next[shard+1] += next[shard]
	}
	for i, shard := range s.shards {
		s.order[next[shard]] = uint32(i)
		next[shard]++
	}
	for c, values := range s.waiting.Columns {
		s.sorted.Columns[c].Gather(values, s.order)
	}
	s.waiting.Resize(0)
	from := 0
	for shard, to := range next[:len(s.sections)] {
		if err := s.send(shard, s.label, s.schema, s.sorted, from, to); err != nil {
			return err
		}
		from = to
	}
	return nil
}
