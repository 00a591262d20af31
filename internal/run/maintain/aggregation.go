package maintain

import (
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// Aggregation keeps the result of an aggregate, or the join of a lattice, for each group. An edit
// takes out of their groups the values of the instances that it ends, and puts in those of the
// instances that it begins.
type Aggregation struct {
	*Env
	rule    *program.Rule
	groups  ids.Keys
	sizes   []int // by group
	columns []kernel.Running
	// instances numbers those that are in a group, if some column has to tell them apart.
	instances *ids.Keys

	changes []Change
	// ended and begun are the jobs that are left, and seen the instances that the present kind has found.
	ended, begun jobs
	leaving      bool
	seen         *ids.Keys
	touched      []uint32
	isTouched    []bool

	numbers, members, keep, key []uint32
	values                      []vec.Vec
}

// Aggregate returns the aggregation for an empty table, with the job of filling it.
func Aggregate(e *Env) *Aggregation {
	t := e.table(0)
	a := &Aggregation{Env: e, rule: e.Rules[0], groups: ids.NewKeys(t.Keys, ids.Auto), begun: jobs{{Entry: e.Rules[0].Whole}}}
	for c, order := range t.Orders {
		switch best := order.Traits().BestFirst; {
		case e.Aggregate.NewRunning != nil:
			a.columns = append(a.columns, e.Aggregate.NewRunning())
		case best != nil:
			a.columns = append(a.columns, best.NewMultisets())
		default:
			trees := &joinTrees{order: order, like: t.Types[c], instances: &a.members}
			a.columns, a.instances = append(a.columns, trees), a.newInstances()
		}
	}
	if e.Aggregate.Groups >= 0 {
		for f := range e.Runner.Tables[e.Aggregate.Groups].Each {
			a.group(f.Key)
		}
	}
	return a
}

func (a *Aggregation) newInstances() *ids.Keys {
	width := 0
	for _, atom := range a.rule.Atoms() {
		width += len(atom.Keys)
	}
	return new(ids.NewKeys(width, ids.Auto))
}

// Begin starts on some changes. An instance that a negated fact may bear on goes out and comes back.
func (a *Aggregation) Begin(changes []Change) {
	a.changes, a.leaving, a.seen = changes, true, a.newInstances()
	a.eachUse(changes, func(use *program.Use, c *store.Change) {
		for _, rows := range []*store.Rows{&c.Minus, &c.Plus} {
			if rows.N > 0 && (use.Negative || rows == &c.Minus) {
				a.ended = append(a.ended, runner.OnKeys(use.Trace, rows))
			}
			if rows.N > 0 && (use.Negative || rows == &c.Plus) {
				a.begun = append(a.begun, runner.OnKeys(use.Trace, rows))
			}
			for i := 0; use.Atom.Rel == a.Aggregate.Groups && i < rows.N; i++ {
				a.group(rows.Fact(i).Key)
			}
		}
	})
}

// group returns the number of a group, whose result is then due.
func (a *Aggregation) group(key []uint32) uint32 {
	g, _ := a.groups.Add(key)
	a.touch(g)
	return g
}

func (a *Aggregation) touch(g uint32) {
	if int(g) >= len(a.sizes) {
		a.sizes, a.isTouched = vec.Resize(a.sizes, int(g)+1), vec.Resize(a.isTouched, int(g)+1)
	}
	if !a.isTouched[g] {
		a.isTouched[g], a.touched = true, append(a.touched, g)
	}
}

// Advance does the work that is left, and stores the results that have changed.
func (a *Aggregation) Advance() {
	if a.leaving {
		a.runBefore(a.changes, &a.ended, a)
		a.leaving = false
		a.seen.Clear()
	}
	a.run(&a.begun, a)
	w, results := store.Writer{Table: a.table(0)}, make([]vec.Vec, len(a.columns))
	if stored := a.relation(0); stored.Table == w.Table {
		w = stored.Writer()
	}
	for c := range results {
		results[c] = w.Types[c].New()
	}
	a.Runner.Running, a.key = a.rule, vec.Resize(a.key, w.Keys)
	for _, g := range a.touched {
		a.groups.Tuple(g, a.key)
		a.store(&w, g, store.Fact{Key: a.key, Values: results})
		a.isTouched[g] = false
	}
	a.changes, a.ended, a.begun, a.seen, a.touched = nil, nil, nil, nil, vec.Trim(a.touched[:0])
}

func (a *Aggregation) store(w *store.Writer, g uint32, result store.Fact) {
	exists := a.sizes[g] > 0 || a.Aggregate.Groups >= 0 && a.Runner.Tables[a.Aggregate.Groups].HasKey(result.Key)
	defined := exists
	for c, column := range a.columns {
		if defined = defined && column.Result(g, result.Values[c]); !exists {
			column.Clear(g)
		}
	}
	if !defined || !w.Holds(result) {
		if w.RemoveKey(result.Key); defined {
			w.Put(result)
		}
	}
	if !exists {
		a.groups.Remove(g)
	}
}

// Take implements [exec.Sink].
func (a *Aggregation) Take(w *exec.Worker, out *exec.Output) {
	w.Count(out)
	values := out.Values
	a.numbers = vec.Resize(a.numbers, out.N)
	if a.groups.FindAll(out.Keys, a.numbers); a.seen != nil || a.instances != nil {
		values = a.identify(out)
	}
	step := 1
	if a.leaving {
		step = -1
	}
	for i, g := range a.numbers {
		if g == vec.None {
			a.numbers[i], _ = a.groups.AddAt(out.Keys, a.position(i))
			g = a.numbers[i]
		}
		a.touch(g)
		a.sizes[g] += step
	}
	for c, column := range a.columns {
		if a.leaving {
			column.Remove(a.numbers, values[c])
		} else {
			column.Add(a.numbers, values[c])
		}
	}
}

func (a *Aggregation) position(i int) uint32 {
	if a.seen == nil && a.instances == nil {
		return uint32(i)
	}
	return a.keep[i]
}

// identify leaves out the instances that have been seen, numbers the rest, and returns their values.
func (a *Aggregation) identify(out *exec.Output) []vec.Vec {
	a.keep, a.members = a.keep[:0], a.members[:0]
	for i := range uint32(out.N) {
		a.key = a.key[:0]
		for _, column := range out.Evidence {
			a.key = append(a.key, column.(*vec.IDs).V[i])
		}
		if a.seen != nil {
			if _, fresh := a.seen.Add(a.key); !fresh {
				continue
			}
		}
		if a.keep = append(a.keep, i); a.instances != nil {
			member, _ := a.instances.Add(a.key)
			if a.members = append(a.members, member); a.leaving {
				a.instances.Remove(member)
			}
		}
	}
	a.numbers = vec.Gather(a.numbers, a.numbers, a.keep)
	for c, column := range out.Values {
		if c == len(a.values) {
			a.values = append(a.values, column.New())
		}
		a.values[c].Gather(column, a.keep)
	}
	return a.values
}

// Bytes is about the memory in use.
func (a *Aggregation) Bytes() int {
	n := a.groups.Bytes() + 8*cap(a.sizes)
	for _, column := range a.columns {
		n += column.Bytes()
	}
	if a.instances != nil {
		n += a.instances.Bytes()
	}
	return n
}
