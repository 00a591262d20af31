package engine

import (
	"sync/atomic"

	"github.com/fpop/fpop/internal/run/exec"
)

// relay lets the caller of Solve store conclusions while the helpers are still joining. That
// is safe for a rule outside any recursion, since no helper then reads what is being written.
type relay struct {
	// spare is the buffer that the helper is not filling, and full says whose turn it is with it.
	spare buffer
	full  atomic.Bool
}

// relays reports whether to run an instance that way. Most of its conclusions must be news,
// or the helpers had better sift them.
func (st *stratum) relays(in *instance) bool { return !st.Recursive && in.fruitful() }

// handOver gives a helper's conclusions to the caller, if that has taken the last.
func (w *worker) handOver() {
	const worthwhile = exec.BatchSize / 2
	if r := &w.relay; w.buffer.out.N >= worthwhile && !r.full.Load() {
		in := w.buffer.in
		r.spare, w.buffer = w.buffer, r.spare
		r.full.Store(true)
		w.buffer.open(in, false)
	}
}

// collect stores what the helpers have handed over.
func collect(workers []*worker) {
	for _, w := range workers[1:] {
		if w.relay.full.Load() {
			w.relay.spare.apply(&workers[0].Worker)
			w.relay.full.Store(false)
		}
	}
}
