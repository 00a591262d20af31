package schedule

import (
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// groupSearch is a depth-first search that is under way. Rules only show where a group leads while it has news.
type groupSearch struct {
	*Config
	visited [][]bool // by place
	// stack has groups to visit, and below them with the top bit of at set, the group that leads to them.
	stack, postorder []group
	scratch          store.Scratch
}

func newGroupSearch(c *Config) *groupSearch {
	s := &groupSearch{Config: c, visited: make([][]bool, len(c.Deltas))}
	for at, d := range c.Deltas {
		d.Any(func(g uint32) bool {
			s.stack = append(s.stack, group{uint32(at), g})
			return false
		})
	}
	return s
}

func (s *groupSearch) seen(g group) bool {
	return int(g.number) < len(s.visited[g.at]) && s.visited[g.at][g.number]
}

// next returns the next waiting group that has not been visited.
func (s *groupSearch) next() (g group, ok bool) {
	for len(s.stack) > 0 {
		g, s.stack = s.stack[len(s.stack)-1], s.stack[:len(s.stack)-1]
		if g.at&leaving != 0 {
			s.postorder = append(s.postorder, group{g.at &^ leaving, g.number})
		} else if d := s.Deltas[g.at]; !s.seen(g) && d.Waits(g.number) {
			s.visited[g.at] = vec.Resize(s.visited[g.at], max(len(s.visited[g.at]), d.Table.Primary.Count()))
			s.visited[g.at][g.number], s.stack = true, append(s.stack, group{g.at | leaving, g.number})
			return g, true
		}
	}
	return g, false
}

// Take goes on to the groups of some conclusions.
func (s *groupSearch) Take(_ *exec.Worker, out *exec.Output) {
	at, last := (*s.Running).At, vec.None
	for _, number := range s.Deltas[at].Table.Groups(&out.Batch, &s.scratch) {
		if g := (group{uint32(at), number}); number != last && number != vec.None && !s.seen(g) {
			s.stack, last = append(s.stack, g), number
		}
	}
}
