package maintain

import (
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/run/runner"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/vec"
)

// restsOn reports whether what is stored under a conclusion's key may rest on the instance
// that reached it.
func (o *Overdeletion) restsOn(rule *program.Rule, f store.Fact, evidence []vec.Vec) bool {
	if o.Proofs != nil {
		// A derivation is known by the keys of its premises, but those of an equivalence change.
		return o.Proofs.Cites(rule.Rule, f, evidence) || o.Recursive && !o.Rankable && o.mayRestOn(rule.At, f) || o.table(rule.At).Equivalence && o.mayRestOn(rule.At, f)
	}
	if ranks := o.relation(rule.At).Ranks; ranks != nil {
		rank, stored := ranks.Of(f.Key)
		if !stored || len(evidence) > 0 && !o.witnesses(rule, f, evidence, func(of store.Rank) bool { return of.First <= rank.Last }) {
			return false
		}
		if o.table(rule.At).Kind == store.Plain {
			return true
		}
	}
	return o.mayRestOn(rule.At, f)
}

// mayRestOn reports whether what is stored under f's key could be less without f. In a recursion a
// value can rest on a lesser one of its own key, as in counting up to a limit, unless no rule read any.
func (o *Overdeletion) mayRestOn(at int, f store.Fact) bool {
	t := o.table(at)
	if t.Equivalence {
		return t.Implies(f)
	}
	if ranks := o.relation(at).Ranks; !o.Shifts {
		if ranks == nil {
			return t.HasKey(f.Key)
		}
		if rank, _ := ranks.Of(f.Key); rank.First != rank.Last {
			return true
		}
	}
	return t.MayRestOn(f)
}

// witnesses reports whether the rank of each of a conclusion's premises in the recursion passes a test.
func (o *Overdeletion) witnesses(rule *program.Rule, f store.Fact, evidence []vec.Vec, passes func(store.Rank) bool) bool {
	for _, use := range rule.Witnesses {
		o.key = o.key[:0]
		for _, column := range evidence[:len(use.Atom.Keys)] {
			o.key = append(o.key, column.(*vec.IDs).V[f.At])
		}
		if rank, _ := o.relation(use.Read).Ranks.Of(o.key); !passes(rank) {
			return false
		}
		evidence = evidence[len(o.key):]
	}
	return true
}

// checks reports whether suspects in a table may be spared. A derivation that is kept for Why has to be
// made anew, and outside a ranked recursion checking a lattice value is as much work as rederiving it.
func (o *Overdeletion) checks(t *store.Table) bool {
	return o.Proofs == nil && !t.Equivalence && (t.Kind == store.Plain || o.ranked())
}

// beginCheck makes the jobs that look for support for the suspects.
func (o *Overdeletion) beginCheck() {
	o.step = checking
	for _, p := range o.suspected {
		t := o.table(p.at)
		if !o.checks(t) {
			continue
		}
		if p.spared = vec.Resize(p.spared, p.suspects.Len()); t.Kind != store.Plain {
			p.support = t.Emptied()
		}
		clear(p.spared)
		for f := range p.suspects.rows.Each {
			o.relation(p.at).EachInserted(f.Key, func(inserted store.Fact) { p.spare(f.At, inserted) })
		}
		for _, rule := range o.Concluders[p.at] {
			if rule.Witnessed && (rule.Witnesses == nil || o.ranked()) {
				o.jobs = append(o.jobs, runner.OnKeys(rule.Check, &p.suspects.rows))
			}
		}
	}
}

// support counts a conclusion towards sparing its key, if its premises are all of lower rank.
func (o *Overdeletion) support(rule *program.Rule, f store.Fact, evidence []vec.Vec) {
	p := o.places[rule.At]
	suspect := p.suspects.Find(f.Key)
	if suspect == vec.None || p.spared[suspect] {
		return
	}
	if rule.Witnesses != nil {
		rank, _ := o.relation(rule.At).Ranks.Of(f.Key)
		if !o.witnesses(rule, f, evidence, func(of store.Rank) bool { return of.Last < rank.First }) {
			return
		}
	}
	p.spare(suspect, f)
}

func (p *place) spare(suspect uint32, f store.Fact) {
	if p.support == nil {
		p.spared[suspect] = true
	} else {
		(&store.Writer{Table: p.support}).Put(f)
	}
}

// spared reports whether a suspect is to stay, or is gone already.
func (o *Overdeletion) spared(p *place, suspect store.Fact) bool {
	t, key := o.table(p.at), suspect.Key
	switch {
	case !t.HasKey(key) || p.deleted.Find(key) != vec.None:
		return true
	case !o.checks(t):
		return false
	case p.support == nil:
		return p.spared[suspect.At]
	}
	supported := true
	t.Match(store.All(len(key)), key, func(f store.Fact) bool { supported = p.support.Implies(f); return supported })
	return supported
}
