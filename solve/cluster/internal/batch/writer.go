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
	numbering
}

// NewWriter returns a writer for so many shards. No other writer may ever have the key.
func NewWriter(ctx context.Context, bucket *blob.Bucket, key string, shards int) *Writer {
	return &Writer{
		ctx: ctx, bucket: bucket, output: Output{Key: key}, sections: make([][]byte, shards), uploads: new(errgroup.Group),
		numbering: numbering{places: map[uint32]uint32{}, gathered: map[vec.Vec]vec.Vec{}},
	}
}

// send adds rows[from:to] to a shard's section.
func (w *Writer) send(shard, label int, s *Schema, rows *Rows, from, to int) (err error) {
	for ; from < to && err == nil; from += frameRows {
		n := min(frameRows, to-from)
		out := appendNumbers(w.sections[shard], label, 0, n)
		for c, values := range rows.Columns {
			if out, err = s.encode(append(out, 0), c, values, from, from+n); err != nil {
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

// Held is the bytes of the blob that is being filled.
func (w *Writer) Held() int { return w.held }

// Capacity is the bytes at which a blob is closed.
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
