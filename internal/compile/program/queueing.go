package program

import (
	"slices"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/value/priority"
)

// Queueing is the order in which a stratum's changed facts are taken. Those of
// a relation that no ranking names go in rounds, ahead of all the rest.
type Queueing struct {
	Rankings []*Ranking
	// Agendas are the rules whose work waits in a queue of their own, because of
	// a directive. The first that has any goes first.
	Agendas []*Rule
}

// Ranking takes the facts of some relations by the value in an ordered column.
type Ranking struct {
	Order priority.Order
	// Relations are places in the stratum's Reads, and Columns the ordered
	// column of each.
	Relations, Columns []int
	// Directed is the rule whose directive this is. If nil, the ranking is the
	// solver's own idea, which it may give up.
	Directed *Rule
	lattice  string
}

func (p *Program) chooseQueueing(s *Stratum) {
	ordered := slices.DeleteFunc(slices.Clone(s.Rules), func(r *Rule) bool { return !r.Ordered() })
	if len(ordered) == 1 {
		if ranking := p.rankingOf(s, ordered[0]); ranking != nil {
			s.Rankings = []*Ranking{ranking}
			return
		}
	}
	for i, r := range ordered {
		r.Agenda = i
	}
	if s.Agendas = ordered; len(ordered) == 0 && s.Recursive {
		p.rankByLattice(s)
	}
}

// rankingOf returns the ranking that carries out a rule's directive, if that
// orders by the bare value of the rule's one recursive atom.
func (p *Program) rankingOf(s *Stratum, r *Rule) *Ranking {
	own := s.ownUses(r)
	if len(r.Ranks) != 1 || r.Arrival != nil || r.Sequenced || len(own) != 1 || own[0].Atom != own[0].Within {
		return nil
	}
	for _, it := range r.Body {
		if it.Kind == lower.Same && it.Binds && it.Args[0] == r.Ranks[0].Key {
			if column := slices.Index(own[0].Atom.Values, it.Args[1]); column >= 0 {
				order, natural := r.Ranks[0].Order, p.Relations[own[0].Atom.Rel].Orders[column].Traits().Ascending
				if natural != nil && r.Ranks[0].Source.Comparator.IsCompare() {
					order = natural
				}
				return &Ranking{Order: order, Relations: []int{own[0].Read}, Columns: []int{column}, Directed: r}
			}
		}
	}
	return nil
}

// rankByLattice takes best-first each relation whose first ordered column is
// totally ordered. Relations with the same lattice share a queue.
func (p *Program) rankByLattice(s *Stratum) {
	for at, n := range s.Relations() {
		r := p.Relations[n]
		if len(r.Orders) == 0 || r.Orders[0].Traits().BestFirst == nil {
			continue
		}
		traits := r.Orders[0].Traits()
		first := r.Columns[slices.IndexFunc(r.Columns, func(c ir.Column) bool { return !c.IsKey() })]
		i := slices.IndexFunc(s.Rankings, func(other *Ranking) bool { return other.lattice == traits.Name && other.Order.Fits(first.Type) })
		if i < 0 {
			i, s.Rankings = len(s.Rankings), append(s.Rankings, &Ranking{Order: traits.BestFirst, lattice: traits.Name})
		}
		s.Rankings[i].Relations, s.Rankings[i].Columns = append(s.Rankings[i].Relations, at), append(s.Rankings[i].Columns, 0)
	}
}
