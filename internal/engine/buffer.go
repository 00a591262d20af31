package engine

import (
	"github.com/fpop/fpop/internal/exec"
	"github.com/fpop/fpop/internal/ids"
	"github.com/fpop/fpop/internal/vec"
)

// buffer keeps a worker's conclusions until they may be stored, without those
// that the table already implies.
type buffer struct {
	in   *instance
	out  exec.Output
	sets ids.Buckets
	// groups has the primary group of each conclusion for a sharded table, if it exists.
	groups               []uint32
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
		b.sets = ids.NewBuckets(1, ids.Auto, ids.Never, 1)
	}
	b.sets.Clear()
	b.out.N, b.firings, b.conclusions, b.groups = 0, 0, 0, b.groups[:0]
	for c := range b.out.Keys {
		b.out.Keys[c] = b.out.Keys[c][:0]
	}
	return b
}

func (b *buffer) large() bool { return len(b.out.Keys) > 0 && cap(b.out.Keys[0]) > 4*exec.BatchSize }

// Take implements [exec.Sink].
func (b *buffer) Take(w *exec.Worker, out *exec.Output) {
	n := count(w, out)
	b.firings += n
	head, keep := b.in.head, b.keep[:0]
	switch {
	case out.Sets == &head.Table.Wave:
		// These sets will still be there, so neither sifting nor copying them saves anything.
		b.out.Sets, b.out.SetColumn = out.Sets, out.SetColumn
		for c, column := range out.Keys {
			b.out.Keys[c] = append(b.out.Keys[c], column...)
		}
		b.groups = append(b.groups, head.Table.Groups(&out.Batch, &w.Scratch)...)
		b.out.N, b.conclusions = b.out.N+out.N, b.conclusions+n
		return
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
	if head.Table.Sharded() && !head.Decl.Blocks() {
		b.groups = vec.AppendAt(b.groups, w.Found(), keep)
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
