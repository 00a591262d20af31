// Package demand derives what goals need, beside the tables of a solver.
//
// Each pattern that a goal or a rule asks for has a search, which solves its form in tables of
// its own. A search reads the solver's finished relations and the answers of earlier searches, and
// asks those by adding to their seeds. The earliest search with anything to do always goes first,
// so none ever reads an answer that is incomplete.
package demand

import (
	"errors"
	"slices"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/compile/magic"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// Strata is the solver's own strata.
type Strata interface {
	// Current reports whether those with the given bits are all at their fixed points.
	Current(strata []uint64) bool
	// Finish takes them there.
	Finish(strata []uint64)
}

// Goal asks for the facts of a relation that have given values in some key columns.
type Goal struct {
	magic.Pattern
	// Values has a column of one value for each of those, by place.
	Values []vec.Vec
}

// Solver is the searches and answers of one solver.
type Solver struct {
	*program.Demand
	main   *fixpoint.Env
	strata Strata

	searches  []*search // earlier strata first
	byPattern map[magic.Pattern]*search
	// whole and inserted are by relation of the program, as is answers.
	whole, inserted map[int]*source
	answers         map[int][]*Answers
	// watched has the relations that answers rest on, and edited says that one has changed since.
	watched map[int]bool
	edited  bool
	// unfinished says that the last call stopped within a search, and explains that steps are recorded.
	unfinished, explains bool
	// cautious has the patterns whose speculation failed, and unnarrowed the reason for those that are solved whole.
	cautious   map[magic.Pattern]bool
	unnarrowed map[magic.Pattern]string
	// nan has the relations that cannot be narrowed because their rules look up a NaN.
	nan map[int]bool

	// spare has the workers of dropped searches, whose scratch space is as large as a dictionary.
	spare []exec.Worker
	// running is the search that is, or was when this call stopped.
	running *search
	// Garbage counts the keys of dropped searches that may have been alone in using a value.
	Garbage int
}

// New returns a solver with no searches.
func New(main *fixpoint.Env, strata Strata) *Solver {
	return &Solver{
		Demand: main.Program.Demand(), main: main, strata: strata, byPattern: map[magic.Pattern]*search{},
		whole: map[int]*source{}, inserted: map[int]*source{}, answers: map[int][]*Answers{}, watched: map[int]bool{},
		cautious: map[magic.Pattern]bool{}, unnarrowed: map[magic.Pattern]string{}, nan: map[int]bool{},
	}
}

func (d *Solver) current(relation int) bool { return d.strata.Current(d.Upstream(relation)) }

func (d *Solver) form(p magic.Pattern) *program.Narrowed {
	return d.Compile(p, magic.Policy{Cautious: d.cautious[p], Whole: func(n int) bool { return d.nan[n] || d.current(n) }})
}

// question is a goal as a search takes it.
type question struct {
	magic.Pattern
	key []uint32 // in the bound columns
}

// Solve answers the goals. It is stopped by a panic, as a stratum is.
func (d *Solver) Solve(goals []Goal) {
	if d.explains != d.main.Evidence {
		d.Drop()
		d.explains = d.main.Evidence
	}
	questions, whole := d.sort(goals)
	if d.edited {
		d.takeEdits(questions)
	}
	questions = slices.DeleteFunc(questions, d.answered)
	for _, n := range whole {
		d.finish(n)
	}
	if len(questions) == 0 {
		return
	}
	if d.unfinished && !d.repeated(questions, func(a *Answers) *store.Table { return a.pending }) {
		d.Freeze()
	}
	d.unfinished = true
	for _, q := range questions {
		d.answersOf(d.search(q.Pattern)).expect(q.key)
	}
	d.derive(questions)
}

// sort returns the goals that searches are to answer, and the relations to be solved whole.
func (d *Solver) sort(goals []Goal) (questions []question, whole []int) {
	for _, g := range goals {
		if d.current(g.Relation) {
			continue
		}
		p, obstacle := d.Narrow(g.Pattern)
		if d.nan[g.Relation] {
			obstacle = "a rule looks up a NaN"
		}
		if obstacle != "" {
			d.unnarrowed[g.Pattern], whole = obstacle, append(whole, g.Relation)
		} else if key := d.key(g, p.Bound); !slices.Contains(key, vec.None) {
			questions = append(questions, question{p, key})
		}
	}
	return questions, whole
}

// key returns the ids of some of a goal's values. One is vec.None if no fact can ever have it.
func (d *Solver) key(g Goal, columns store.Mask) []uint32 {
	key := make([]uint32, 0, columns.Len())
	for c, dict := range d.Relations[g.Relation].Dicts {
		if columns.Has(c) {
			key = append(key, d.id(dict, g.Values[c]))
		}
	}
	return key
}

func (d *Solver) id(dict int, value vec.Vec) (id uint32) {
	defer func() {
		if recover() != nil {
			id = vec.None // it cannot be hashed
		}
	}()
	found := []uint32{vec.None}
	if d.main.Dicts[dict].FindAll(value, found); found[0] == vec.None && d.Mints[dict] && !d.main.Dicts[dict].InternAll(value, found) {
		return vec.None
	}
	return found[0]
}

// finish has the solver's own strata complete a relation.
func (d *Solver) finish(relation int) {
	if strata := d.Upstream(relation); !d.strata.Current(strata) {
		if d.main.MaxFacts >= 0 {
			beside := d.Facts()
			d.main.Unruled += beside
			defer func() { d.main.Unruled -= beside }()
			d.main.Recount()
		}
		d.strata.Finish(strata)
	}
}

func (d *Solver) derive(questions []question) {
	defer d.hideIfDisturbed()()
	for _, s := range d.searches {
		for _, part := range s.Form.Parts {
			if part.Role == magic.Whole {
				d.finish(part.Relation)
			}
		}
	}
	// A new search begins without seeds, so that rules start from those and never scan the input.
	d.settle()
	for _, q := range questions {
		new(d.byPattern[q.Pattern].seeds().Writer()).PutKey(q.key)
	}
	d.settle()
	for _, s := range d.searches {
		if s.ran {
			s.rest()
		}
	}
	for _, q := range questions {
		d.answersOf(d.byPattern[q.Pattern]).confirm()
	}
	d.unfinished = false
}

// settle runs the earliest search that has anything to do, until none has.
func (d *Solver) settle() {
	for i := 0; i < len(d.searches); i++ {
		s := d.searches[i]
		if !s.idle() {
			d.run(s)
		}
		if s.asking && s.ask() {
			i = d.firstAt(s.lowest) - 1
		}
	}
}

// run solves a search within what is left of the solver's budgets, and charges its work to that.
func (d *Solver) run(s *search) {
	env, main := &s.env, d.main
	env.Options, env.Context, env.Updates, env.Worker().OnPoll = main.Options, main.Context, main.Updates, nil
	env.Workers = 1 // a search grows by many small steps
	if main.Running = nil; main.Worker().OnPoll != nil {
		env.Worker().OnPoll = d.tellProgress
	}
	if env.Unruled = 0; env.MaxFacts >= 0 {
		env.Unruled = main.CountFacts() + d.Facts() - env.CountFacts()
		env.Recount()
	}
	work := env.Work()
	defer func() {
		env.Context, main.Updates = nil, env.Updates
		main.Worker().Work += env.Work() - work
		for n, updates := range env.Updated {
			main.Updated[s.Form.Parts[n].Relation] += updates
			env.Updated[n] = 0
		}
	}()
	d.running = s
	s.solve()
	d.running = nil
}

// tellProgress has the solver's callback see a search's work as the solver's.
func (d *Solver) tellProgress() {
	main, beside := d.main, d.Facts()
	main.Updates, main.Running, main.Unruled = d.running.env.Updates, d.running.env.Running, main.Unruled+beside
	defer func() { main.Running, main.Unruled = nil, main.Unruled-beside }()
	main.Worker().OnPoll()
}

// Running returns the rule that a search was stopped in, or nil, and the relation that it is for.
// The solver may be nil.
func (d *Solver) Running() (rule *program.Rule, relation int) {
	if d == nil || d.running == nil || d.running.env.Running == nil {
		return nil, 0
	}
	rule, form := d.running.env.Running, d.running.Form
	if head := form.Parts[rule.Head.Rel]; head.Role == magic.Facts {
		return rule, head.Relation
	}
	return rule, form.Relation
}

// EndCall forgets which search was running.
func (d *Solver) EndCall() { d.running = nil }

// Avoid reports whether an error of Solve may be due to the rewriting, which the next call then does without.
func (d *Solver) Avoid(err error) bool {
	switch s := d.running; {
	case s == nil:
		return false
	case s.Form.Speculative && (errors.Is(err, magic.ErrGain) || errors.Is(err, fault.ErrOverflow) || errors.Is(err, fault.ErrDivision)):
		d.cautious[s.Form.Pattern] = true
	case errors.Is(err, fault.ErrNaN) && s.env.Running != nil && s.Form.Parts[s.env.Running.Head.Rel].Role != magic.Facts:
		d.nan[s.Form.Relation] = true
	default:
		return false
	}
	d.Freeze()
	return true
}

// Facts counts the facts of users' relations that are held beside the solver's own.
func (d *Solver) Facts() (n int) {
	for _, s := range d.searches {
		n += s.facts(false)
	}
	for a := range d.eachAnswers {
		if a.search == nil && !d.Relations[a.Pattern.Relation].Hidden {
			n += a.Table().Len()
		}
	}
	return n
}
