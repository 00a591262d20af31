package engine

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// survey rescues rounds that keep improving the same keys, as they do on the longest paths
// of a deep acyclic graph. It searches depth-first for which key leads to which, and makes
// the next round take them in reverse postorder. Without cycles that round is the last.
type survey struct {
	// raises is the table's count when this Solve began, or at the last survey.
	raises int
	// ordered counts the tasks of that round that are left.
	ordered int
}

// surveyDue reports whether rework has cost enough to pay for a survey and its round, which take
// keys one at a time.
func (st *stratum) surveyDue() bool {
	const rework = 32
	table := st.own(0).Table
	return (table.Raises-st.survey.raises > rework*(table.Len()+rework) || st.options.Eager && table.Raises > st.survey.raises) &&
		st.Own == 1 && table.Kind == store.Merged && !st.Rebuilds && len(st.Agendas) == 0 && st.call.goal == nil
}

// surveyor is the sink of a search.
type surveyor struct {
	*instance
	visited []bool
	// stack has rows to visit, and below them with the top bit set, the row that leads to them.
	stack, rows []uint32
}

const leaving = 1 << 31

func (st *stratum) reorder() {
	table := st.own(0).Table
	st.survey.raises = table.Raises
	v := &surveyor{stack: table.Take(nil, math.MaxInt)}
	for _, row := range v.stack {
		table.QueueRow(row) // in case the search is interrupted
	}
	var postorder []uint32
	for feed := (exec.Feed{N: 1, Items: make([]uint32, 1)}); len(v.stack) > 0; {
		row := v.stack[len(v.stack)-1]
		if v.stack = v.stack[:len(v.stack)-1]; row&leaving != 0 {
			postorder = append(postorder, row&^leaving)
			continue
		}
		if v.visited = vec.Resize(v.visited, table.Numbers.Cap()); v.visited[row] {
			continue
		}
		v.visited[row], v.stack, feed.Items[0] = true, append(v.stack, row|leaving), row
		table.Begin(feed.Items)
		for _, e := range st.Waves[0] {
			if st.call.running = e.Of; !st.idle(e) {
				v.instance = st.instance(e)
				pipeline := st.pipeline(v.instance, 0)
				pipeline.Sink = v
				st.world.Feed++
				pipeline.Run(&feed, 0, 1)
			}
		}
		st.workers[0].Poll()
	}
	table.Take(v.rows, math.MaxInt)
	for _, row := range slices.Backward(postorder) {
		table.QueueRow(row)
	}
	st.survey = survey{table.Raises, len(postorder)}
}

// Take stores the conclusions, and goes on to their keys.
func (v *surveyor) Take(w *exec.Worker, out *exec.Output) {
	v.instance.Take(w, out)
	v.rows = vec.Resize(v.rows, out.N)
	v.head.Table.Numbers.FindAll(out.Keys, v.rows)
	for _, row := range v.rows {
		if int(row) >= len(v.visited) || !v.visited[row] {
			v.stack = append(v.stack, row)
		}
	}
}
