package exec

import (
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

func (c *compiler) feed(ops []plan.Op) func(feed *Feed, from, to int) {
	op, w := &ops[0], c.Worker
	out, fed := c.liveIDs(op), c.counter(op)
	if op.Kind == plan.FeedTuples {
		next := c.compile(ops[1:])
		return func(feed *Feed, from, to int) {
			for at, column := range out {
				if column != nil {
					unzip(sized(column, to-from), feed.Items[from*len(out)+at:], len(out))
				}
			}
			w.Work += to - from
			*fed += to - from
			next(to - from)
		}
	}
	table, last := c.Tables[op.Rel], len(out)-1
	keys := &table.Numbers
	switch op.Kind {
	case plan.FeedWave:
		keys, c.sets[op.Out[last]] = &table.Primary.Groups, &c.Deltas[op.Rel].Wave
	case plan.FeedScan:
		keys, c.sets[op.Out[last]] = &table.Primary.Groups, &table.Primary.Buckets
	default:
	}
	next := c.compile(ops[1:])
	var rows, owners []uint32
	return func(feed *Feed, from, to int) {
		tasks := feed.Items[from:to]
		numbers := tasks
		if table.Chained() {
			rows, owners = rows[:0], owners[:0]
			for _, row := range tasks {
				if number := table.Number(row); number != vec.None {
					rows, owners = append(rows, row), append(owners, number)
				}
			}
			if tasks, numbers = rows, owners; len(tasks) == 0 {
				return
			}
		}
		decodeKeys(keys, numbers, out[:last])
		if out[last] != nil {
			for i := range sized(out[last], len(tasks)) {
				if out[last].V[i] = tasks[i]; op.Kind == plan.FeedWave {
					out[last].V[i] = uint32(from + i)
				}
			}
		}
		w.Work += len(tasks)
		*fed += len(tasks)
		next(len(tasks))
	}
}

func decodeKeys(keys *ids.Keys, numbers []uint32, out []*vec.IDs) {
	for c, column := range out {
		if column != nil {
			keys.Column(c, numbers, sized(column, len(numbers)))
		}
	}
}

// unzip fills column with every stride-th id of tuples.
func unzip(column, tuples []uint32, stride int) {
	for i := range column {
		column[i] = tuples[i*stride]
	}
}
