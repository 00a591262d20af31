package schedule

import (
	"cmp"
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/priority"
	"github.com/fpop/fpop/internal/value/vec"
)

// Agenda is the queue of one rule that has order directives. It holds keys, of
// a changed fact or of all the atoms of an instance, and the rule reads the
// current values when it resumes. So several changes to a key are one task.
type Agenda struct {
	*Config
	rule  *program.Rule
	queue priority.Queue
	lanes []*lane
	// An entry of the queue is a lane and a ticket, which indexes these.
	ranks    []vec.Vec
	arrivals vec.Of[int64]
	tuples   []uint32
	width    int
	free     []uint32
	clock    int64
	scratch  []uint32
	taken    []priority.Entry
	from     *program.Entry
	goal     *Goal
	// decisive says that the last wave was the best instance, at a time when the goal had no match.
	decisive bool
}

// lane is the tasks that resume a rule in one way.
type lane struct {
	resume  [1]*program.Entry
	width   int
	waiting ids.Keys
}

func newAgenda(c *Config, r *program.Rule) *Agenda {
	a := &Agenda{Config: c, rule: r}
	for _, use := range r.Uses {
		a.width += len(use.Atom.Keys) // enough for any lane
	}
	for _, rank := range r.Ranks {
		a.ranks = append(a.ranks, r.Vars[rank.Key].Type.New())
	}
	switch {
	case len(r.Ranks) == 0:
		a.queue = priority.By(cmp.Compare[int64]).NewQueue(nil)
	case len(r.Ranks) == 1 && r.Arrival == nil:
		a.queue = r.Ranks[0].Order.NewQueue(nil)
	default:
		a.queue = r.Ranks[0].Order.NewQueue(a.breakTie)
	}
	return a
}

func (a *Agenda) breakTie(x, y priority.Entry) int {
	for i, ranks := range a.ranks[1:] {
		if c := a.rule.Ranks[i+1].Order.Compare(ranks, x.Row, ranks, y.Row); c != 0 {
			return c
		}
	}
	return cmp.Compare(a.arrivals.V[x.Row], a.arrivals.V[y.Row])
}

func (a *Agenda) lane(resume *program.Entry, width int) uint32 {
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

// For returns the sink of a deferred entry.
func (a *Agenda) For(from *program.Entry) exec.Sink {
	a.from = from
	return a
}

// Take queues deferred work.
func (a *Agenda) Take(w *exec.Worker, out *exec.Output) {
	number, tickets := a.lane(a.from.Resume, len(out.Keys)), a.scratch[:0]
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

func (a *Agenda) newestFirst() bool { return a.rule.Arrival != nil && a.rule.Arrival.Kind == ir.LIFO }

func (a *Agenda) ticket() (ticket uint32) {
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

// Next makes a wave of the first task.
func (a *Agenda) Next(w *Wave) bool {
	for a.queue.Len() > 0 {
		*a.Running = a.rule
		if a.taken = a.queue.Pop(a.taken[:0], 1, 0); len(a.taken) == 0 {
			break
		}
		l, ticket := a.lanes[a.taken[0].Source], a.taken[0].Row
		a.free = append(a.free, ticket)
		tuple := a.tuples[int(ticket)*a.width:][:l.width]
		if number := l.waiting.Find(tuple); number != vec.None {
			l.waiting.Remove(number)
			*w = Wave{At: -1, Entries: l.resume[:], Feed: exec.Feed{N: 1, Items: append(w.Feed.Items[:0], tuple...)}}
			return true
		}
	}
	return false
}

// Offer does nothing: tasks come through Take.
func (*Agenda) Offer(int) {}

// Recall does nothing: it holds keys, not rows.
func (*Agenda) Recall() {}

// Rest implements [Scheduler].
func (a *Agenda) Rest() { a.goal = nil }
