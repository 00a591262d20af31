package published

import (
	"slices"
	"testing"

	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func text2(name string) *rel.Rel2[string, string]         { return rel.New2(name, text, text) }
func text3(name string) *rel.Rel3[string, string, string] { return rel.New3(name, text, text, text) }

// The relations of Polonius, Rust's borrow checker, under the names of their files.
var (
	cfg, childPath, pathIsVar         = text2("cfg_edge"), text2("child_path"), text2("path_is_var")
	assignedBase, movedBase           = text2("path_assigned_at_base"), text2("path_moved_at_base")
	accessedBase                      = text2("path_accessed_at_base")
	used, defined, dropped            = text2("var_used_at"), text2("var_defined_at"), text2("var_dropped_at")
	useDerefs, dropDerefs             = text2("use_of_var_derefs_origin"), text2("drop_of_var_derefs_origin")
	universal                         = rel.New1("universal_region", text)
	subsetBase, knownSubset           = text3("subset_base"), text2("known_placeholder_subset")
	issued, killed, invalidated       = text3("loan_issued_at"), text2("loan_killed_at"), text2("loan_invalidated_at")
	partlyInitialized                 = text2("var_partly_initialized")
	varLive, dropLive, originLive     = text2("var_live"), text2("var_drop_live"), text2("origin_live")
	subset, contains, loanLive        = text3("subset"), text3("contains"), text2("loan_live")
	moveError, loanError, subsetError = text2("move_error"), text2("error"), text3("subset_error")
)

func initializationRules() rule.Set {
	assigned, moved, accessed, belongs := text2("assigned"), text2("moved"), text2("accessed"), text2("belongs")
	initialized, uninitialized := text2("maybe_initialized"), text2("maybe_uninitialized")
	path, child, p, q := vars[string]("path", "child", "p", "q")
	v := rule.NewVar[string]("v")
	rules := rule.Set{
		rule.When(assigned.At(path, p)).Then(initialized.At(path, p)),
		rule.When(initialized.At(path, p), cfg.At(p, q), rule.Not(moved.At(path, q))).Then(initialized.At(path, q)),
		rule.When(moved.At(path, p)).Then(uninitialized.At(path, p)),
		rule.When(uninitialized.At(path, p), cfg.At(p, q), rule.Not(assigned.At(path, q))).Then(uninitialized.At(path, q)),
		rule.When(uninitialized.At(path, p), cfg.At(p, q), accessed.At(path, q)).Then(moveError.At(path, q)),
		rule.When(initialized.At(path, p), belongs.At(path, v)).Then(partlyInitialized.At(v, p)),
	}
	for _, r := range [][2]*rel.Rel2[string, string]{{assignedBase, assigned}, {movedBase, moved}, {accessedBase, accessed}, {pathIsVar, belongs}} {
		base, inherited := r[0], r[1]
		rules = append(rules,
			rule.When(base.At(path, p)).Then(inherited.At(path, p)),
			rule.When(inherited.At(path, p), childPath.At(child, path)).Then(inherited.At(child, p)))
	}
	return rules
}

func livenessRules() rule.Set {
	v, o, p, q := vars[string]("v", "o", "p", "q")
	return rule.Set{
		rule.When(used.At(v, p)).Then(varLive.At(v, p)),
		rule.When(varLive.At(v, q), cfg.At(p, q), rule.Not(defined.At(v, p))).Then(varLive.At(v, p)),
		rule.When(dropped.At(v, q), cfg.At(p, q), partlyInitialized.At(v, p)).Then(dropLive.At(v, q)),
		rule.When(dropLive.At(v, q), cfg.At(p, q), rule.Not(defined.At(v, p)), partlyInitialized.At(v, p)).Then(dropLive.At(v, p)),
		rule.When(varLive.At(v, p), useDerefs.At(v, o)).Then(originLive.At(o, p)),
		rule.When(dropLive.At(v, p), dropDerefs.At(v, o)).Then(originLive.At(o, p)),
		rule.When(universal.At(o), cfg.At(p, q)).Then(originLive.At(o, p), originLive.At(o, q)),
	}
}

func loanRules() rule.Set {
	declared := text2("declared")
	a, b, c, loan := vars[string]("a", "b", "c", "loan")
	p, q, _, _ := vars[string]("p", "q")
	return rule.Set{
		rule.When(subsetBase.At(a, b, p), rule.Ne(a, b)).Then(subset.At(a, b, p)),
		rule.When(subset.At(a, b, p), subset.At(b, c, p), rule.Ne(a, c)).Then(subset.At(a, c, p)),
		rule.When(subset.At(a, b, p), cfg.At(p, q), originLive.At(a, q), originLive.At(b, q)).Then(subset.At(a, b, q)),
		rule.When(issued.At(a, loan, p)).Then(contains.At(a, loan, p)),
		rule.When(contains.At(a, loan, p), subset.At(a, b, p)).Then(contains.At(b, loan, p)),
		rule.When(contains.At(a, loan, p), rule.Not(killed.At(loan, p)), cfg.At(p, q), originLive.At(a, q)).Then(contains.At(a, loan, q)),
		rule.When(contains.At(a, loan, p), originLive.At(a, p)).Then(loanLive.At(loan, p)),
		rule.When(invalidated.At(p, loan), loanLive.At(loan, p)).Then(loanError.At(loan, p)),
		rule.When(knownSubset.At(a, b)).Then(declared.At(a, b)),
		rule.When(declared.At(a, b), knownSubset.At(b, c)).Then(declared.At(a, c)),
		rule.When(subset.At(a, b, p), universal.At(a), universal.At(b), rule.Not(declared.At(a, b))).Then(subsetError.At(a, b, p)),
	}
}

// solvePolonius inserts the facts of a function and solves.
func solvePolonius(t *testing.T, s *solve.Solver, function string, stepwise bool) {
	t.Helper()
	facts := func(name string) [][]string { return tsv(t, "polonius/"+function+"/facts/"+name+".facts") }
	insert1(t, s, universal, facts(universal.Name()))
	insert3(t, s, subsetBase, facts(subsetBase.Name()))
	insert3(t, s, issued, facts(issued.Name()))
	for _, r := range []*rel.Rel2[string, string]{
		childPath, pathIsVar, assignedBase, movedBase, accessedBase, used, dropped, useDerefs, dropDerefs, invalidated, cfg,
	} {
		insert2(t, s, r, facts(r.Name()))
	}
	// The rest are only negated, so solving before them derives facts that must be withdrawn.
	for _, r := range []*rel.Rel2[string, string]{defined, killed, knownSubset} {
		if stepwise {
			mustSolve(t, s)
		}
		insert2(t, s, r, facts(r.Name()))
	}
	mustSolve(t, s)
}

func TestPolonius(t *testing.T) {
	program := solve.MustCompile(slices.Concat(initializationRules(), livenessRules(), loanRules()))
	for _, function := range []string{
		"issue-47680-main", "basic_move_error", "use_while_mut", "return_ref_to_local", "missing_subset", "vec-push-ref-foo1",
	} {
		for mode, stepwise := range map[string]bool{"whole": false, "stepwise": true} {
			t.Run(function+"/"+mode, func(t *testing.T) {
				s, expected := program.New(), "polonius/"+function+"/expected/"
				solvePolonius(t, s, function, stepwise)
				for _, r := range []*rel.Rel2[string, string]{moveError, varLive, dropLive, originLive, loanLive, loanError} {
					wantFile(t, expected+r.Name()+".tsv", lines2(s, r))
				}
				for _, r := range []*rel.Rel3[string, string, string]{subset, contains, subsetError} {
					wantFile(t, expected+r.Name()+".tsv", lines3(s, r))
				}
			})
		}
	}
}
