package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/parallel"
	"github.com/fpop/fpop/internal/value/vec"
)

const (
	// stageAfter is the run of inserts from which a relation is taken to be loading.
	stageAfter = 256
	// stageSize facts get their ids at once.
	stageSize = store.BlockRows
	// mostStaged bounds the memory of repeats, and how long filing them can hold
	// up a query or a cancellation.
	mostStaged = 1 << 20
)

// Stage collects a long run of inserts into a plain input relation, since many facts
// are stored several times faster than one by one. Whatever next looks at the solver
// files them first.
type Stage struct {
	relation *Relation
	columns  []vec.Vec
	n        int
	keys     *store.Staged
	// drain, if set, takes the first n staged facts, which are then not stored.
	drain func(n int)
}

// Stage adds a row for an inserted fact and returns its stage, or nil if the fact has to be
// written. The caller calls [Put] for each column.
func (s *Solver) Stage(decl *ir.Relation) *Stage {
	st := s.stageOf(decl)
	if st == nil {
		return nil
	}
	if st.n == stageSize {
		st.seal()
	}
	st.n++
	return st
}

// SameStage is Stage for a fact that follows another into a stage with room. For any other it
// returns nil. It is short enough to be inlined.
func (s *Solver) SameStage(decl *ir.Relation) *Stage {
	if r := s.written; r != nil && r.Decl == decl && r.stage != nil && r.stage.n < stageSize {
		r.stage.n++
		return r.stage
	}
	return nil
}

func (s *Solver) stageOf(decl *ir.Relation) *Stage {
	if !s.staged.Load() {
		return nil
	}
	return s.writable(decl).stage
}

// Put gives column c of the staged fact the value v.
func Put[T any](st *Stage, c int, v T) { st.columns[c].(*vec.Of[T]).V[st.n-1] = v }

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

// seal turns the staged values into keys.
func (st *Stage) seal() {
	r, n := st.relation, st.n
	if st.n = 0; n == 0 {
		return
	}
	if st.drain != nil {
		st.drain(n)
		return
	}
	if st.keys == nil {
		st.keys = r.Table.Stage()
	}
	sound := false
	err := guarded(func() {
		sound = st.keys.Add(n, func(c int, ids []uint32) bool { return r.dicts[c].InternAll(st.columns[c], ids) })
	})
	if err != nil || !sound {
		st.salvage(n)
		return
	}
	if r.solver.journal != nil {
		r.recordAll(st.columns, n)
	}
	if st.keys.Len() >= mostStaged {
		st.load(r.solver.options.Workers)
	}
}

func (st *Stage) load(goroutines int) { new(st.relation.Writer()).Load(st.keys, goroutines) }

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

// closeStage ends a run of inserts, and returns the stage if it has keys to load.
func (r *Relation) closeStage() *Stage {
	st := r.stage
	if st == nil {
		return nil
	}
	st.seal()
	if r.stage = nil; st.keys == nil {
		return nil
	}
	return st
}

func (r *Relation) fileStaged() {
	if st := r.closeStage(); st != nil {
		st.load(r.solver.options.Workers)
	}
}

// fileStaged stores all staged facts. Of several readers, the first does it.
func (s *Solver) fileStaged() {
	if !s.staged.Load() {
		return
	}
	s.filing.Lock()
	defer s.filing.Unlock()
	// Stages too small to share out are loaded side by side, unless a log has to wake strata.
	var small []*Stage
	keys := 0
	for _, r := range s.relations {
		switch st := r.closeStage(); {
		case st == nil:
		case r.Log == nil && st.keys.Len() < 2*store.LoadShare:
			small, keys = append(small, st), keys+st.keys.Len()
		default:
			st.load(s.options.Workers)
		}
	}
	parallel.Do(min(s.options.Workers, keys/store.LoadShare), len(small), func(_, i int) { small[i].load(1) })
	s.staged.Store(false)
}
