// Package rel declares typed relations, and puts facts into a solver and reads
// them out.
//
// A relation has a name and an order for each of its columns:
//
//	edge   = rel.New3("edge", city, city, lattice.Discrete[Km]())
//	distTo = rel.New2("distTo", city, lattice.Min[Km]())
//
// It is only a declaration, usable in any number of programs, and differs from every
// other whatever its name. One that no rule of a program mentions just holds what is
// inserted into it. Facts live in a
// solver, which is why the methods take one. Rel0 to Rel8 have the same methods:
// At for rules; Insert and Retract to write; Has, Get, All, Match and Len to
// read; Added, Improved and Removed for what the last Solve changed; and Fact for
// typed access to a derivation.
//
// # Columns
//
// The discrete columns are the key. Facts with the same key are merged by
// joining each lattice column on its own. If some column has an order without a
// Join, nothing is merged, and the relation keeps every fact that no other with
// its key dominates.
//
// [Partition] and [Equivalence] are relations on pairs that take linear space.
//
// # Writing and reading
//
// An inserted fact can be read at once, and its consequences wait for Solve. A
// retracted one may still be read until then. A fact that cannot be stored, because it
// holds a NaN or an unhashable key or makes a lattice panic, is left out and
// reported by the next Solve.
//
// Between calls that write, any number of goroutines may read. A loop over a
// relation may insert and retract: writes to that same relation take effect when
// the loop ends. During Solve every method panics with solve.ErrBusy.
//
// Has, Get and Match take constant time for each fact they find. The first to fix
// a new combination of columns builds an index, which is then kept up to date.
package rel

//go:generate go run ../internal/api/gen rel arity.go
