// Package lattice orders the values in a relation's columns.
//
// A [Discrete] column is part of the key. In any other, a fact offered for a key
// that is already there is merged with it by the lattice's Join, so values only
// rise. Higher means more is known.
//
//	numbers and strings   Min, Max, KBest
//	truth values          Or, And
//	constants             Flat, over Constant
//	sets                  PowerSet, over Set
//	maps                  Pointwise, over Map
//	ranges                Intervals, over Interval, with widening
//	a finite order        Hierarchy
//	from other lattices   Dual, Product, Lexicographic, OrderOnly
//
// For a lattice of your own, implement [Lattice] or pass functions to [New], and
// check it with package latticetest. [Funcs] lists the optional operations, and
// [FuncsOf] gives access to those of any lattice.
//
// Values must not be modified once a solver has seen them. [Set], [Map] and [Seq]
// are immutable and equal under == when their contents are, so they also serve as
// keys.
package lattice
