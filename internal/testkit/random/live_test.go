package random

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/naive"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

// version is in no rule, and counts the commits.
var version = rel.New1("version", lattice.Discrete[int]())

type write struct {
	relation   *naive.Relation
	fact       tuple
	retracting bool
	solving    bool // after it
}

// transaction is drawn beforehand, as only the test's own goroutine may draw.
type transaction struct {
	writes []write
	ending ending
}

type ending int

const (
	commits ending = iota
	returnsError
	panics
	isCancelled
	overspends
)

// history is transactions to run on a DB, and what must be seen.
type history struct {
	*compiled
	// rounds[n] are tried on version n, and only the last commits.
	rounds [][]transaction
	states []naive.Facts
}

func (c *compiled) history(length int) *history {
	h, inserted := &history{compiled: c}, naive.Facts{}
	for _, r := range c.Relations {
		inserted[r] = map[tuple]bool{}
	}
	for n := 0; ; n++ {
		want, ok := c.Solve(inserted, 1<<17)
		if h.states = append(h.states, want); !ok {
			panic(tooLarge{})
		} else if n == length {
			return h
		}
		var round []transaction
		for range c.below(3) {
			round = append(round, h.draw(inserted, pick(c.generator, returnsError, panics, isCancelled, overspends)))
		}
		last := h.draw(inserted, commits)
		for _, w := range last.writes {
			if inserted[w.relation][w.fact] = true; w.retracting {
				delete(inserted[w.relation], w.fact)
			}
		}
		h.rounds = append(h.rounds, append(round, last))
	}
}

func (h *history) draw(inserted naive.Facts, how ending) transaction {
	t := transaction{ending: how}
	for range h.spread(2 * h.size) {
		r := pick(h.generator, h.writable()...)
		w := write{r, h.fact(r), h.chance(35), h.chance(5)}
		if among := sorted(inserted[r]); len(among) > 0 && h.chance(40) {
			w.fact = pick(h.generator, among...)
		}
		h.Log("ending", how, r.Name, w.fact, "retracting", w.retracting, "solving", w.solving)
		t.writes = append(t.writes, w)
	}
	return t
}

var errAbandoned = errors.New("abandoned")

// attempt runs transaction i of whichever round is due, and reports whether there was such a round.
func (h *history) attempt(db *live.DB, i, until int) (due bool, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var t transaction
	err = db.Update(ctx, func(s *solve.Solver) error {
		n := version.Len(s)
		if due = n < until; !due {
			return errAbandoned
		}
		t = h.rounds[n][min(i, len(h.rounds[n])-1)]
		version.Insert(s, n)
		for _, w := range t.writes {
			if w.retracting {
				h.relations[w.relation].retract(s, w.fact)
			} else {
				h.relations[w.relation].insert(s, w.fact)
			}
			if w.solving {
				if err := s.Solve(ctx); err != nil {
					return err
				}
			}
		}
		switch t.ending {
		case panics:
			panic(errAbandoned)
		case isCancelled:
			cancel()
		case overspends:
			s.Configure(solve.MaxUpdates(len(t.writes) % 3))
			_ = s.Solve(ctx)
			fallthrough
		case returnsError:
			return errAbandoned
		}
		return nil
	})
	if due && (err == nil) != (t.ending == commits) {
		return due, fmt.Errorf("an Update with ending %d returned %w", t.ending, err)
	}
	return due, nil
}

// observation is what a goroutine saw in a solver.
type observation struct {
	version int
	// first says that it is the first call of a Watch.
	first bool
	facts map[*naive.Relation][4][]tuple
}

func (h *history) observe(s *solve.Solver, first bool) observation {
	o := observation{version.Len(s), first, map[*naive.Relation][4][]tuple{}}
	for r, d := range h.relations {
		if o.facts[r] = [4][]tuple{d.all(s)}; r.Closure == naive.None {
			o.facts[r] = [4][]tuple{d.all(s), d.added(s), d.improved(s), d.removed(s)}
		}
	}
	return o
}

// verify has the machine's checks read an observation in place of a solver.
func (h *history) verify(o observation, opened int) {
	c := *h.compiled
	m := &machine{compiled: &c, solved: h.states[o.version]}
	if !o.first && o.version > opened {
		m.earlier = h.states[o.version-1]
	}
	c.relations = maps.Clone(c.relations)
	for _, r := range h.Relations {
		seen := func(i int) query { return func(*solve.Solver) []tuple { return o.facts[r][i] } }
		m.same(fmt.Sprint("at version ", o.version, ", All"), r, o.facts[r][0], m.solved[r])
		if c.relations[r] = (&relation{added: seen(1), improved: seen(2), removed: seen(3)}); r.Closure == naive.None {
			m.checkChanges(r)
		}
	}
}

// run has two writers, a reader and two watchers take a DB from one version to another, and closes it.
func (h *history) run(db *live.DB, from, until int) {
	var seen [3][]observation
	var errs [5]error
	var writers, others sync.WaitGroup
	for i := range 2 {
		writers.Go(func() {
			for try, due := 0, true; due && errs[i] == nil; try++ {
				due, errs[i] = h.attempt(db, try%3, until)
				runtime.Gosched()
			}
		})
		others.Go(func() {
			errs[2+i] = db.Watch(context.Background(), func(s *solve.Solver) error {
				seen[i] = append(seen[i], h.observe(s, seen[i] == nil))
				return nil
			})
		})
	}
	others.Go(func() {
		for ; errs[4] == nil; time.Sleep(10 * time.Microsecond) {
			errs[4] = db.View(func(s *solve.Solver) error {
				if len(seen[2]) == 0 || seen[2][len(seen[2])-1].version != version.Len(s) {
					seen[2] = append(seen[2], h.observe(s, false))
				}
				return nil
			})
		}
	})
	writers.Wait()
	var last observation
	err := errors.Join(db.View(func(s *solve.Solver) error { last = h.observe(s, false); return nil }), db.Close())
	others.Wait()
	if err := errors.Join(append(slices.DeleteFunc(errs[:], func(err error) bool { return errors.Is(err, live.ErrClosed) }), err)...); err != nil {
		h.Fatal(err)
	}
	for _, calls := range seen[:2] {
		for i, o := range calls {
			if o.version != until-(len(calls)-1-i) {
				h.Fatalf("call %d of %d of a watcher saw version %d of %d", i, len(calls), o.version, until)
			}
		}
	}
	for _, o := range append(slices.Concat(seen[:]...), last) {
		h.verify(o, from)
	}
}

func TestLive(t *testing.T) {
	path := filepath.Join(t.TempDir(), "facts.db")
	forPrograms(t, 3, exactOrders, func(c *compiled) {
		if !c.chance(30) {
			return // each is solved some fifty times
		}
		h := c.history(2 + c.below(5))
		options := []solve.Option{solve.Workers(pick(c.generator, 1, 2))}
		if c.chance(15) {
			options = append(options, solve.Explain())
		}
		stops := []int{len(h.rounds)}
		open := func() (*live.DB, error) { return live.New(context.Background(), c.Program, options...) }
		if c.chance(20) {
			_ = os.Remove(path)
			stops = []int{len(h.rounds) / 2, len(h.rounds), len(h.rounds)}
			open = func() (*live.DB, error) { return live.Open(context.Background(), path, c.Program, options...) }
		}
		from := 0
		for _, until := range stops {
			db, err := open()
			if err != nil {
				c.Fatal(err)
			}
			h.run(db, from, until)
			from = until
		}
	})
}
