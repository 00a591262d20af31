package stage

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/value/codec"
	"github.com/fpop/fpop/internal/value/vec"
)

// format changes with the blobs, the records, the placing of values, or what the workflow does on a history.
const format = "fpop cluster 1"

// fingerprint is the same for the same relations and rules, wherever they are written and whatever their
// variables are called. Of a Go function it can only see the name. After a hyphen comes a digest of what the
// compiler made of them, so that a release that compiles otherwise can still tell whose facts a run has.
func fingerprint(p *program.Program) string {
	written := digest(func(out io.Writer) {
		f := printer{out: out, relations: map[*ir.Relation]int{}, variables: map[*ir.Term]int{}}
		for _, r := range p.Sources {
			f.print("rule", r.Name)
			clear(f.variables)
			f.premises(r.Body)
			f.premises(r.Heads)
		}
	})
	return written + "-" + digest(func(out io.Writer) {
		f := printer{out: out}
		f.print(format)
		for _, r := range p.Relations {
			f.declaration(r.Relation)
		}
		for _, s := range p.Strata {
			f.print("stratum", s.Reads, s.Own)
		}
	})
}

func digest(write func(io.Writer)) string {
	h := sha256.New()
	write(h)
	return hex.EncodeToString(h.Sum(nil)[:16])
}

type printer struct {
	out       io.Writer
	relations map[*ir.Relation]int
	variables map[*ir.Term]int
}

func (f printer) print(items ...any) { _, _ = fmt.Fprintf(f.out, "%#v\n", items) }

func (f printer) declaration(r *ir.Relation) {
	if f.print("relation", r.Kind, r.Hidden); !r.Hidden {
		f.print(r.Name)
	}
	for _, column := range r.Columns {
		if f.print(codec.New(column.Type, nil).Type()); !column.IsKey() {
			f.print(column.Order.Traits().Name)
		}
	}
}

func (f printer) relation(r *ir.Relation) {
	if f.relations[r] == 0 {
		f.relations[r] = len(f.relations) + 1
		f.declaration(r)
	}
	f.print(f.relations[r])
}

func (f printer) premises(premises []*ir.Premise) {
	f.print(len(premises))
	for _, p := range premises {
		if f.print(p.Kind); p.Relation != nil {
			f.relation(p.Relation)
		}
		f.operation(p.Name, p.User, p.Start)
		f.terms(p.Args)
		f.premises(p.Body)
	}
}

func (f printer) terms(terms []*ir.Term) {
	f.print(len(terms))
	for _, t := range terms {
		if f.print(t.Kind); t.Kind != ir.Variable {
			f.operation(t.Name, t.User, t.Value)
			f.terms(t.Args)
			continue
		}
		if f.variables[t] == 0 {
			f.variables[t] = len(f.variables) + 1
		}
		f.print(f.variables[t])
	}
}

func (f printer) operation(name string, user *ir.UserFunc, constant vec.Vec) {
	if f.print(name); user != nil {
		f.print(user.String())
	}
	if constant != nil {
		// Its text may hold an address. One that has no bytes can only be given to a function, and counts as part of that.
		encoded, _ := codec.New(constant, nil).Append(nil, constant, 0)
		f.print(encoded)
	}
}
