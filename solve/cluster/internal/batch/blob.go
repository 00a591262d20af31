package batch

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"

	"gocloud.dev/blob"
	"gocloud.dev/gcerrors"

	"github.com/fpop/fpop/solve/cluster/internal/failure"
)

// Output is what one [Writer] wrote. Its blobs are never written again.
type Output struct {
	// Key begins the keys of its blobs, which are numbered from 0.
	Key          string
	Blobs        int
	Facts, Bytes int64
	// To is the shards for which it has something.
	To Shards
}

func (o *Output) key(blob int) string { return o.Key + "." + strconv.Itoa(blob) }

// Shards is a set of shards, as a bitmap.
type Shards []byte

// Has reports whether the shard is in the set.
func (s Shards) Has(shard int) bool { return shard/8 < len(s) && s[shard/8]>>(shard%8)&1 != 0 }

// Add puts a shard in the set.
func (s *Shards) Add(shard int) {
	for len(*s) <= shard/8 {
		*s = append(*s, 0)
	}
	(*s)[shard/8] |= 1 << (shard % 8)
}

// AddAll puts the shards of another set in this one.
func (s *Shards) AddAll(more Shards) {
	for shard := range 8 * len(more) {
		if more.Has(shard) {
			s.Add(shard)
		}
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

const entrySize = 24

// entry is the place of a section in its blob.
type entry struct {
	offset, length int64
	sum            uint32
}

// seal ties an entry to its blob and shard, so that a blob under another's key is found out.
func seal(key string, shard int, fields []byte) uint32 {
	return crc32.Checksum(append(binary.AppendUvarint([]byte(key), uint64(shard)), fields...), castagnoli)
}

func (e entry) appendTo(table []byte, key string, shard int) []byte {
	start := len(table)
	table = binary.BigEndian.AppendUint64(table, uint64(e.offset))
	table = binary.BigEndian.AppendUint64(table, uint64(e.length))
	table = binary.BigEndian.AppendUint32(table, e.sum)
	return binary.BigEndian.AppendUint32(table, seal(key, shard, table[start:]))
}

// Upload writes a blob from its pieces, whole or not at all.
func Upload(ctx context.Context, bucket *blob.Bucket, key string, pieces ...[]byte) error {
	// Closing a writer whose context has ended discards the blob.
	ctx, discard := context.WithCancel(ctx)
	defer discard()
	w, err := bucket.NewWriter(ctx, key, &blob.WriterOptions{ContentType: "application/octet-stream"})
	if err != nil {
		return fmt.Errorf("writing to the bucket: %w", err)
	}
	for i := 0; i < len(pieces) && err == nil; i++ {
		if len(pieces[i]) > 0 {
			_, err = w.Write(pieces[i])
		}
	}
	if err != nil {
		discard()
	}
	if err = errors.Join(err, w.Close()); err != nil {
		return fmt.Errorf("writing to the bucket: %w", err)
	}
	return nil
}

func upload(ctx context.Context, bucket *blob.Bucket, key string, sections [][]byte) error {
	var table []byte
	offset := int64(entrySize * len(sections))
	for shard, section := range sections {
		table = entry{offset, int64(len(section)), crc32.Checksum(section, castagnoli)}.appendTo(table, key, shard)
		offset += int64(len(section))
	}
	return Upload(ctx, bucket, key, append([][]byte{table}, sections...)...)
}

// readEntries returns the entries of n shards from the first on.
func readEntries(ctx context.Context, bucket *blob.Bucket, key string, first, n int) ([]entry, error) {
	table := make([]byte, entrySize*n)
	if err := readRange(ctx, bucket, key, int64(entrySize*first), table); err != nil {
		return nil, err
	}
	entries := make([]entry, n)
	for i := range entries {
		e := table[entrySize*i:]
		if binary.BigEndian.Uint32(e[20:]) != seal(key, first+i, e[:20]) {
			return nil, failure.Damaged(key, "does not match its checksum")
		}
		entries[i] = entry{int64(binary.BigEndian.Uint64(e)), int64(binary.BigEndian.Uint64(e[8:])), binary.BigEndian.Uint32(e[16:])}
	}
	return entries, nil
}

// readSections fills data with the sections of adjacent entries.
func readSections(ctx context.Context, bucket *blob.Bucket, key string, entries []entry, data []byte) error {
	if err := readRange(ctx, bucket, key, entries[0].offset, data); err != nil {
		return err
	}
	for _, e := range entries {
		if crc32.Checksum(data[:e.length], castagnoli) != e.sum {
			return failure.Damaged(key, "does not match its checksum")
		}
		data = data[e.length:]
	}
	return nil
}

func readRange(ctx context.Context, bucket *blob.Bucket, key string, offset int64, into []byte) error {
	r, err := bucket.NewRangeReader(ctx, key, offset, int64(len(into)), nil)
	if err == nil {
		_, err = io.ReadFull(r, into)
		err = errors.Join(err, r.Close())
	}
	if err == nil {
		return nil
	}
	// A broken connection and a short blob fail alike, and only the first is worth another try.
	switch attributes, problem := bucket.Attributes(ctx, key); {
	case gcerrors.Code(problem) == gcerrors.NotFound:
		return failure.Damaged(key, "is missing")
	case problem == nil && attributes.Size < offset+int64(len(into)):
		return failure.Damaged(key, "is cut short")
	}
	return fmt.Errorf("reading from the bucket: %w", err)
}
