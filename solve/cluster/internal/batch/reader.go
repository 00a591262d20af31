package batch

import (
	"context"

	"gocloud.dev/blob"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

// Every stands for all the shards.
const Every = -1

const (
	// requests are under way at once, which hides a remote bucket's latency.
	requests = 16
	// readAhead bounds the bytes that wait to be decoded.
	readAhead = 8 << 20
)

// Reader reads what writers for so many shards wrote.
type Reader struct {
	Bucket *blob.Bucket
	Shards int
	// Schema says what the frames with a label are of.
	Schema func(label int) *Schema
}

// Read visits the facts that some outputs have for a shard, or for [Every] one, a few thousand at a time
// and in no particular order. The rows are only valid during the call.
func (r Reader) Read(ctx context.Context, outputs []Output, shard int, visit func(label int, rows *Rows) error) error {
	ctx, cancel := context.WithCancel(ctx)
	f := fetcher{r, shard, make(chan []byte), semaphore.NewWeighted(readAhead)}
	var failed error
	go func() {
		defer close(f.ready)
		failed = f.fetchAll(ctx, outputs)
	}()
	defer func() {
		cancel()
		for range f.ready { // no goroutine outlives the call
		}
	}()
	d := decoder{schema: r.Schema, rows: map[*Schema]*Rows{}, visit: func(label int, rows *Rows) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return visit(label, rows)
	}}
	for sections := range f.ready {
		if err := d.frames(sections); err != nil {
			return err
		}
		f.room.Release(min(int64(len(sections)), readAhead))
	}
	return failed
}

type fetcher struct {
	Reader
	shard int
	ready chan []byte
	room  *semaphore.Weighted
}

func (f fetcher) fetchAll(ctx context.Context, outputs []Output) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(requests)
	for _, o := range outputs {
		for i := 0; i < o.Blobs && running.Err() == nil && (f.shard == Every || o.To.Has(f.shard)); i++ {
			group.Go(func() error { return f.fetch(running, o.key(i)) })
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (f fetcher) fetch(ctx context.Context, key string) error {
	first, n := f.shard, 1
	if f.shard == Every {
		first, n = 0, f.Shards
	}
	entries, err := readEntries(ctx, f.Bucket, key, first, n)
	if err != nil {
		return err
	}
	size := entries[n-1].offset + entries[n-1].length - entries[0].offset
	if size == 0 {
		return nil
	}
	if err := f.room.Acquire(ctx, min(size, readAhead)); err != nil {
		return err
	}
	data := make([]byte, size)
	if err := readSections(ctx, f.Bucket, key, entries, data); err != nil {
		return err
	}
	f.ready <- data
	return nil
}
