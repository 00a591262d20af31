package engine

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/parallel"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

const (
	// stageAfter is the run of inserts from which a relation is taken to be loading.
	stageAfter = 256
	// stageSize facts get their ids at once.
	stageSize = store.BlockRows
	// mostStaged bounds the memory of repeats, and how long filing them can hold
	// up a query or a cancellation. A large table waits for more, as each load may move all its lists.
	mostStaged = 1 << 20
)

// Stage collects a long run of inserts into a relation, since many facts are stored several times
// faster than one by one. Whatever next looks at the solver files them first.
type Stage struct {
	relation *Relation
	columns  []vec.Vec
	n        int
	// spare, which belongs to the numberer, has more sets of columns.
	spare [][]vec.Vec
	// sealed counts the plain facts that have left the columns since the last load.
	sealed int
	// Plain facts wait in keys, and again in base if the relation has one. Others pass through batch.
	keys, base *store.Staged
	batch      store.Batch
	scratch    store.Scratch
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
	if r.streak++; r.streak < stageAfter {
		return
	}
	if r.streak = 0; !r.stages() {
		return
	}
	r.stage = &Stage{relation: r, columns: stageColumns(r.Decl)}
	r.solver.staged.Store(true)
}

func stageColumns(decl *ir.Relation) []vec.Vec {
	columns := newColumns(decl)
	for _, values := range columns {
		values.Resize(stageSize)
	}
	return columns
}

// stages reports whether inserts can wait. That takes more for a relation that also keeps them
// in a base: storing one must do nothing else, and call none of the user's orders.
func (r *Relation) stages() bool {
	if r.input() {
		return r.Table.Kind == store.Plain
	}
	s := r.solver
	return !s.begun && s.demand == nil && s.env.Proofs == nil && r.Log == nil && r.Decl.Keys > 0 && !r.Decl.Blocks() &&
		!slices.ContainsFunc(r.Decl.Orders, func(o poset.Order) bool { return !o.Traits().Trusted })
}

// seal gives the staged values their ids.
func (st *Stage) seal() {
	n := st.n
	if st.n = 0; n == 0 {
		return
	}
	if st.drain != nil {
		st.drain(n)
		return
	}
	// A loop over the facts reads the dictionaries, and a journal is read by its owner.
	s := st.relation.solver
	if n == stageSize && st.sealed >= handOverFrom && s.options.Workers > 1 && s.journal == nil && s.iterations.Load() == 0 {
		s.numberer.add(st)
	} else {
		s.numberer.finish()
		st.take(st.columns, n)
	}
	if st.relation.Table.Kind != store.Plain {
		return
	}
	if st.sealed += n; st.sealed >= max(mostStaged, st.relation.Table.Len()/2) {
		s.numberer.finish()
		st.load(s.options.Workers)
	}
}

// take is add that refuses the bad facts.
func (st *Stage) take(columns []vec.Vec, n int) {
	if st.add(columns, n) != nil {
		st.salvage(columns, n)
	}
}

// add takes the first n facts of some columns. After an error, some of them may have been stored.
func (st *Stage) add(columns []vec.Vec, n int) error {
	r, sound := st.relation, false
	err := guarded(func() {
		if r.Table.Kind == store.Plain {
			sound = st.addKeys(columns, n)
		} else {
			sound = st.merge(columns, n)
		}
	})
	switch {
	case err != nil:
		return err
	case !sound:
		return store.NaN(r.Decl.Name)
	case r.solver.journal != nil:
		r.recordAll(columns, n)
	}
	return nil
}

func (st *Stage) addKeys(columns []vec.Vec, n int) (sound bool) {
	r := st.relation
	if st.keys == nil {
		if st.keys = r.Table.Stage(); !r.input() {
			st.base = r.Base.Stage()
		}
	}
	if sound = st.keys.Add(n, func(c int, ids []uint32) bool { return r.dicts[c].InternAll(columns[c], ids) }); sound && st.base != nil {
		st.base.CopyLast(st.keys)
	}
	return sound
}

// merge stores facts with ordered columns at once, since they are not sorted.
func (st *Stage) merge(columns []vec.Vec, n int) (sound bool) {
	r, b := st.relation, &st.batch
	b.N, b.Keys, b.Values = n, vec.Resize(b.Keys, r.Decl.Keys), vec.Resize(b.Values, len(r.Decl.Orders))
	for c, values := range columns {
		column := &r.Decl.Columns[c]
		if !column.IsKey() {
			if b.Values[column.Place] == nil {
				b.Values[column.Place] = values.New()
			}
			b.Values[column.Place].Resize(0)
			b.Values[column.Place].Append(values, 0, n)
			continue
		}
		if b.Keys[column.Place] = vec.Resize(b.Keys[column.Place], n); !r.dicts[column.Place].InternAll(values, b.Keys[column.Place]) {
			return false
		}
	}
	r.InsertAll(b, &st.scratch)
	return true
}

// waiting counts the keys that have yet to be loaded.
func (st *Stage) waiting() int {
	if st.keys == nil {
		return 0
	}
	return st.keys.Len()
}

func (st *Stage) load(goroutines int) {
	st.sealed = 0
	if new(st.relation.Writer()).Load(st.keys, goroutines); st.base != nil {
		(&store.Writer{Table: st.relation.Base}).Load(st.base, goroutines)
	}
}

// salvage takes the staged facts one by one, so that only the bad ones are refused.
func (st *Stage) salvage(columns []vec.Vec, n int) {
	one := newColumns(st.relation.Decl)
	for i := range uint32(n) {
		for c, values := range columns {
			one[c].Put(0, values, i)
		}
		if err := st.add(one, 1); err != nil {
			st.relation.refuse(err)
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
	r.solver.numberer.finish()
	if r.stage = nil; st.waiting() == 0 {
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
