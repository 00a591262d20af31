package schedule

import (
	"math"
	"slices"

	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// survey is rounds over one lattice relation that notice when they keep improving the same
// keys, as on the longest paths of a deep acyclic graph. It then searches depth-first for which
// key leads to which, and takes the next round in reverse postorder. Without cycles that
// round is the last.
type survey struct {
	*rounds
	delta *store.Delta
	// raises is the delta's count when this Solve began, or at the last search.
	raises int
	// ordered counts the tasks of the ordered round that are left.
	ordered int
	search  *search
}

// search is a depth-first search that is under way. The rows that it began with stay in the delta.
type search struct {
	table   *store.Table
	visited []bool
	// stack has rows to visit, and below them with the top bit set, the row that leads to them.
	stack, postorder, rows []uint32
}

const leaving = 1 << 31

func (s *survey) Next(w *Wave) bool {
	if s.search == nil && s.due() {
		s.raises, s.search = s.delta.Raises, &search{table: s.delta.Table, stack: s.delta.Take(nil, math.MaxInt)}
		s.queue(s.search.stack)
	}
	if s.search != nil {
		if row, ok := s.search.next(); ok {
			s.start(w, 0, append(w.Feed.Items[:0], row))
			w.Observer = s.search
			return true
		}
		waiting := s.delta.Take(nil, math.MaxInt)
		slices.Reverse(s.search.postorder)
		s.queue(append(s.search.postorder, waiting...))
		s.raises, s.ordered, s.search = s.delta.Raises, s.delta.Len(), nil
	}
	if s.ordered == 0 {
		return s.rounds.Next(w)
	}
	s.ordered--
	s.start(w, 0, s.delta.Take(w.Feed.Items[:0], 1))
	return true
}

// due reports whether rework has cost enough to pay for a search and its round, which take
// keys one at a time.
func (s *survey) due() bool {
	const rework = 32
	raises := s.delta.Raises - s.raises
	return (raises > rework*(s.delta.Table.Len()+rework) || s.Eager && raises > 0) && s.delta.Len() > 0
}

func (s *survey) queue(rows []uint32) {
	for _, row := range rows {
		s.delta.QueueRow(row)
	}
	s.Offer(0)
}

func (s *survey) Recall() { s.search = nil }
func (s *survey) Rest()   { s.raises, s.ordered, s.search = s.delta.Raises, 0, nil }

// next returns the next row that has not been visited.
func (s *search) next() (row uint32, ok bool) {
	s.visited = vec.Resize(s.visited, s.table.Numbers.Cap())
	for len(s.stack) > 0 {
		row, s.stack = s.stack[len(s.stack)-1], s.stack[:len(s.stack)-1]
		if row&leaving != 0 {
			s.postorder = append(s.postorder, row&^leaving)
		} else if !s.visited[row] {
			s.visited[row], s.stack = true, append(s.stack, row|leaving)
			return row, true
		}
	}
	return 0, false
}

// Take goes on to the keys of some conclusions.
func (s *search) Take(_ *exec.Worker, out *exec.Output) {
	s.rows = vec.Resize(s.rows, out.N)
	s.table.Numbers.FindAll(out.Keys, s.rows)
	for _, row := range s.rows {
		if int(row) >= len(s.visited) || !s.visited[row] {
			s.stack = append(s.stack, row)
		}
	}
}
