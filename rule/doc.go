// Package rule states what follows from what.
//
// A rule has premises, given to When, and heads, given to Then. It concludes
// its heads for every binding of its variables that satisfies all premises:
//
//	addDist = rule.Named("addDist").
//		When(distTo.At(u, d), edge.At(u, v, w)).
//		Then(distTo.At(v, rule.Add(d, w)))
//
// A [Term] is an argument: a variable, a constant, [Any], or arithmetic or a
// Go function on other terms. A [Premise] is a condition: an [Atom] made by a
// relation's At method, a comparison, a guard, [Let], [Each], [Unpack1], [Not],
// [None], [ForAll], an aggregate, or an [And] or [Or] of others. Terms are typed,
// so a misplaced one does not compile; all other mistakes are reported together
// by solve.Compile.
//
// Variables, terms and rules are immutable declarations. They may be built at
// run time and used in any number of rules and programs.
//
// # Ordered columns
//
// A variable in an ordered column stands for the whole current value, and in
// several such columns for their meet. Any other term there is a threshold
// that the stored value must reach; [Threshold] makes one of a variable.
// Inside a recursion such a value is unfinished. It may flow into ordered
// columns, and into functions and guards, which must be monotone; only [Each]
// can take it into a discrete column.
//
// # Go functions
//
// Functions and guards must be pure. They may run on any worker, any number of
// times, but only on bindings that satisfy every premise written before them,
// so a guard protects a division. Apart from that the order of premises does
// not matter.
package rule

//go:generate go run ../internal/api/gen rule arity.go
