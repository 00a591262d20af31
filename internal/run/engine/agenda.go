package engine

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/rank"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// agenda is the queue of one rule that has order directives. It holds keys, of
// a changed fact or of all the atoms of an instance, and the rule reads the
// current values when it resumes. So several changes to a key are one task.
type agenda struct {
	rule  *program.Rule
	queue rank.Queue
	lanes []*lane
	// An entry of the queue is a lane and a ticket, which indexes these.
	ranks    []vec.Vec
	arrivals vec.Of[int64]
	tuples   []uint32
	width    int
	free     []uint32
	clock    int64
	scratch  []uint32
	taken    []rank.Entry
}

// lane is the tasks that resume a rule in one way.
type lane struct {
	resume  [1]*program.Entry
	width   int
	waiting ids.Keys
}

func newAgenda(r *program.Rule) *agenda {
	a := &agenda{rule: r}
	for _, use := range r.Uses {
		a.width += len(use.Atom.Keys) // enough for any lane
	}
	for _, rank := range r.Ranks {
		a.ranks = append(a.ranks, r.Vars[rank.Key].Type.New())
	}
	switch {
	case len(r.Ranks) == 0:
		a.queue = rank.By(cmp.Compare[int64]).NewQueue(nil)
	case len(r.Ranks) == 1 && r.Arrival == nil:
		a.queue = r.Ranks[0].Order.NewQueue(nil)
	default:
		a.queue = r.Ranks[0].Order.NewQueue(a.breakTie)
	}
	return a
}

func (a *agenda) breakTie(x, y rank.Entry) int {
	for i, ranks := range a.ranks[1:] {
		if c := a.rule.Ranks[i+1].Order.Compare(ranks, x.Row, ranks, y.Row); c != 0 {
			return c
		}
	}
	return cmp.Compare(a.arrivals.V[x.Row], a.arrivals.V[y.Row])
}

func (a *agenda) lane(resume *program.Entry, width int) uint32 {
	i := slices.IndexFunc(a.lanes, func(l *lane) bool { return l.resume[0] == resume })
	if i >= 0 {
		return uint32(i)
	}
	a.lanes = append(a.lanes, &lane{[1]*program.Entry{resume}, width, ids.NewKeys(width, ids.Auto)})
	if len(a.ranks) > 0 {
		a.queue.AddSource(a.ranks[0])
	} else {
		a.queue.AddSource(&a.arrivals)
	}
	return uint32(len(a.lanes) - 1)
}

func (a *agenda) push(w *exec.Worker, from *program.Entry, out *exec.Output) {
	number, tickets := a.lane(from.Resume, len(out.Keys)), a.scratch[:0]
	for i := range out.N {
		tuple := ids.Row(w.Key(len(out.Keys)), out.Keys, i)
		if _, fresh := a.lanes[number].waiting.Add(tuple); !fresh && len(a.ranks) == 0 && !a.newestFirst() {
			continue // it keeps its place
		}
		ticket := a.ticket()
		copy(a.tuples[int(ticket)*a.width:], tuple)
		for c, ranks := range a.ranks {
			ranks.Put(ticket, out.Values[c], uint32(i))
		}
		tickets = append(tickets, ticket)
	}
	a.scratch = tickets
	a.queue.Push(number, tickets)
}

func (a *agenda) newestFirst() bool { return a.rule.Arrival != nil && a.rule.Arrival.Kind == ir.LIFO }

func (a *agenda) ticket() (ticket uint32) {
	if last := len(a.free) - 1; last >= 0 {
		ticket, a.free = a.free[last], a.free[:last]
	} else {
		ticket, a.arrivals.V = uint32(len(a.arrivals.V)), vec.Push(a.arrivals.V, 0)
		a.tuples = vec.Resize(a.tuples, len(a.tuples)+a.width)
	}
	if a.newestFirst() {
		a.clock--
	} else if a.rule.Arrival != nil {
		a.clock++
	}
	a.arrivals.V[ticket] = a.clock
	return ticket
}

// takeAgenda starts a wave of the first task of the first agenda that has one.
func (st *stratum) takeAgenda() bool {
	for _, a := range st.agendas {
		st.call.running = a.rule
		for a.queue.Len() > 0 {
			if a.taken = a.queue.Pop(a.taken[:0], 1, false); len(a.taken) == 0 {
				break
			}
			l, ticket := a.lanes[a.taken[0].Source], a.taken[0].Row
			a.free = append(a.free, ticket)
			tuple := a.tuples[int(ticket)*a.width:][:l.width]
			if number := l.waiting.Find(tuple); number != vec.None {
				l.waiting.Remove(number)
				st.entries, st.wave.feed = l.resume[:], exec.Feed{N: 1, Items: append(st.wave.feed.Items[:0], tuple...)}
				return true
			}
		}
	}
	return false
}
