package stage

import (
	"slices"

	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/shard"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/solve/cluster/internal/batch"
)

// divided runs a shard of a split, as a local worker does.
type divided struct {
	*Shard
	engine *shard.Shard
	shards int
	// owners has, for each dictionary, the shard of each id so far. Unlike ids, shards are the same in every process.
	owners [][]uint16
}

func newDivided(s *Shard, number, shards int) (*divided, *fixpoint.Env) {
	d := &divided{Shard: s, shards: shards, owners: make([][]uint16, len(s.Dicts))}
	d.engine = shard.New(s.split, newDicts(s.Dicts), shard.Place{Number: number, Shards: shards, Owners: d.findOwners})
	return d, &d.engine.Env
}

func (*divided) relation(part int) int { return part }

func (d *divided) findOwners(dict int, ids, shards []uint32) {
	if len(d.owners[dict]) < d.env.Dicts[dict].Len() {
		d.placeNewValues(dict)
	}
	owners := d.owners[dict]
	for i, id := range ids {
		shards[i] = uint32(owners[id])
	}
}

func (d *divided) placeNewValues(dict int) {
	schema, column := d.columnOf(dict)
	all := d.env.Dicts[dict].Values()
	values, shards := all.New(), []uint32(nil)
	for from := len(d.owners[dict]); from < all.Len(); from += values.Len() {
		const atOnce = 4096
		values.Resize(0)
		values.Append(all, from, min(all.Len(), from+atOnce))
		shards = vec.Resize(shards, values.Len())
		check(schema.Place(column, values, shards, d.shards))
		for _, shard := range shards {
			d.owners[dict] = vec.Push(d.owners[dict], uint16(shard))
		}
	}
}

// columnOf returns a column that has the dictionary, of a result if possible, as an error will name it.
func (d *divided) columnOf(dict int) (*batch.Schema, int) {
	for part, r := range d.split.Relations {
		if c := slices.Index(r.Dicts, dict); c >= 0 {
			return d.Labels[part], c
		}
	}
	panic("no part has the dictionary")
}

func (d *divided) advance(step Step) {
	// What is for others leaves after each batch of work, so that it never piles up.
	give := func() {
		d.engine.Give(func(to int, b *shard.Batch) {
			if step.Send != nil {
				label := len(d.Parts) + b.Rule
				check(step.Send(batch.Facts{Shard: to, Label: label, Schema: d.Labels[label], Values: d.values(shard.Part(d.split, b.Rule))}, &b.Batch))
			}
			d.engine.Recycle(b)
		})
	}
	d.engine.OnBatch(give)
	defer d.engine.OnBatch(nil)
	check(step.Receive(func(label int, rows *batch.Rows) error {
		rule := label - len(d.Parts)
		d.engine.TakeCopy(rule, d.intern(shard.Part(d.split, rule), rows))
		return nil
	}))
	d.engine.Solve()
	give()
}
