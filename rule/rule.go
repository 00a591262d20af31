package rule

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/internal/compile/ir"
)

type ruleBox = hide.Box[*ir.Rule]

// A Rule concludes its heads wherever its premises hold.
type Rule struct{ ruleBox }

// Name returns the name given to [Named], or else one made of the first head's
// relation and the place where the rule is written.
func (r *Rule) Name() string { return hide.Open(r).Label() }

// String prints the rule as the expression that built it.
func (r *Rule) String() string { return hide.Open(r).String() }

// A Set is the rules of one program. Their order does not matter.
type Set []*Rule

// String prints one rule a line.
func (s Set) String() string {
	lines := make([]string, len(s))
	for i, r := range s {
		lines[i] = r.String()
	}
	return strings.Join(lines, "\n")
}

// A Builder is a rule without its heads yet. Its methods leave it unchanged, so
// several rules can share their first premises.
type Builder struct {
	name string
	site fault.Site
	body []*ir.Premise
}

// Named begins a rule with a name for errors, statistics and explanations.
func Named(name string) Builder { return Builder{name: name, site: fault.Caller()} }

// When begins a rule with its premises.
func When(body ...Premise) Builder { return Builder{site: fault.Caller()}.When(body...) }

// Then returns a rule with no premises, whose heads always hold.
func Then(heads ...Atom) *Rule { return Builder{site: fault.Caller()}.Then(heads...) }

// When adds premises.
func (b Builder) When(body ...Premise) Builder {
	b.body = slices.Concat(b.body, premises(body...))
	return b
}

// Then completes the rule with what it concludes.
func (b Builder) Then(heads ...Atom) *Rule {
	if b.site.File == "" {
		b.site = fault.Caller()
	}
	return &Rule{hide.In(&ir.Rule{Name: b.name, Site: b.site, Body: b.body, Heads: premises(heads...)})}
}
