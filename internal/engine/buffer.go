package engine

import (
	"github.com/fpop/fpop/internal/exec"
	"github.com/fpop/fpop/internal/ids"
	"github.com/fpop/fpop/internal/vec"
)

// buffer keeps a worker's conclusions until they may be stored, without those
// that the table already implies.
type buffer struct {
	in                   *instance
	out                  exec.Output
	sets                 ids.Buckets
	keep                 []uint32
	firings, conclusions int
}

// open empties the buffer for the conclusions of an instance.
func (b *buffer) open(in *instance) *buffer {
	if b.in != in {
		keys := vec.Resize(b.out.Keys, in.head.Decl.Keys)
		b.in, b.out = in, exec.Output{}
		b.out.Keys = keys
	}
	if b.sets.Width == 0 {
		b.sets = ids.NewBuckets(1, ids.Auto, false, 1)
	}
	b.sets.Clear()
	b.out.N, b.firings, b.conclusions = 0, 0, 0
	for c := range b.out.Keys {
		b.out.Keys[c] = b.out.Keys[c][:0]
	}
	return b
}

func (b *buffer) large() bool { return len(b.out.Keys) > 0 && cap(b.out.Keys[0]) > 4*exec.BatchSize }

// Take implements [exec.Sink].
func (b *buffer) Take(w *exec.Worker, out *exec.Output) {
	b.firings += count(w, out)
	head, keep := b.in.head, b.keep[:0]
	switch {
	case out.Sets != nil:
		b.out.Sets, b.out.SetColumn = &b.sets, out.SetColumn
		head.Table.MissingSets(&out.Batch, &w.Scratch, func(i int, missing ids.Set) {
			keep, b.conclusions = append(keep, uint32(i)), b.conclusions+missing.N-1
			b.out.Keys[out.SetColumn] = append(b.out.Keys[out.SetColumn], b.sets.Push(missing))
		})
		b.keep = keep
	case head.Decl.Blocks():
		for i := range out.N {
			if !head.implies(out.Fact(i, w.Key(2))) {
				keep = append(keep, uint32(i))
			}
		}
		b.keep = keep
	default:
		keep = head.Table.Absent(&out.Batch, &w.Scratch, true)
	}
	for c, column := range out.Keys {
		if out.Sets == nil || c != out.SetColumn {
			b.out.Keys[c] = vec.AppendAt(b.out.Keys[c], column, keep)
		}
	}
	b.out.Values = appendAll(b.out.Values, b.out.N, out.Values, keep)
	b.out.Evidence = appendAll(b.out.Evidence, b.out.N, out.Evidence, keep)
	b.out.N, b.conclusions = b.out.N+len(keep), b.conclusions+len(keep)
}

// appendAll puts chosen rows of some columns after the first n of others.
func appendAll(to []vec.Vec, n int, from []vec.Vec, at []uint32) []vec.Vec {
	for c, column := range from {
		if c == len(to) {
			to = append(to, column.New())
		}
		to[c].Resize(n)
		to[c].AppendAt(column, at)
	}
	return to
}

// apply stores the conclusions.
func (b *buffer) apply(w *exec.Worker) {
	if b.in.fired(b.firings); b.out.N > 0 {
		b.in.store(w, &b.out, b.conclusions)
	}
}
