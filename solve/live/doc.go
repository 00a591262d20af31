// Package live is a solver for a service: shared by goroutines, changed by transactions,
// and kept in memory or in a file that survives a crash.
//
//	db, err := live.Open(ctx, "roads.db", routes)
//
//	err = db.Update(ctx, func(s *solve.Solver) error {
//		edge.Insert(s, "Oslo", "Bergen", 463)
//		return nil
//	})
//	err = db.View(func(s *solve.Solver) error {
//		km, ok = distTo.Get(s, "Bergen")
//		return nil
//	})
//
// A [DB] holds two copies of the solver. Views read one while an Update changes the other, then
// the two change places and the edit is repeated on the first. So a DB takes twice the memory of
// a solver, and a commit twice the work of its edit.
//
// The solver that a function is given is only lent: using it after the function has returned
// panics. Clone it to keep it. A panic in the function comes back as an error that wraps
// [solve.ErrPanic].
//
// # The file
//
// A file holds what was inserted, by the name of each relation, and [Open] derives the rest again.
// Rules and lattices may therefore change between runs; the columns of a relation that has facts may not.
//
// A value can be stored if it comes back equal: booleans, numbers, strings of any bytes, the values
// of package lattice, and arrays and structs of those, under any type name. An ordered column may
// also hold slices, maps and pointers. A struct with unexported fields needs MarshalBinary or
// MarshalText and its inverse. Any other value fails its Update.
package live
