package stage

import (
	"slices"

	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/run/shard"
	"github.com/fpop/fpop/internal/store"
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
	// rows is by label, and flat is for batches of sets.
	rows map[int]*batch.Rows
	flat store.Batch
}

func newDivided(s *Shard, number, shards int) (*divided, *fixpoint.Env) {
	d := &divided{Shard: s, shards: shards, owners: make([][]uint16, len(s.Dicts)), rows: map[int]*batch.Rows{}}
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
				d.send(step, to, b)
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

func (d *divided) send(step Step, to int, b *shard.Batch) {
	if b.Sets == nil {
		d.sendFlat(step, to, b.Rule, &b.Batch)
		return
	}
	const atOnce = 4096
	flat := &d.flat
	flat.Keys = vec.Resize(flat.Keys, len(b.Keys))
	flush := func() {
		d.sendFlat(step, to, b.Rule, flat)
		for c := range flat.Keys {
			flat.Keys[c] = flat.Keys[c][:0]
		}
		flat.N = 0
	}
	for i, number := range b.Keys[b.SetColumn][:b.N] {
		flat.Keys[b.SetColumn] = b.Sets.Set(number).AppendTo(flat.Keys[b.SetColumn])
		flat.N = len(flat.Keys[b.SetColumn])
		for c := range flat.Keys {
			for len(flat.Keys[c]) < flat.N {
				flat.Keys[c] = append(flat.Keys[c], b.Keys[c][i])
			}
		}
		if flat.N >= atOnce {
			flush()
		}
	}
	flush()
}

func (d *divided) sendFlat(step Step, to, rule int, b *store.Batch) {
	label := len(d.Parts) + rule
	if d.rows[label] == nil {
		d.rows[label] = d.Labels[label].NewRows()
	}
	rows := d.rows[label]
	for c, dict := range d.split.Relations[shard.Part(d.split, rule)].Dicts {
		rows.Columns[c].Gather(d.env.Dicts[dict].Values(), b.Keys[c][:b.N])
	}
	rows.N = b.N
	copy(rows.Columns[len(b.Keys):], b.Values)
	check(step.Send(to, label, rows))
}
