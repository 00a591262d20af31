package fixpoint

import (
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// unions keeps the conclusions for an equivalence until no join is under way.
type unions struct {
	to      *sink
	out     exec.Output
	keep    []uint32
	firings int
	// complete says that its batch has ended, and it has yet to be stored.
	complete bool
}

// open empties it for the conclusions of a rule.
func (u *unions) open(to *sink) {
	u.to, u.firings, u.out.N, u.out.Evidence = to, 0, 0, nil
	u.out.Keys = vec.Resize(u.out.Keys, to.Keys)
	for c := range u.out.Keys {
		u.out.Keys[c] = u.out.Keys[c][:0]
	}
}

func (u *unions) large() bool { return len(u.out.Keys) > 0 && cap(u.out.Keys[0]) > 4*exec.BatchSize }

// Take implements [exec.Sink].
func (u *unions) Take(w *exec.Worker, out *exec.Output) {
	u.firings += w.Count(out)
	out.Each(&w.Scratch, func(f store.Fact) {
		if !u.to.Implies(f) {
			u.out.Keys[0], u.out.Keys[1] = append(u.out.Keys[0], f.Key[0]), append(u.out.Keys[1], f.Key[1])
			u.keep = append(u.keep, f.At)
		}
	})
	for c, column := range out.Evidence {
		if c == len(u.out.Evidence) {
			u.out.Evidence = append(u.out.Evidence, column.New())
		}
		u.out.Evidence[c].AppendAt(column, u.keep)
	}
	u.out.N, u.keep = u.out.N+len(u.keep), u.keep[:0]
}

// apply stores the conclusions.
func (u *unions) apply(w *exec.Worker) {
	u.to.fired(u.firings)
	if u.firings = 0; u.out.N > 0 {
		u.to.store(w, &u.out)
	}
	u.complete = false
}
