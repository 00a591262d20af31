package exec

import (
	"slices"
	"sync"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/dict"
	"github.com/fpop/fpop/internal/value/vec"
)

// Sharing is how a world runs beside others that have the same dictionaries and finished
// tables. It is zero for one that runs alone.
type Sharing struct {
	// Exclusive calls a function while each of the others waits between two batches.
	Exclusive func(func())
	// GiveWay is to be called between batches, for that.
	GiveWay func()
	// Minting guards the dictionaries. It is nil unless rules can add to them.
	Minting *sync.RWMutex
}

func (s *Sharing) exclusively(f func()) {
	if s.Exclusive == nil {
		f()
	} else {
		s.Exclusive(f)
	}
}

// LockDicts comes before dictionaries are read, and UnlockDicts after.
func (s *Sharing) LockDicts() {
	if s.Minting != nil {
		s.Minting.RLock()
	}
}

// UnlockDicts undoes LockDicts.
func (s *Sharing) UnlockDicts() {
	if s.Minting != nil {
		s.Minting.RUnlock()
	}
}

// Values returns one more than the greatest id of a dictionary.
func (w *World) Values(d int) int {
	w.LockDicts()
	defer w.UnlockDicts()
	return w.Dicts[d].Len()
}

func (w *World) decode(out, values vec.Vec, keys []uint32) {
	w.LockDicts()
	out.Gather(values, keys)
	w.UnlockDicts()
}

// Find is [dict.Dict.FindAll].
func (w *World) Find(d dict.Dict, values vec.Vec, keys []uint32) {
	if w.Minting != nil {
		w.Minting.RLock()
		defer w.Minting.RUnlock()
	}
	d.FindAll(values, keys)
}

// add is [dict.Dict.InternAll] that only writes to a shared dictionary if it has to.
func (w *World) add(d dict.Dict, values vec.Vec, keys []uint32) (sound bool) {
	if w.Exclusive == nil {
		return d.InternAll(values, keys)
	}
	if w.Find(d, values, keys); !slices.Contains(keys, vec.None) {
		return true
	}
	if w.Minting == nil {
		w.Exclusive(func() { sound = d.InternAll(values, keys) })
		return sound
	}
	w.Minting.Lock()
	defer w.Minting.Unlock()
	return d.InternAll(values, keys)
}

func (w *World) constant(d int, value vec.Vec, id []uint32) (sound bool) {
	return w.add(w.Dicts[d], value, id)
}

func (w *World) intern(d dict.Dict, values vec.Vec, keys []uint32, relation int) {
	if !w.add(d, values, keys) {
		panic(fault.Stop{Err: store.NaN(w.Tables[relation].Name)})
	}
}
