// Package solve compiles rules into a program and runs it on facts.
//
//	routes := solve.MustCompile(rule.Set{addDist})
//
//	s := routes.New()
//	edge.Insert(s, "Oslo", "Bergen", 463)
//	distTo.Insert(s, "Oslo", 0)
//	err := s.Solve(ctx)
//
// A [Program] is immutable and safe to share. A [Solver] holds the facts of one
// problem, which are written and read through package rel.
//
// [Solver.Solve] reaches the least fixed point. Directives, the number of workers,
// and the order of rules, premises and inserts never change it. After more inserts
// or retractions the next Solve gives what a fresh solver would, with work in
// proportion to what they affect.
//
// A context, [MaxUpdates], [MaxFacts] and [Solver.SolveUntil] stop it early, and
// nothing is lost: the next call goes on. [Solver.SolveFor] derives only what some
// goals need. [Solver.Why] explains a fact, and [Program.Vet] finds likely mistakes;
// [Solver.Plan], [Solver.Stats] and [OnProgress] show the work.
//
// Errors match the Err variables by errors.Is, and an [*Error] by errors.As.
package solve
