package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

const (
	// stageAfter is the run of inserts from which a relation is taken to be loading.
	stageAfter = 256
	// stageSize facts get their ids at once.
	stageSize = 1024
	// mostStaged bounds the memory of repeats, and how long filing them can hold
	// up a query or a cancellation.
	mostStaged = 1 << 20
	// mostClustered is enough of sorted input, whose batches can then be used again.
	mostClustered = 1 << 16
)

// Stage collects a long run of inserts into a plain input relation, since many facts
// are stored several times faster than one by one. Whatever next looks at the solver
// files them first.
type Stage struct {
	relation  *Relation
	columns   []vec.Vec
	n         int
	batches   []store.Batch
	scattered int // how many of those are not clustered
	// drain, if set, takes the first n staged facts, which are then not stored.
	drain func(n int)
}

// Stage returns where to put an inserted fact, or nil if it has to be written. The
// caller calls [Put] for each column, and then [Stage.Next].
func (s *Solver) Stage(decl *ir.Relation) *Stage {
	if r := s.written; r != nil && r.Decl == decl {
		return r.stage
	}
	return s.otherStage(decl)
}

func (s *Solver) otherStage(decl *ir.Relation) *Stage {
	if !s.staged.Load() {
		return nil
	}
	return s.writable(decl).stage
}

// Put gives column c of the staged fact the value v.
func Put[T any](st *Stage, c int, v T) { st.columns[c].(*vec.Of[T]).V[st.n] = v }

// Next ends the staged fact.
func (st *Stage) Next() {
	if st.n++; st.n == stageSize {
		st.seal()
	}
}

// countInsert opens a stage once there have been enough inserts since the last Solve.
func (r *Relation) countInsert() {
	if r.streak++; r.streak < stageAfter || r.Table.Kind != store.Plain {
		return
	}
	r.stage, r.streak = &Stage{relation: r}, 0
	for _, column := range r.Decl.Columns {
		values := column.Type.New()
		values.Resize(stageSize)
		r.stage.columns = append(r.stage.columns, values)
	}
	r.solver.staged.Store(true)
}

// seal turns the staged values into a batch of ids.
func (st *Stage) seal() {
	r, n := st.relation, st.n
	if st.n = 0; n == 0 {
		return
	}
	if st.drain != nil {
		st.drain(n)
		return
	}
	// A batch that has been loaded is still there, past the end.
	st.batches = vec.Resize(st.batches, len(st.batches)+1)
	batch, sound := &st.batches[len(st.batches)-1], true
	if batch.N != n {
		*batch = store.NewBatch(len(st.columns), n)
	}
	err := guarded(func() {
		for c, values := range st.columns {
			sound = sound && r.dicts[c].InternAll(values, batch.Keys[c])
		}
	})
	if err != nil || !sound {
		st.batches = st.batches[:len(st.batches)-1]
		st.salvage(n)
		return
	}
	if r.solver.journal != nil {
		r.recordAll(st.columns, n)
	}
	if !r.Table.Clustered(batch) {
		st.scattered++
	}
	if staged := len(st.batches) * stageSize; staged >= mostStaged || staged >= mostClustered && st.scattered < len(st.batches)/8 {
		new(r.Writer()).Load(st.batches)
		st.batches, st.scattered = st.batches[:0], 0
	}
}

// salvage writes the staged facts one by one, so that only the bad ones are refused.
func (st *Stage) salvage(n int) {
	r, key := st.relation, make([]uint32, len(st.columns))
	for i := range uint32(n) {
		err := guarded(func() {
			for c, values := range st.columns {
				value := values.New()
				value.Put(0, values, i)
				r.dicts[c].InternAll(value, key[c:c+1])
			}
		})
		switch {
		case err != nil:
			r.refuse(err)
		case slices.Contains(key, vec.None):
			r.refuse(store.NaN(r.Decl.Name))
		default:
			new(r.Writer()).PutKey(key)
		}
	}
}

func (r *Relation) fileStaged() {
	if st := r.stage; st != nil {
		if st.seal(); len(st.batches) > 0 {
			new(r.Writer()).Load(st.batches)
		}
		r.stage = nil
	}
}

// fileStaged stores all staged facts. Of several readers, the first does it.
func (s *Solver) fileStaged() {
	if !s.staged.Load() {
		return
	}
	s.filing.Lock()
	defer s.filing.Unlock()
	for _, r := range s.relations {
		r.fileStaged()
	}
	s.staged.Store(false)
}
