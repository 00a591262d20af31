package catalog

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"hash/crc32"

	"gocloud.dev/blob"
	"gocloud.dev/gcerrors"
	"golang.org/x/sync/errgroup"

	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/failure"
)

const suffix = ".json"

// Record is a blob that holds a T.
type Record[T any] struct {
	bucket *blob.Bucket
	key    string
}

func record[T any](r Run, format string, args ...any) Record[T] {
	return Record[T]{r.Bucket, r.ID + "/" + fmt.Sprintf(format, args...) + suffix}
}

func (r Record[T]) checksum(text []byte) []byte {
	return fmt.Appendf(nil, "\n%08x\n", crc32.Update(crc32.ChecksumIEEE([]byte(r.key)), crc32.IEEETable, text))
}

// Put writes the record.
func (r Record[T]) Put(ctx context.Context, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return batch.Upload(ctx, r.bucket, r.key, text, r.checksum(text))
}

// Find reads a record that need not exist.
func (r Record[T]) Find(ctx context.Context) (value T, found bool, err error) {
	data, err := r.bucket.ReadAll(ctx, r.key)
	if gcerrors.Code(err) == gcerrors.NotFound {
		return value, false, nil
	} else if err != nil {
		return value, false, fmt.Errorf("reading from the bucket: %w", err)
	}
	text, _, _ := bytes.Cut(data, []byte("\n"))
	if !bytes.Equal(data[len(text):], r.checksum(text)) || json.Unmarshal(text, &value) != nil {
		return value, false, failure.Damaged(r.key, "does not match its checksum")
	}
	return value, true, nil
}

// Get reads a record that must exist.
func (r Record[T]) Get(ctx context.Context) (T, error) {
	value, found, err := r.Find(ctx)
	if err == nil && !found {
		err = failure.Damaged(r.key, "is missing")
	}
	return value, err
}

// GetAll reads many records.
func GetAll[T any](ctx context.Context, records []Record[T]) ([]T, error) {
	values := make([]T, len(records))
	reads, ctx := errgroup.WithContext(ctx)
	reads.SetLimit(requests)
	for i, r := range records {
		reads.Go(func() (err error) {
			values[i], err = r.Get(ctx)
			return err
		})
	}
	return values, reads.Wait()
}
