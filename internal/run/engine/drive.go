package engine

import (
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
)

// work is what a stratum has yet to do, beside its frontiers. Each part keeps
// its place, so a Solve that is stopped loses at most one batch.
type work struct {
	// jobs act on changes from outside the stratum, and come first.
	jobs []job
	// wave is tasks from one queue, and entries the rules yet to run on them.
	wave    job
	entries []*program.Entry
	waves   int
	turn    int // the relation whose frontier is asked first

	rankers []*ranker
	ranked  []*ranker // by place in Reads
	agendas []*agenda
	survey  survey
}

// drive does the waiting work until there is none, or the goal is reached.
func (st *stratum) drive() (reached bool) {
	st.openQueues()
	st.setRunning(true)
	defer st.setRunning(false)
	g := st.call.goal
	if g != nil && g.stratum != st.Number {
		g = nil
	}
	for _, r := range st.rankers {
		if g != nil || len(st.jobs) > 0 {
			r.queue.Restart() // what comes from outside is no step backward
		}
	}
	for i := range st.jobs {
		if j := &st.jobs[i]; j.entry != nil {
			st.run(j)
			j.entry = nil
		}
	}
	clear(st.jobs)
	st.jobs = st.jobs[:0]
	g.begin(st)
	st.widen(true)
	for {
		if g != nil && g.reached(st) {
			st.widen(false)
			return true
		}
		for ; len(st.entries) > 0; st.entries, st.wave.done, st.wave.instance = st.entries[1:], 0, nil {
			st.wave.entry = st.entries[0]
			st.run(&st.wave)
		}
		st.compact()
		if !st.takeRound() && !st.takeRanked() && !st.takeAgenda() {
			st.widen(false)
			return false
		}
		if g != nil {
			g.taken = true
		}
	}
}

func (st *stratum) setRunning(running bool) {
	for at := range st.Own {
		// Rounds find the best values, and the shortest derivations, with the least rework.
		table := st.own(at).Table
		table.Greedy = len(st.Rankings)+len(st.Agendas) == 0 && !st.Rebuilds && !table.Chained() && st.proofs == nil
		// A goal has to be found as soon as it is stored.
		table.SetRunning(running && (st.call.goal == nil || !st.call.goal.settledWhenFound()))
	}
}

// compact turns the tables that are filling up into arrays. It must be between waves.
func (st *stratum) compact() {
	if st.waves++; st.waves%16 != 0 && !st.options.Eager {
		return
	}
	for at := range st.Own {
		if table := st.own(at).Table; st.Recursive && table.Filling(st.options.Eager) {
			if r := st.rankerOf(at); r != nil {
				r.giveBack()
			}
			st.unsettleLater()
			table.Renumber()
		}
	}
}

// rankerOf returns the ranker of one of the stratum's relations, or nil.
func (w *work) rankerOf(at int) *ranker {
	if w.ranked == nil {
		return nil
	}
	return w.ranked[at]
}

func (st *stratum) openQueues() {
	if st.ranked == nil && len(st.Rankings) > 0 {
		st.ranked = make([]*ranker, st.Own)
		for _, ranking := range st.Rankings {
			st.rankers = append(st.rankers, newRanker(st, ranking))
		}
	}
	for _, r := range st.Agendas[len(st.agendas):] {
		st.agendas = append(st.agendas, newAgenda(r))
	}
}

// rest readies the queues, which are empty, for the next Solve.
func (st *stratum) rest() {
	st.survey = survey{raises: st.own(0).Table.Raises}
	for _, r := range st.rankers {
		r.rest()
	}
	if cap(st.wave.feed.Items) > 4*exec.BatchSize {
		st.wave = job{}
	}
	for _, w := range st.workers {
		w.rest()
	}
}

// resetPipelines unties the unfinished jobs from the workers that began them.
func (w *work) resetPipelines() {
	for _, j := range append([]job{w.wave}, w.jobs...) {
		if j.instance != nil {
			j.instance.pipelines = nil
		}
	}
}

// takeRound starts a wave from the next frontier that is not ranked.
func (st *stratum) takeRound() bool {
	for range st.Own {
		at := st.turn
		if st.turn++; st.turn == st.Own {
			st.turn = 0
		}
		table := st.own(at).Table
		if r := st.rankerOf(at); table.Waiting() == 0 || r != nil && r.ranks() {
			continue
		}
		table.CompactLog()
		if st.surveyDue() {
			st.reorder()
		}
		size := st.waveSize(at)
		if st.survey.ordered > 0 {
			size, table.Greedy = 1, false
			st.survey.ordered--
		}
		st.startWave(at, table.Take(st.wave.feed.Items, size))
		return true
	}
	return false
}

func (st *stratum) startWave(at int, tasks []uint32) {
	st.own(at).Table.Begin(tasks)
	st.entries, st.wave.feed = st.Waves[at], exec.Feed{N: len(tasks), Items: tasks}
}
