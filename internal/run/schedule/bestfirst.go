package schedule

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/internal/value/vec"
)

// strategy is how a bestFirst is taking facts.
type strategy uint8

const (
	// rankedOnTrial gives way to rounds if they look as good.
	rankedOnTrial strategy = iota
	// roundsOnTrial comes after best-first found nothing to improve.
	roundsOnTrial
	// ranked is under a directive, or after rounds did too much rework.
	ranked
	// roundsForGood comes after rules improved on their own premises. That makes
	// best-first exponential, while rounds stay within Bellman-Ford's bound.
	roundsForGood
)

// bestFirst moves facts from deltas into a priority queue and takes them from there.
type bestFirst struct {
	*Config
	ranking  *program.Ranking
	deltas   []*store.Delta // by source
	queue    priority.Queue
	rounds   Scheduler
	strategy strategy
	goal     *Goal
	// taken is what has left the queue and is not yet in a wave.
	taken []priority.Entry
	rows  []uint32
	// raises and facts are the counts when the strategy was last reviewed,
	// and backward says that since then a fact went before one already taken.
	raises, facts int
	backward      bool
	// regress is the count of raises at the first backward step.
	regress int
	// gaveUp says that the last Solve ended in rounds.
	gaveUp bool
	// leads says that the queue alone orders the stratum, and by the order of its lattice. Ahead is then how
	// many facts are likely to be in order, in eighths, and returns the delta's count before the last wave.
	leads          bool
	ahead, returns int
}

func newBestFirst(c *Config, ranking *program.Ranking) *bestFirst {
	b := &bestFirst{Config: c, ranking: ranking, queue: ranking.Order.NewQueue(nil), rounds: newRounds(c)}
	for i, at := range ranking.Relations {
		b.deltas = append(b.deltas, c.Deltas[at])
		b.queue.AddSource(c.Deltas[at].Table.Values[ranking.Columns[i]])
	}
	orders := b.deltas[0].Table.Orders
	b.leads = c.Own == 1 && len(orders) == 1 && priority.Same(ranking.Order, orders[0].Traits().BestFirst)
	b.Rest()
	return b
}

func (b *bestFirst) Rest() {
	b.gaveUp = !b.ranks()
	if b.strategy, b.backward, b.goal = rankedOnTrial, false, nil; b.ranking.Directed != nil {
		b.strategy = ranked
	}
	b.raises, b.facts = b.counts()
	b.taken = b.queue.Drain(b.taken[:0])
	b.rounds.Rest()
}

func (b *bestFirst) counts() (raises, facts int) {
	for _, d := range b.deltas {
		raises, facts = raises+d.Raises, facts+d.Table.Len()
	}
	return raises, facts
}

func (b *bestFirst) ranks() bool { return b.strategy == rankedOnTrial || b.strategy == ranked }

func (b *bestFirst) Offer(at int) {
	if !b.ranks() {
		b.rounds.Offer(at)
	}
}

func (b *bestFirst) Resume(g *Goal) {
	// What comes from outside is no step backward.
	b.queue.Restart()
	if b.goal = g; g != nil && b.strategy != roundsForGood {
		b.rounds.Rest()
		b.strategy = ranked
	}
}

func (b *bestFirst) Recall() {
	b.rounds.Recall()
	for _, e := range b.queue.Drain(b.taken) {
		b.deltas[e.Source].QueueRow(e.Row)
	}
	b.taken = b.taken[:0]
}

// review changes strategy if best-first has proved harmful or needless.
func (b *bestFirst) review(backward bool) {
	// Best-first goes on for this many facts before it can be called needless.
	const trial = 1 << 12
	raises, facts := b.counts()
	if backward && !b.backward {
		b.backward, b.regress = true, raises
	}
	switch {
	case b.backward && raises-b.regress > facts/2:
		b.strategy = roundsForGood
	case b.strategy == rankedOnTrial && raises == b.raises && facts-b.facts > trial:
		b.strategy, b.facts = roundsOnTrial, facts
	default:
		return
	}
	b.Recall()
	for _, at := range b.ranking.Relations {
		b.rounds.Offer(at)
	}
}

