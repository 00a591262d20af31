package ir

import (
	"fmt"
	"maps"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// UserFunc is a user's function, kept for its name.
type UserFunc struct{ address func() string }

// User remembers the function f.
func User[F any](f F) *UserFunc {
	return &UserFunc{func() string { return fmt.Sprintf("%p", any(f)) }}
}

// Missing reports whether the function is nil.
func (u *UserFunc) Missing() bool { return u != nil && u.pc() == 0 }

func (u *UserFunc) pc() uintptr {
	pc, _ := strconv.ParseUint(u.address(), 0, 64)
	return uintptr(pc)
}

// IsCompare reports whether the function is known to be cmp.Compare.
func (u *UserFunc) IsCompare() bool { return runtime.FuncForPC(u.pc()).Name() == "cmp.Compare[...]" }

var decorations = strings.NewReplacer("[...]", "", "-fm", "")

func (u *UserFunc) String() string {
	f := runtime.FuncForPC(u.pc())
	if f == nil {
		return "nil"
	}
	name := decorations.Replace(f.Name())
	name = path.Base(name)
	name = name[strings.LastIndex(name, ".")+1:]
	if _, err := strconv.Atoi(strings.TrimPrefix(name, "func")); err == nil {
		return "func"
	}
	return name
}

// Value prints one value of a fact, with text in quotes.
func Value[T any](v T) string {
	if _, named := any(v).(fmt.Stringer); !named {
		// Only text, of whatever type, has a Go syntax that opens with a quote.
		if literal := fmt.Sprintf("%#v", v); strings.HasPrefix(literal, `"`) {
			return literal
		}
	}
	return fmt.Sprint(v)
}

func call(name string, args ...string) string { return name + "(" + strings.Join(args, ", ") + ")" }

func printAll[S fmt.Stringer](items []S) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.String()
	}
	return texts
}

func (u *UserFunc) before(args []string) []string {
	if u == nil {
		return args
	}
	return append([]string{u.String()}, args...)
}

func (t *Term) String() string {
	if t == nil {
		return "nil"
	}
	switch t.Kind {
	case Variable:
		return t.Name
	case Constant:
		return Value(t.Value.Box(0))
	case Wildcard:
		return "_"
	default:
		return call(t.Name, t.User.before(printAll(t.Args))...)
	}
}

func (p *Premise) String() string {
	if p == nil {
		return "nil"
	}
	args := printAll(p.Args)
	switch {
	case p.Relation != nil:
		return call(p.Relation.Name+".At", args...)
	case p.Name == "Count":
		args = args[:1]
	case p.Start != nil:
		args = []string{args[0], Value(p.Start.Box(0)), p.User.String(), args[1]}
	case p.Kind == Branch && len(p.Body) == 1:
		return p.Body[0].String()
	case p.Kind == Union:
		args = nil
	case p.Kind == Guard, p.Kind == Unpack:
		args = p.User.before(args)
	case p.User != nil:
		args = append(args, p.User.String())
	}
	return call(p.Name, append(args, printAll(p.Body)...)...)
}

func (r *Rule) String() string {
	var parts []string
	names := map[*Term]string{}
	if r.Name != "" {
		parts = append(parts, call("Named", strconv.Quote(r.Name)))
	}
	if len(r.Body) > 0 {
		parts = append(parts, call("When", printAll(distinguished(r.Body, names))...))
	}
	return strings.Join(append(parts, call("Then", printAll(distinguished(r.Heads, names))...)), ".")
}

func (d *Directive) String() string {
	name := [...]string{"By", "FIFO", "LIFO", "Before", "Join", "Index", "Dense", "Sparse"}[d.Kind]
	var args []string
	for _, r := range []*Rule{d.Rule, d.Other} {
		if r != nil {
			args = append(args, r.Label())
		}
	}
	if d.Relation != nil {
		args = append(args, d.Relation.Name)
	}
	if d.Kind == By {
		args = append(args, d.Key.String())
	}
	for _, position := range d.Positions {
		args = append(args, strconv.Itoa(position))
	}
	return call(name, args...)
}

// distinguished returns the premises with a mark on the name of each variable that another,
// earlier one also has. Otherwise a rule that fails to join them would print as if it did.
func distinguished(premises []*Premise, names map[*Term]string) []*Premise {
	copies := slices.Clone(premises)
	for i, p := range premises {
		if p != nil {
			copies[i] = new(*p)
			copies[i].Args, copies[i].Body = renamed(p.Args, names), distinguished(p.Body, names)
		}
	}
	return copies
}

func renamed(terms []*Term, names map[*Term]string) []*Term {
	copies := slices.Clone(terms)
	for i, t := range terms {
		if t == nil {
			continue
		}
		copies[i] = new(*t)
		if copies[i].Args = renamed(t.Args, names); t.Kind != Variable {
			continue
		}
		if _, named := names[t]; !named {
			name, taken := t.Name, slices.Collect(maps.Values(names))
			for n := 2; slices.Contains(taken, name); n++ {
				name = t.Name + "#" + strconv.Itoa(n)
			}
			names[t] = name
		}
		copies[i].Name = names[t]
	}
	return copies
}
