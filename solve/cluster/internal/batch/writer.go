package batch

import (
	"context"
	"encoding/binary"

	"gocloud.dev/blob"
	"golang.org/x/sync/errgroup"

	"github.com/fpop/fpop/internal/value/vec"
)

const (
	// frameRows bounds what a reader decodes at once.
	frameRows = 4096
	// A blob is closed at blobSize, or with many shards at sectionSize for each, since a reader pays by the request.
	blobSize, sectionSize = 4 << 20, 64 << 10
)

// Writer makes an [Output]. It fills one blob while another is on its way. After an error it can only be closed.
type Writer struct {
	ctx      context.Context
	bucket   *blob.Bucket
	output   Output
	sections [][]byte
	held     int
	uploads  *errgroup.Group
	// spare is the sections of the blob before last, to be filled again.
	spare [][]byte
}

// NewWriter returns a writer for so many shards. No other writer may ever have the key.
func NewWriter(ctx context.Context, bucket *blob.Bucket, key string, shards int) *Writer {
	return &Writer{ctx: ctx, bucket: bucket, output: Output{Key: key}, sections: make([][]byte, shards), uploads: new(errgroup.Group)}
}

// Send adds rows[from:to] to a shard's section.
func (w *Writer) Send(shard, label int, s *Schema, rows *Rows, from, to int) (err error) {
	for ; from < to && err == nil; from += frameRows {
		n := min(frameRows, to-from)
		out := appendNumbers(w.sections[shard], label, 0, n)
		for c, values := range rows.Columns {
			if out, err = s.encode(out, c, values, from, from+n); err != nil {
				return err
			}
		}
		err = w.grew(shard, out, n)
	}
	return err
}

func appendNumbers(out []byte, numbers ...int) []byte {
	for _, n := range numbers {
		out = binary.AppendUvarint(out, uint64(n))
	}
	return out
}

// grew replaces a section with one that has some more facts.
func (w *Writer) grew(shard int, section []byte, facts int) error {
	w.held += len(section) - len(w.sections[shard])
	w.sections[shard] = section
	w.output.Facts += int64(facts)
	if w.output.To.Add(shard); w.held < w.Capacity() {
		return nil
	}
	return w.flush()
}

// Held is the bytes of the blob that is being filled, and Capacity those at which it is closed.
func (w *Writer) Held() int { return w.held }

// Capacity is described at [Writer.Held].
func (w *Writer) Capacity() int { return max(blobSize, sectionSize*len(w.sections)) }

func (w *Writer) flush() error {
	if err := w.uploads.Wait(); err != nil || w.held == 0 {
		return err
	}
	key, full := w.output.key(w.output.Blobs), w.sections
	w.uploads.Go(func() error { return upload(w.ctx, w.bucket, key, full) })
	w.output.Blobs++
	w.output.Bytes += int64(w.held + entrySize*len(full))
	w.sections, w.held = make([][]byte, len(full)), 0
	for shard, section := range w.spare {
		// Under skew each section in turn could grow to a whole blob, and must not stay so.
		if cap(section) <= 2*len(full[shard]) {
			w.sections[shard] = section[:0]
		}
	}
	w.spare = full
	return w.ctx.Err()
}

// Flush writes out what is held, and gives back its memory.
func (w *Writer) Flush() error {
	w.spare = nil
	if err := w.flush(); err != nil {
		return err
	}
	w.spare = nil
	return w.uploads.Wait()
}

// Close writes the rest, and returns the output.
func (w *Writer) Close() (Output, error) {
	err := w.Flush()
	return w.output, err
}

// Abandon waits for the blob that is on its way, and writes no more.
func (w *Writer) Abandon() { _ = w.uploads.Wait() }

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
		return s.Send(0, s.label, s.schema, rows, 0, rows.N)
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
		if err := s.Send(shard, s.label, s.schema, s.sorted, from, to); err != nil {
			return err
		}
		from = to
	}
	return nil
}
