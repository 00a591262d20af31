package lattice_test

import (
	"errors"
	"maps"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/api/fault"
	"github.com/fpop/fpop/lattice"
)

// colliding are different values that have the same hash under every seed.
var colliding = []any{int32(1), uint32(1), [1]int32{1}, struct{ n int32 }{1}, [1]uint32{1}, int32(2), uint32(2), struct{}{}, [0]int{}, nil}

func TestCollectionsMatchModels(t *testing.T) {
	t.Run("int", func(t *testing.T) { checkCollections(t, rapid.IntRange(0, 100)) })
	t.Run("string", func(t *testing.T) { checkCollections(t, rapid.StringOfN(rapid.RuneFrom([]rune("abc")), 0, 3, -1)) })
	t.Run("colliding", func(t *testing.T) { checkCollections(t, rapid.SampledFrom(colliding)) })
	t.Run("nested", func(t *testing.T) { checkCollections(t, sets) })
}

func checkCollections[T comparable](t *testing.T, elements *rapid.Generator[T]) {
	t.Run("Set", rapid.MakeCheck(func(t *rapid.T) { checkSet(t, elements) }))
	t.Run("Map", rapid.MakeCheck(func(t *rapid.T) { checkMap(t, elements) }))
	t.Run("Seq", rapid.MakeCheck(func(t *rapid.T) { checkSeq(t, elements) }))
}

func checkSet[T comparable](t *rapid.T, elements *rapid.Generator[T]) {
	var set lattice.Set[T]
	model := map[T]bool{}
	for _, op := range rapid.SliceOf(rapid.SampledFrom([]string{"With", "Without", "Union", "Intersect", "Minus"})).Draw(t, "operations") {
		one, many := elements.Draw(t, "one"), rapid.SliceOf(elements).Draw(t, "many")
		other := lattice.SetOf(many...)
		if want := !slices.ContainsFunc(many, func(e T) bool { return !model[e] }); other.SubsetOf(set) != want || set.Has(one) != model[one] {
			t.Fatalf("%v is wrong about having %v or including %v", set, one, other)
		}
		switch op {
		case "With":
			set, model[one] = set.With(one), true
		case "Without":
			set = set.Without(one)
			delete(model, one)
		case "Union":
			set = set.Union(other)
			for _, e := range many {
				model[e] = true
			}
		case "Intersect":
			set = set.Intersect(other)
			maps.DeleteFunc(model, func(e T, _ bool) bool { return !slices.Contains(many, e) })
		case "Minus":
			set = set.Minus(other)
			maps.DeleteFunc(model, func(e T, _ bool) bool { return slices.Contains(many, e) })
		}
		got, want := slices.Collect(set.All()), slices.Collect(maps.Keys(model))
		if set != lattice.SetOf(want...) || set.Len() != len(want) || len(got) != len(want) ||
			slices.ContainsFunc(want, func(e T) bool { return !set.Has(e) || !slices.Contains(got, e) }) {
			t.Fatalf("after %s the set is %v, want %v", op, set, want)
		}
	}
}

func checkMap[K comparable](t *rapid.T, keys *rapid.Generator[K]) {
	var m lattice.Map[K, int]
	model, greatest := map[K]int{}, lattice.Pointwise[K](lattice.Max[int]())
	for _, op := range rapid.SliceOf(rapid.SampledFrom([]string{"With", "Without", "Join"})).Draw(t, "operations") {
		key, value := keys.Draw(t, "key"), small.Draw(t, "value")
		old, present := model[key]
		if got, ok := m.Get(key); got != old || ok != present {
			t.Fatalf("%v.Get(%v) = %d, %t", m, key, got, ok)
		}
		switch op {
		case "With":
			m, model[key] = m.With(key, value), value
		case "Without":
			m = m.Without(key)
			delete(model, key)
		case "Join":
			if m = greatest.Join(m, lattice.Entry(key, value)); !present || value > old {
				model[key] = value
			}
		}
		if m != lattice.MapOf(model) || m.Len() != len(model) || !maps.Equal(maps.Collect(m.All()), model) {
			t.Fatalf("after %s the map is %v, want %v", op, m, model)
		}
	}
}

