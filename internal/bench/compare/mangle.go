package main

import (
	"strings"
	"time"

	"github.com/google/mangle/analysis"
	"github.com/google/mangle/ast"
	"github.com/google/mangle/engine"
	"github.com/google/mangle/factstore"
	"github.com/google/mangle/parse"

	"github.com/fpop/fpop/internal/bench/workload"
)

const mangleClosure = `
	Decl edge(X, Y).
	path(X, Y) :- edge(X, Y).
	path(X, Z) :- edge(X, Y), path(Y, Z).`

// mangleSources has the workloads without lattices. The result is the head of the first rule.
var mangleSources = map[string]string{
	"tc_dense":  mangleClosure,
	"tc_sparse": mangleClosure,
	"samegen": `
		Decl parent(X, P).
		sg(X, Y) :- parent(X, P), parent(Y, P), X != Y.
		sg(X, Y) :- parent(X, A), sg(A, B), parent(Y, B).`,
	"andersen": `
		Decl addr(P, O). Decl assign(P, Q). Decl load(P, Q). Decl store(P, Q).
		pt(P, O) :- addr(P, O).
		pt(P, O) :- assign(P, Q), pt(Q, O).
		pt(P, O) :- load(P, Q), pt(Q, R), pt(R, O).
		pt(R, O) :- store(P, Q), pt(P, R), pt(Q, O).`,
	"triangles": `
		Decl edge(X, Y).
		tri(A, B, C) :- edge(A, B), edge(B, C), edge(A, C).`,
}

func solveByMangle(source string, in workload.Input) (s sample, err error) {
	unit, err := parse.Unit(strings.NewReader(source))
	if err != nil {
		return s, err
	}
	program, err := analysis.AnalyzeOneUnit(unit, nil)
	if err != nil {
		return s, err
	}
	start, store := time.Now(), factstore.NewMultiIndexedArrayInMemoryStore()
	for name, table := range in {
		for row := range table.Rows() {
			store.Add(ast.NewAtom(name, ast.Number(int64(row[0])), ast.Number(int64(row[1]))))
		}
	}
	if err := engine.EvalProgram(program, store); err != nil {
		return s, err
	}
	s.seconds = time.Since(start).Seconds()
	err = store.GetFacts(ast.NewQuery(unit.Clauses[0].Head.Predicate), func(ast.Atom) error {
		s.answer.Size++
		return nil
	})
	return s, err
}