// fill moves the deltas into the queue.
func (b *bestFirst) fill() {
	backward := false
	for source, d := range b.deltas {
		if d.Len() > 0 {
			b.rows = d.Take(b.rows[:0], math.MaxInt)
			backward = b.queue.Push(uint32(source), b.rows) || backward
		}
	}
	if b.ranking.Directed == nil {
		b.review(backward)
	}
}

// Next makes a wave of the best facts of one relation.
func (b *bestFirst) Next(w *Wave) bool {
	if b.strategy == roundsOnTrial {
		if raises, facts := b.counts(); 8*(raises-b.raises) > facts-b.facts {
			b.rounds.Rest()
			b.strategy = ranked
		}
	}
	var limit, ahead int
	if len(b.taken) == 0 && b.ranks() {
		b.fill()
		limit, ahead = b.Ranked(b.ranking.Relations[0])
		ahead = b.lookAhead(w.Feed.N, ahead)
		b.taken = b.queue.Pop(b.taken, limit, ahead)
	}
	if len(b.taken) == 0 {
		return !b.ranks() && b.rounds.Next(w)
	}
	source, tasks := b.taken[0].Source, w.Feed.Items[:0]
	for _, e := range b.taken {
		if e.Source == source {
			tasks = append(tasks, e.Row)
		}
	}
	if len(tasks) == len(b.taken) {
		b.taken = b.taken[:0]
	} else {
		b.taken = slices.DeleteFunc(b.taken, func(e priority.Entry) bool { return e.Source == source })
	}
	if b.start(w, b.ranking.Relations[source], tasks); ahead > 1 && len(tasks) > 1 {
		w.Feed.Ahead = b.deltas[source]
	}
	return true
}

// lookAhead returns how many facts to take, up to most, given how many the last wave had. A wave of
// many shares out the cost of a pipeline, and lets cache misses overlap.
func (b *bestFirst) lookAhead(last, most int) int {
	if !b.leads || b.goal != nil || most == 0 {
		return 0
	}
	// It settles where about a fifth are handed back.
	returned := min(last, max(0, b.deltas[0].Returns-b.returns))
	b.ahead, b.returns = min(8*most, max(0, b.ahead+last-5*returned)), b.deltas[0].Returns
	return min(most, 1+b.ahead/8)
}

// Final looks for a match in the wave that nothing waiting is better than. It asks the
// lattice, so it holds whatever the comparator, and whatever came since an earlier stop.
func (b *bestFirst) Final(w *Wave) bool {
	g := b.goal
	if g == nil || !b.ranks() || b.backward || w.At != g.At {
		return false
	}
	t := b.Deltas[g.At].Table
	b.rows = vec.Resize(b.rows, t.Keys)
	match := slices.IndexFunc(w.Feed.Items, func(row uint32) bool {
		t.Numbers.Tuple(row, b.rows)
		return g.Accepts(store.Fact{Key: b.rows, Values: t.Values, At: row})
	})
	if match < 0 {
		return false
	}
	better := func(of *store.Table, row uint32) bool {
		return !t.Orders[0].Leq(of.Values[0], row, t.Values[0], w.Feed.Items[match])
	}
	// Each look is a pass over the queue, so one failure is the last.
	b.goal = nil
	return !slices.ContainsFunc(w.Feed.Items, func(row uint32) bool { return better(t, row) }) &&
		!slices.ContainsFunc(b.queue.Entries(slices.Clone(b.taken)), func(e priority.Entry) bool { return better(b.deltas[e.Source].Table, e.Row) }) &&
		!slices.ContainsFunc(b.Deltas, func(d *store.Delta) bool { return d.Any(func(row uint32) bool { return better(d.Table, row) }) }) &&
		b.neverImproves()
}
