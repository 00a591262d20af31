package fixpoint

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// buffer keeps a worker's conclusions until they may be stored.
type buffer struct {
	to   *sink
	rule *program.Rule
	out  exec.Output
	sets *ids.Buckets
	// sifts says that it leaves out those that the table already implies.
	sifts bool
	// groups has, for a sharded table that may be read, the primary group of each conclusion.
	groups               []uint32
	keep                 []uint32
	firings, conclusions int
	// complete says that its batch has ended, and it has yet to be stored.
	complete bool
}

// open empties the buffer for the conclusions of a rule.
func (b *buffer) open(to *sink, sifts bool) *buffer {
	if b.to = to; b.rule != to.rule {
		keys := vec.Resize(b.out.Keys, to.Keys)
		b.rule, b.out = to.rule, exec.Output{}
		b.out.Keys = keys
	}
	if b.sets == nil {
		b.sets = new(ids.NewBuckets(1, ids.Auto, ids.Never, 1))
	}
	b.sets.Clear()
	b.sifts, b.out.N, b.firings, b.conclusions, b.groups = sifts, 0, 0, 0, b.groups[:0]
	for c := range b.out.Keys {
		b.out.Keys[c] = b.out.Keys[c][:0]
	}
	return b
}

func (b *buffer) large() bool { return len(b.out.Keys) > 0 && cap(b.out.Keys[0]) > 4*exec.BatchSize }

// Take implements [exec.Sink].
func (b *buffer) Take(w *exec.Worker, out *exec.Output) {
	n, table := w.Count(out), b.to.Table
	b.firings += n
	b.out.Sets, b.out.SetColumn = out.Sets, out.SetColumn
	// The sets of a wave will still be there, so sifting them pays only if most go.
	lasting := b.to.Delta != nil && out.Sets == &b.to.Delta.Wave && b.to.fruitful()
	var keep []uint32
	switch {
	case lasting:
		keep, b.conclusions = b.every(out.N), b.conclusions+n
		table.Groups(&out.Batch, &w.Scratch)
	case out.Sets != nil:
		keep = b.copySets(w, out)
	default:
		keep = b.sift(w, out)
		b.conclusions += len(keep)
	}
	if b.sifts && table.Sharded() {
		b.groups = vec.AppendAt(b.groups, w.Found(), keep)
	}
	for c, column := range out.Keys {
		if out.Sets == nil || c != out.SetColumn || lasting {
			b.out.Keys[c] = vec.AppendAt(b.out.Keys[c], column, keep)
		}
	}
	b.out.Values = appendAll(b.out.Values, b.out.N, out.Values, keep)
	b.out.Evidence = appendAll(b.out.Evidence, b.out.N, out.Evidence, keep)
	b.out.N += len(keep)
}

// every returns the positions below n.
func (b *buffer) every(n int) []uint32 {
	b.keep = vec.Positions(b.keep, n)
	return b.keep
}

// copySets fills the set column, and returns the positions that it kept.
func (b *buffer) copySets(w *exec.Worker, out *exec.Output) []uint32 {
	column := &b.out.Keys[out.SetColumn]
	b.out.Sets, b.keep = b.sets, b.keep[:0]
	add := func(i int, set ids.Set) {
		b.keep, *column, b.conclusions = append(b.keep, uint32(i)), vec.Push(*column, b.sets.Push(set)), b.conclusions+set.N
	}
	if b.sifts {
		b.to.MissingSets(&out.Batch, &w.Scratch, add)
		return b.keep
	}
	for i, number := range out.Keys[out.SetColumn] {
		add(i, out.Sets.Set(number))
	}
	return b.keep
}

// sift returns the positions of the conclusions to keep, which are not sets.
func (b *buffer) sift(w *exec.Worker, out *exec.Output) []uint32 {
	switch {
	case !b.sifts:
		return b.every(out.N)
	case b.to.Equivalence:
		return slices.DeleteFunc(b.every(out.N), func(i uint32) bool { return b.to.Implies(out.Fact(int(i), w.Key(2))) })
	default:
		return b.to.Absent(&out.Batch, &w.Scratch, true)
	}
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
	b.to.fired(b.firings)
	if b.firings = 0; b.out.N > 0 {
		b.to.store(w, &b.out)
	}
	b.complete = false
}
