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
		o.key = gather(o.key[:0], evidence[:len(use.Atom.Keys)], f.At)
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
		if t.Kind != store.Plain {
			p.support = t.Emptied()
		}
		suspects := store.Rows{}
		listed := func() *store.Rows {
			for f := range p.suspects.Each {
				if suspects.N == p.suspects.Len() {
					break
				}
				suspects.Add(f)
			}
			return &suspects
		}
		if stored := o.relation(p.at); stored.Base != nil {
			for f := range listed().Each {
				stored.EachInserted(f.Key, p.spare)
			}
			suspects = store.Rows{}
		}
		for _, rule := range o.Concluders[p.at] {
			if c := o.carried(rule); c != nil {
				_, prefixes := p.suspects.OneOfEachSet()
				o.jobs = append(o.jobs, runner.OnKeys(c.Check, &prefixes))
			} else if rule.Witnessed && (rule.Witnesses == nil || o.ranked()) {
				o.jobs = append(o.jobs, runner.OnKeys(rule.Check, listed()))
			}
		}
	}
}

// support counts a conclusion towards sparing its key, if its premises are all of lower rank.
func (o *Overdeletion) support(rule *program.Rule, f store.Fact, evidence []vec.Vec) {
	p := o.places[rule.At]
	if !p.suspects.HasKey(f.Key) {
		return
	}
	if rule.Witnesses != nil {
		rank, _ := o.relation(rule.At).Ranks.Of(f.Key)
		if !o.witnesses(rule, f, evidence, func(of store.Rank) bool { return of.Last < rank.First }) {
			return
		}
	}
	p.spare(f)
}

func (p *place) spare(f store.Fact) {
	if p.support == nil {
		(&store.Writer{Table: p.suspects}).RemoveKey(f.Key)
	} else {
		(&store.Writer{Table: p.support}).Put(f)
	}
}

// spared reports whether a suspect that is left after the check is to stay, or is gone already.
func (o *Overdeletion) spared(p *place, key []uint32) bool {
	t := o.table(p.at)
	if gone := !t.HasKey(key) || o.deleted(p.at, key); gone || p.support == nil {
		return gone
	}
	supported := true
	t.Match(store.All(len(key)), key, func(f store.Fact) bool { supported = p.support.Implies(f); return supported })
	return supported
}