func checkSeq[T comparable](t *rapid.T, elements *rapid.Generator[T]) {
	var seq lattice.Seq[T]
	model, other := rapid.SliceOf(elements).Draw(t, "model"), rapid.SliceOfN(elements, 0, 2).Draw(t, "other")
	for i, element := range model {
		if seq = seq.Append(element); seq.At(i) != element || seq.Len() != i+1 {
			t.Fatalf("after appending %v at %d the sequence is %v", element, i, seq)
		}
	}
	if seq != lattice.SeqOf(model...) || !slices.Equal(slices.Collect(seq.All()), model) || seq.Equal(lattice.SeqOf(other...)) != slices.Equal(model, other) {
		t.Fatalf("the sequence is %v, want %v", seq, model)
	}
}

// Colliding keys are told apart by addresses, which must outlast a collection.
func TestEqualitySurvivesGarbageCollection(t *testing.T) {
	var set lattice.Set[any]
	var m lattice.Map[any, int]
	model := map[any]int{}
	for i, key := range colliding {
		set, m, model[key] = set.With(key), m.With(key, i+1), i+1
		runtime.GC()
		if want := lattice.SetOf(colliding[:i+1]...); set != want {
			t.Fatalf("the set is %v, which is not == %v", set, want)
		}
	}
	// From here nothing but the map holds its keys.
	for key, value := range model {
		runtime.GC()
		if got, _ := m.Get(key); got != value || m != lattice.MapOf(model) {
			t.Fatalf("the map is %v, want %v", m, model)
		}
		m = m.Without(key)
		delete(model, key)
	}
}

func TestUnusedSetsAreCollected(t *testing.T) {
	freed := make(chan struct{})
	element := new([64]byte)
	runtime.AddCleanup(element, func(c chan struct{}) { close(c) }, freed)
	if set := lattice.SetOf(element, nil); !set.Has(element) {
		t.Fatalf("%v lacks its element", set)
	}
	for range 100 {
		runtime.GC()
		select {
		case <-freed:
			return
		default:
		}
	}
	t.Error("the element of a set that nothing holds was never freed")
}

func TestSetsFromManyGoroutinesAreEqual(t *testing.T) {
	const size = 500
	var built [4]lattice.Set[int]
	var group sync.WaitGroup
	for g := range built {
		group.Go(func() {
			for i := range size {
				built[g] = built[g].With((i + 7*g) % size)
			}
		})
	}
	group.Wait()
	for _, set := range built {
		if set != built[0] || set.Len() != size {
			t.Fatalf("a set of %d elements differs from another of %d", set.Len(), built[0].Len())
		}
	}
}

func TestCollectionsRefuseNaN(t *testing.T) {
	nan, set := math.NaN(), lattice.SetOf(0.0, 1, math.Copysign(0, -1))
	for name, add := range map[string]func(){
		"SetOf":     func() { lattice.SetOf(1, nan) },
		"With":      func() { set.With(nan) },
		"in struct": func() { lattice.Singleton[any](lattice.PairOf(1, nan)) },
		"key":       func() { lattice.Entry(nan, 1) },
		"value":     func() { lattice.MapOf(map[int]float64{1: nan}) },
		"Append":    func() { lattice.SeqOf(1.0).Append(nan) },
	} {
		if err, _ := panicOf(add).(error); !errors.Is(err, fault.ErrNaN) {
			t.Errorf("%s panics with %v, want ErrNaN", name, err)
		}
	}
	if set.Has(nan) || set.Without(nan) != set || set.Len() != 2 {
		t.Errorf("%v should hold one zero, a one and no NaN", set)
	}
}

func TestIterationStopsWhenTold(t *testing.T) {
	visits := 0
	stop := func(int) bool { visits++; return false }
	lattice.SetOf(1, 2, 3).All()(stop)
	lattice.SeqOf(1, 2, 3).All()(stop)
	lattice.MapOf(map[int]int{1: 1, 2: 2}).All()(func(key, _ int) bool { return stop(key) })
	if visits != 3 {
		t.Errorf("%d visits, want one for each collection", visits)
	}
}
