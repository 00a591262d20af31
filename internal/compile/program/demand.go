package program

import (
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/compile/strata"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
)

// Demand is what a program has for goals. It is worked out as they come, and is safe to share.
type Demand struct {
	*magic.Analysis
	program *Program
	// Mints says of each dictionary whether rules can give it values that no premise has.
	Mints    []bool
	upstream [][]uint64 // by stratum
	sources  map[*ir.Rule]int

	mu       sync.Mutex
	narrowed map[variant]*Narrowed
}

// Narrowed is a form, compiled.
type Narrowed struct {
	*Program
	Form *magic.Form
}

type variant struct {
	magic.Pattern
	cautious bool
	// whole has a byte for each relation that the stratum reads.
	whole string
}

// demand makes a program's [Demand] when the first goal comes.
type demand struct {
	once sync.Once
	made *Demand
}

// Demand returns what the program has for goals.
func (p *Program) Demand() *Demand {
	p.demand.once.Do(func() {
		d := &Demand{
			Analysis: magic.Analyze(p.Program), program: p, Mints: make([]bool, len(p.Dicts)),
			upstream: make([][]uint64, len(p.Strata)), sources: map[*ir.Rule]int{}, narrowed: map[variant]*Narrowed{},
		}
		for i, r := range p.Sources {
			d.sources[r] = i
		}
		for _, s := range p.Strata {
			if s.Dormant {
				continue
			}
			d.noteUpstream(s)
			for at, n := range s.Relations() {
				for c, dict := range p.Relations[n].Dicts {
					d.Mints[dict] = d.Mints[dict] || s.Minted[at].Has(c)
				}
			}
		}
		p.demand.made = d
	})
	return p.demand.made
}

// Upstream returns a bit for each stratum that a relation depends on, its own and their editable forms included.
func (d *Demand) Upstream(relation int) []uint64 {
	if home := d.program.Home[relation]; home != nil {
		return d.upstream[home.Number]
	}
	return nil
}

func (d *Demand) noteUpstream(s *Stratum) {
	strata := make([]uint64, (len(d.program.Strata)+63)/64)
	for _, own := range append(slices.Clip(s.Editable), s) {
		strata[own.Number/64] |= 1 << (own.Number % 64)
	}
	for _, n := range s.Reads[s.Own:] {
		for word, bits := range d.Upstream(n) {
			strata[word] |= bits
		}
	}
	d.upstream[s.Number] = strata
}

// Compile returns the form of a pattern that Narrow has given.
func (d *Demand) Compile(p magic.Pattern, policy magic.Policy) *Narrowed {
	home := d.program.Home[p.Relation]
	whole := make([]byte, len(home.Reads))
	for at := home.Own; at < len(whole); at++ {
		if policy.Whole(home.Reads[at]) {
			whole[at] = 1
		}
	}
	key := variant{p, policy.Cautious, string(whole)}
	policy.Whole = func(relation int) bool { return whole[slices.Index(home.Reads, relation)] == 1 }
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.narrowed[key] == nil {
		d.narrowed[key] = d.compile(d.Rewrite(p, policy))
	}
	return d.narrowed[key]
}

func (d *Demand) compile(form *magic.Form) *Narrowed {
	p := &Program{Program: form.Program, Home: make([]*Stratum, len(form.Relations)), Readers: make([][]Reader, len(form.Relations))}
	ordered, _ := strata.Stratify(form.Program) // what has to be finished first is read from elsewhere
	for _, from := range ordered {
		if p.Relations[from.Relations[0]].Derived {
			p.addStratum(from, Edits{}, d.sources).Ordinal = len(p.Strata)
		}
	}
	p.Shapes = plan.Shapes(p.Program, p.busiest())
	for n, part := range form.Parts {
		switch {
		case part.Role == magic.Whole, part.Role == magic.Inserted:
			p.Shapes[n] = d.program.Shapes[part.Relation]
		case part.Role == magic.Answered:
			p.Shapes[n] = d.answerShape(part.Pattern)
		case n == form.Answers:
			p.Shapes[n] = d.answerShape(form.Pattern)
		case !p.Relations[n].Derived:
			p.Shapes[n] = plan.NewShape(p.Relations[n].Relation)
		}
	}
	return &Narrowed{p, form}
}

// answerShape is how a pattern's answers are stored, which its readers have to agree on.
func (d *Demand) answerShape(p magic.Pattern) *store.Shape {
	shape := *d.program.Shapes[p.Relation]
	if shape.Layout = ids.Auto; shape.Kind == store.Plain && p.Bound.Len() == shape.Keys-1 {
		shape.Primary = p.Bound
	}
	return &shape
}
