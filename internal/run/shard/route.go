package shard

import (
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// router sorts a shard's conclusions by where they belong.
type router struct {
	shard *Shard
	Place
	// wholeInputs says that the shard sees all of each finished relation, however the plan places it.
	wholeInputs bool
	outgoing    [][]*Batch // by shard
	spare       []*Batch

	owners, members, others []uint32
	// at has the positions of a batch that go to each shard.
	at [][]uint32
	// cut is a batch whose sets have been cut into one for each shard.
	cut Batch
	// picked is known by its part and not by a rule, which tells the types of its values as well.
	picked Batch
	pieces [][]uint32
	kept   exec.Output
}

func newRouter(s *Shard, place Place) router {
	n := place.Shards
	return router{shard: s, Place: place, outgoing: make([][]*Batch, n), at: make([][]uint32, n), pieces: make([][]uint32, n)}
}

// Route implements [fixpoint.Router].
func (r *router) Route(rule *program.Rule, out *exec.Output) *exec.Output {
	route, column := &r.shard.split.Plan.Routes[rule.Number], r.shard.part(rule.Head.Rel).Column
	if column == split.Here || !route.Sends && (route.Confined || !r.wholeInputs) {
		return out
	}
	repeats := route.Outbox >= 0 && r.repeats(rule)
	if repeats && out.Sets == nil && len(out.Values) == 0 {
		// Telling a repeat is quicker than telling where it belongs.
		r.shard.run.Store(r.shard.place(route.Outbox), &out.Batch)
		r.kept.N = 0
		return &r.kept
	}
	b := r.sort(rule.Head.Rel, &out.Batch)
	if repeats {
		r.others = r.others[:0]
		for to, at := range r.at {
			if to != r.Number {
				r.others = append(r.others, at...)
			}
		}
		if len(r.others) > 0 {
			r.shard.run.Store(r.shard.place(route.Outbox), r.pick(rule.Head.Rel, b, r.others))
		}
	} else {
		r.send(rule, b)
	}
	if mine := r.at[r.Number]; len(mine) < b.N {
		b = r.pick(rule.Head.Rel, b, mine)
	}
	r.kept.Batch = *b
	return &r.kept
}

// repeats reports whether a rule's conclusions had better go through its outbox.
func (r *router) repeats(rule *program.Rule) bool {
	const warmUp, firingsPerUpdate = 1 << 10, 4
	tally := r.shard.Env.Rules[rule.Source]
	return len(rule.Head.Values) > 0 && rule.Recurs || tally.Firings > warmUp+firingsPerUpdate*tally.Updates
}

// sort fills at, with positions of the batch that it returns.
func (r *router) sort(part int, b *store.Batch) *store.Batch {
	column := r.shard.part(part).Column
	for to := range r.at {
		if r.at[to] = r.at[to][:0]; column == split.Everywhere || column == split.First && to == 0 {
			r.at[to] = vec.Positions(r.at[to], b.N)
		}
	}
	if column < 0 {
		return b
	}
	dict := r.shard.split.Relations[part].Dicts[column]
	if b.Sets != nil && column == b.SetColumn {
		return r.cutSets(dict, b)
	}
	r.owners = vec.Resize(r.owners, b.N)
	r.Owners(dict, b.Keys[column][:b.N], r.owners)
	if r.Shards > 2 {
		for i, to := range r.owners {
			r.at[to] = append(r.at[to], uint32(i))
		}
		return b
	}
	// With two, each append would wait for the last to the same list.
	for to := range r.at {
		at, n := vec.Resize(r.at[to], b.N), 0
		for i, owner := range r.owners {
			at[n] = uint32(i)
			n += int(1 ^ owner ^ uint32(to))
		}
		r.at[to] = at[:n]
	}
	return b
}

// cutSets is sort for a batch that is placed by the members of its sets.
func (r *router) cutSets(dict int, b *store.Batch) *store.Batch {
	r.cut.open(0, b)
	for i, number := range b.Keys[b.SetColumn][:b.N] {
		r.members = b.Sets.Set(number).AppendTo(r.members[:0])
		r.owners = vec.Resize(r.owners, len(r.members))
		r.Owners(dict, r.members, r.owners)
		for k, to := range r.owners {
			r.pieces[to] = append(r.pieces[to], r.members[k])
		}
		for to, piece := range r.pieces {
			if len(piece) > 0 {
				r.at[to], r.pieces[to] = append(r.at[to], uint32(r.cut.N)), piece[:0]
				r.cut.add(b, []uint32{uint32(i)})
				r.cut.Keys[b.SetColumn][r.cut.N-1] = r.cut.sets.Push(ids.Set{IDs: piece, N: len(piece)})
			}
		}
	}
	return &r.cut.Batch
}

// own returns this shard's share of a batch for a part.
func (r *router) own(part int, b *store.Batch) *store.Batch {
	b = r.sort(part, b)
	return r.pick(part, b, r.at[r.Number])
}

// pick returns some conclusions of a batch for a part, until it is called again.
func (r *router) pick(part int, b *store.Batch, at []uint32) *store.Batch {
	r.picked.open(part, b)
	r.picked.add(b, at)
	r.picked.Sets = b.Sets
	return &r.picked.Batch
}

func (r *router) send(rule *program.Rule, b *store.Batch) {
	for to, at := range r.at {
		if to == r.Number || len(at) == 0 {
			continue
		}
		if last := len(r.outgoing[to]) - 1; last < 0 || !r.outgoing[to][last].fits(rule.Number, b) {
			r.outgoing[to] = append(r.outgoing[to], r.newBatch(rule, b))
		}
		r.outgoing[to][len(r.outgoing[to])-1].copy(b, at)
	}
}

func (r *router) newBatch(rule *program.Rule, like *store.Batch) (b *Batch) {
	if last := len(r.spare) - 1; last >= 0 {
		b, r.spare = r.spare[last], r.spare[:last]
	} else {
		b = &Batch{}
	}
	b.open(rule.Number, like)
	return b
}

// recycle keeps a batch that has been taken, to send it on with other facts.
func (r *router) recycle(b *Batch) {
	const most = 64
	if len(r.spare) < most {
		r.spare = append(r.spare, b)
	}
}
