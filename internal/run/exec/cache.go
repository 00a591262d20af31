package exec

// caches lists the operations that hold much memory which a later Solve could not use.
type caches struct{ drops []func() }

// DropCaches gives that memory back. No job may be under way.
func (w *World) DropCaches() {
	for _, drop := range w.drops {
		drop()
	}
	w.drops = nil
}

// largeCache is the number of entries from which a cache is worth dropping.
const largeCache = 1 << 10

// DropLater arranges for drop to be called by DropCaches.
func (w *World) DropLater(drop func()) { w.drops = append(w.drops, drop) }
