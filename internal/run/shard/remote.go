package shard

import "github.com/fpop/fpop/internal/store"

// TakeCopy is [Shard.Take] for the conclusions of a rule in another process. Their memory stays the caller's.
func (s *Shard) TakeCopy(rule int, b *store.Batch) {
	s.begin()
	s.run.Receive(s.split.Strata[0].Rules[rule], b)
}

// Recycle takes back the memory of a batch that the shard has given, and that no shard will take.
func (s *Shard) Recycle(b *Batch) { s.recycle(b) }
