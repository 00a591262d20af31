package disk

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"hash/crc32"

	"go.etcd.io/bbolt"
)

// summary is what the file says of itself. bbolt has no checksums but that of its header, and
// a sum can be kept up at the cost of the records that change.
type summary struct{ commits, records, sum uint64 }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, value []byte) uint64 {
	crc := crc32.Checksum(key, castagnoli)
	if len(value) > 0 {
		crc = crc32.Update(crc, castagnoli, value)
	}
	return uint64(crc)
}

func (s *summary) add(key, value []byte) { s.records, s.sum = s.records+1, s.sum+checksum(key, value) }

func (s *summary) remove(key, value []byte) {
	s.records, s.sum = s.records-1, s.sum-checksum(key, value)
}

func (s summary) bytes() (out []byte) {
	for _, n := range [...]uint64{s.commits, s.records, s.sum} {
		out = binary.BigEndian.AppendUint64(out, n)
	}
	return binary.BigEndian.AppendUint32(out, crc32.Checksum(out, castagnoli))
}

func (f *File) readSummary(tx *bbolt.Tx) error {
	if err := checkFormat(tx); err != nil {
		return err
	}
	stated := tx.Bucket(headBucket).Get(summaryKey)
	if len(stated) == len(f.summary.bytes()) {
		f.summary = summary{binary.BigEndian.Uint64(stated), binary.BigEndian.Uint64(stated[8:]), binary.BigEndian.Uint64(stated[16:])}
	}
	if !bytes.Equal(stated, f.summary.bytes()) || tx.Bucket(relationsBucket) == nil || tx.Bucket(factsBucket) == nil {
		return damaged("its table of contents is wrong")
	}
	return nil
}

// Verify compares the records with the summary.
func (f *File) Verify() error {
	return f.db.View(func(tx *bbolt.Tx) error {
		found := summary{commits: f.summary.commits}
		for _, name := range [][]byte{relationsBucket, factsBucket} {
			c := tx.Bucket(name).Cursor()
			for key, value := c.First(); key != nil; key, value = c.Next() {
				found.add(key, value)
			}
		}
		if found != f.summary {
			return damaged("its facts do not match their checksum")
		}
		return nil
	})
}

// Relation is a relation's number in the file.
type Relation uint64

func (r Relation) prefix() []byte { return binary.AppendUvarint(nil, uint64(r)) }

const (
	// longest is the most bytes of either half of a fact that stand in a record's key.
	longest = 255
	// digestMark begins no CBOR item.
	digestMark = 0xff
)

func appendHalf(key, half []byte) []byte {
	if len(half) <= longest {
		return append(key, half...)
	}
	digest := sha256.Sum256(half)
	return append(append(key, digestMark), digest[:]...)
}

// Record is one fact, as the file holds it.
type Record struct{ key, value []byte }

// NewRecord returns the record of a fact: the CBOR of its key columns, and from split on that of the others.
func NewRecord(r Relation, fact []byte, split int) (record Record) {
	record.key = binary.AppendUvarint(make([]byte, 0, 2+min(len(fact), 2*longest)), uint64(r))
	record.key = appendHalf(appendHalf(record.key, fact[:split]), fact[split:])
	if max(split, len(fact)-split) > longest {
		record.value = bytes.Clone(fact)
	}
	return record
}

// each visits the facts of a relation that begin with the key, or all if that is empty.
func each(facts *bbolt.Bucket, r Relation, key []byte, visit func(fact []byte) error) error {
	prefix, c := r.prefix(), facts.Cursor()
	start := len(prefix)
	prefix = appendHalf(prefix, key)
	for key, fact := c.Seek(prefix); bytes.HasPrefix(key, prefix); key, fact = c.Next() {
		if len(fact) == 0 {
			fact = key[start:]
		}
		if err := visit(fact); err != nil {
			return err
		}
	}
	return nil
}

// Facts visits the facts of a relation that have the given key columns, or all for none.
// The bytes are only valid during the call.
func (f *File) Facts(r Relation, key []byte, visit func(fact []byte) error) error {
	return f.db.View(func(tx *bbolt.Tx) error { return each(tx.Bucket(factsBucket), r, key, visit) })
}

// Relations visits each relation that has facts, with the header that they were written under.
func (f *File) Relations(visit func(r Relation, header []byte) error) error {
	return f.db.View(func(tx *bbolt.Tx) error {
		return tx.Bucket(relationsBucket).ForEach(func(key, header []byte) error {
			n, _ := binary.Uvarint(key)
			return visit(Relation(n), header)
		})
	})
}
