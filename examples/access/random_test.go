package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/solve"
)

// follows reads a model from the top down, for one user. A way that comes back to where it has been proves nothing.
func follows(m *model, tuples map[tuple]bool, t tuple, path []tuple) bool {
	if slices.Contains(path, t) {
		return false
	}
	on := func(relation, object string) bool {
		return follows(m, tuples, tuple{t.user, relation, object}, append(path, t))
	}
	var holds func(e *expression) bool
	holds = func(e *expression) bool {
		switch {
		case e.operator == or:
			return slices.ContainsFunc(e.operands, holds)
		case e.operator == and:
			return holds(e.operands[0]) && holds(e.operands[1])
		case e.operator == butNot:
			return holds(e.operands[0]) && !holds(e.operands[1])
		case e.operator == computed:
			return on(e.name, t.object)
		case e.operator == inherited:
			return slices.ContainsFunc(nodes, func(n string) bool { return tuples[tuple{n, e.via, t.object}] && on(e.name, n) })
		case e.kind.wildcard:
			return tuples[tuple{"user:*", t.relation, t.object}]
		case e.kind.relation == "":
			return t.user != "user:*" && tuples[t]
		default:
			return slices.ContainsFunc(nodes, func(n string) bool {
				return tuples[tuple{n + "#" + e.kind.relation, t.relation, t.object}] && on(e.kind.relation, n)
			})
		}
	}
	return holds(m.named[[2]string{"node", t.relation}].body)
}

var (
	nodes  = []string{"node:1", "node:2"}
	people = []string{"user:a", "user:b", "user:*"}
	names  = []string{"r0", "r1", "r2"}
)

func oneOf[T any](random *rand.Rand, items ...T) T { return items[random.IntN(len(items))] }

func randomExpression(random *rand.Rand, usable []string, depth int) string {
	if depth == 0 || random.IntN(4) == 0 {
		name := oneOf(random, usable...)
		return oneOf(random, "[user]", "[user, user:*]", "[user:*]", "[node#"+name+"]", name, name+" from parent")
	}
	word, second := oneOf(random, "or", "and", "but not"), usable
	if word == "but not" && len(usable) > 1 {
		second = usable[:len(usable)-1]
	}
	return fmt.Sprintf("(%s %s %s)", randomExpression(random, usable, depth-1), word, randomExpression(random, second, depth-1))
}

func TestRandomModels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for tried := 0; tried < 60; {
		text := "model schema 1.1 type user type node relations define parent: [node]"
		for i, name := range names {
			text += fmt.Sprintf("\ndefine %s: %s", name, randomExpression(random, names[:i+1], 2))
		}
		v, err := openService(t.Context(), source.File{Name: "model", Text: text}, "")
		if err != nil && strings.Contains(err.Error(), "cycle") {
			continue
		}
		must(t, err)
		tried++
		tuples, was := map[tuple]bool{}, map[tuple]bool{}
		for range 25 {
			r := oneOf(random, v.relations...)
			if len(r.direct) == 0 {
				continue
			}
			k := oneOf(random, r.direct...)
			edit := tuple{map[string]string{"user": oneOf(random, people[:2]...), "user:*": "user:*"}[k.String()], r.name, oneOf(random, nodes...)}
			if k.of == "node" {
				edit.user = strings.TrimSuffix(oneOf(random, nodes...)+"#"+k.relation, "#")
			}
			if tuples[edit] = !tuples[edit]; tuples[edit] {
				must(t, v.add(t.Context(), edit))
			} else {
				must(t, v.remove(t.Context(), edit))
			}
			if problem := compare(t, v, tuples, was); problem != "" {
				t.Fatalf("%s\n%s\n%v, of which %v is the last", problem, text, tuples, edit)
			}
		}
	}
}

// compare puts every question, and notes the answers in was.
func compare(t *testing.T, v *service, tuples, was map[tuple]bool) (problem string) {
	var changes []string
	must(t, v.db.View(func(s *solve.Solver) error { changes = v.changes(s); return nil }))
	for _, name := range names {
		for _, node := range nodes {
			users, exceptions, err := v.listUsers(t.Context(), "user", name, node)
			must(t, err)
			for _, user := range people {
				q := tuple{user, name, node}
				want := follows(v.model, tuples, q, nil)
				checked, err := v.check(t.Context(), q)
				must(t, err)
				objects, err := v.listObjects(t.Context(), user, name, "node")
				must(t, err)
				listed := slices.Contains(users, user) || slices.Contains(users, "user:*") && !slices.Contains(exceptions, user)
				said := func(want bool, user string) bool {
					return slices.Contains(changes, fmt.Sprint(map[bool]string{true: "+", false: "-"}[want], " ", user, " ", name, " ", node))
				}
				switch {
				case checked != want || listed != want || slices.Contains(objects, node) != want:
					return fmt.Sprint(q, " is ", want, ", but the answers are ", checked, users, exceptions, objects)
				case said(!want, user), want != was[q] && !said(want, user) && !said(want, "user:*"):
					return fmt.Sprint(q, " went from ", was[q], " to ", want, ", but the changes are ", changes)
				}
				was[q] = want
			}
		}
	}
	return ""
}
