package exec

import (
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/kernel"
	"github.com/fpop/fpop/internal/value/vec"
)

// attempt is built-in arithmetic whose failures are no error yet.
type attempt struct {
	apply kernel.Func
	out   vec.Vec
	in    []vec.Vec
	kernel.Unstoppable
	// failed and passed are positions of the last batch. If none failed, both are empty.
	failed, passed []uint32
}

func (a *attempt) run(n int) {
	if a.failed, a.passed = a.failed[:0], a.passed[:0]; a.fits(a.out, a.in, n) {
		return
	}
	a.out.Resize(n)
	result, args := a.out.New(), []vec.Vec{a.in[0].New(), a.in[1].New()}
	for i := range uint32(n) {
		args[0].Put(0, a.in[0], i)
		args[1].Put(0, a.in[1], i)
		if a.fits(result, args, 1) {
			a.out.Put(i, result, 0)
			a.passed = append(a.passed, i)
		} else {
			a.failed = append(a.failed, i)
		}
	}
}

func (a *attempt) fits(out vec.Vec, args []vec.Vec, n int) (ok bool) {
	defer func() {
		if ok {
			return
		}
		cause := recover()
		if _, failed := cause.(fault.Stop); !failed {
			panic(cause)
		}
	}()
	a.apply(a, out, args, n)
	return true
}

func (c *compiler) speculate(op *plan.Op, rest []plan.Op) step {
	a := &attempt{apply: op.Item.Func, in: c.inputs(op.In[:2]), out: c.output(op.Out[0])}
	// The check is compiled when first needed, from the operation's inputs as they are here.
	late, f, inputs := *c, c.frame(), c.inputs(op.In)
	late.columns = nil
	m := c.filter(op, rest)
	var check func(at []uint32)
	f.finish = func() {
		f.open = false
		m.move(a.passed)
	}
	return func(n int) {
		if a.run(n); len(a.failed) == 0 {
			m.next(n)
			return
		}
		if check == nil {
			check = late.check(op, inputs)
		}
		f.open = true
		check(a.failed)
		f.finish()
	}
}

// check compiles an operation's check in the middle of a run, when sets are being read.
func (c *compiler) check(op *plan.Op, inputs []vec.Vec) func(at []uint32) {
	p := op.Check()
	c.plan, c.running, c.columns = p, true, make([]vec.Vec, len(p.Types))
	for i, slot := range op.In {
		c.columns[slot] = inputs[i]
	}
	c.sets = append(slices.Clone(c.sets), make([]*ids.Buckets, len(p.Types))...)
	return c.body(p.Ops, func(kernel.Poller, []uint32, vec.Vec) {})
}

func (c *compiler) undo(op *plan.Op, rest []plan.Op) step {
	a := &attempt{apply: op.Item.Term.Undo[op.Column], in: c.inputs(op.In), out: c.output(op.Out[0])}
	if len(op.Out) == 1 {
		m := c.filter(op, rest)
		return func(n int) {
			if a.run(n); len(a.failed) == 0 {
				m.next(n)
			} else {
				m.move(a.passed)
			}
		}
	}
	marks, next := c.outputIDs(op.Out[1]), c.compile(rest)
	return func(n int) {
		a.run(n)
		clear(sized(marks, n))
		for _, i := range a.failed {
			marks.V[i] = vec.None
		}
		next(n)
	}
}
