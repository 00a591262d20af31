package split

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/compile/plan"
)

// String says on one line how the stratum's own facts are placed, and which rules send.
func (p *Plan) String() string {
	if p.Kind == Whole {
		return "not split, as " + p.Reason
	}
	text := [...]string{Pivot: "split by pivot: ", Exchange: "split by exchange: "}[p.Kind] + p.list(Owned)
	if copies := p.list(Copied, Linked); copies != "" {
		text += "; also " + copies
	}
	var senders []string
	for i, r := range p.Rules {
		if route := p.Routes[i]; route.Stands && p.sendsAgain(r, route) && !slices.Contains(senders, r.Source.Label()) {
			senders = append(senders, r.Source.Label())
		}
	}
	if senders != nil {
		text += "; sent by " + strings.Join(senders, ", ")
	}
	return text
}

// sendsAgain reports whether a rule goes on sending once the inputs have been read.
func (p *Plan) sendsAgain(r *lower.Rule, route Route) (sends bool) {
	eachAtom(r, func(atom *lower.Item) { sends = sends || p.Parts[atom.Rel].Role != Input })
	return sends && (route.Sends || p.Parts[r.Head.Rel].Role == Outgoing)
}

// Inputs says on one line how finished relations are placed.
func (p *Plan) Inputs() string { return p.list(Input) }

func (p *Plan) list(roles ...Role) string {
	var texts []string
	for n, part := range p.Parts {
		if !slices.Contains(roles, part.Role) {
			continue
		}
		switch r := p.Relations[n]; part.Column {
		case Everywhere:
			texts = append(texts, r.Name+" on every shard")
		case First:
			texts = append(texts, r.Name+" on one shard")
		default:
			texts = append(texts, r.Name+" by "+plan.Columns(r.Relation, 1<<part.Column))
		}
	}
	return strings.Join(texts, ", ")
}
