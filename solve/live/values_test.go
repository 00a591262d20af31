package live_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"math"
	"math/big"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

type (
	name  string
	place struct {
		Name name
		At   [2]float32
		Tags lattice.Set[name]
	}
)

// sample is a relation with one value under each of the keys 0, 1 and so on.
type sample struct {
	insert, retract func(*solve.Solver)
	check           func(*testing.T, *solve.Solver)
	size            func(*solve.Solver) int
}

func sampleOf[T any](name string, order lattice.Poset[T], values ...T) sample {
	r := rel.New2(name, kit.Int, order)
	each := func(write func(*solve.Solver, int, T)) func(*solve.Solver) {
		return func(s *solve.Solver) {
			for i, v := range values {
				write(s, i, v)
			}
		}
	}
	return sample{each(r.Insert), each(r.Retract), func(t *testing.T, s *solve.Solver) {
		kit.Equal(t, name, r.Len(s), len(values))
		for i, want := range values {
			if got, ok := r.Get(s, i); !ok || !order.Leq(got, want) || !order.Leq(want, got) {
				t.Errorf("%s %d is %.100v", name, i, fmt.Sprint(got))
			}
		}
	}, r.Len}
}

func keys[T comparable](name string, values ...T) sample {
	return sampleOf(name, lattice.Discrete[T](), values...)
}

// format1 is what testdata/format1.db.gz holds, so it must not change.
func format1() []sample {
	best, flag := lattice.KBest(2, cmp.Compare[int]), rel.New0("flag")
	largest := lattice.New(lattice.Funcs[*big.Int]{Compare: (*big.Int).Cmp, Join: func(a, b *big.Int) *big.Int {
		return map[bool]*big.Int{true: a, false: b}[a.Cmp(b) > 0]
	}})
	return []sample{
		{flag.Insert, flag.Retract, func(t *testing.T, s *solve.Solver) { kit.Equal(t, "flag", flag.Has(s), true) }, flag.Len},
		keys("", true, false),
		keys[int64]("int", 0, -1, 24, math.MaxInt64, math.MinInt64),
		keys[uint8]("byte", 0, 255),
		keys("float", math.Copysign(0, -1), math.Inf(-1), 0.1),
		keys("complex", 1+2i),
		keys[name]("bytes \xff", "", "\x00\xff\xfe", "æ", name(strings.Repeat("a", 252)), name(strings.Repeat("a", 253)), name(strings.Repeat("long", 20_000))),
		keys("struct", place{}, place{"Oslo", [2]float32{59.9, 10.7}, lattice.SetOf[name]("port", "capital")}),
		keys[any]("any", nil, 1, int8(1), "1", 1.0),
		keys("time", time.Time{}, time.Date(2001, 2, 3, 4, 5, 6, 7, time.UTC)),
		keys("address", netip.MustParseAddr("2001:db8::1")),
		keys("seq", lattice.SeqOf[string](), lattice.SeqOf("b", "a", "b")),
		sampleOf("min", lattice.Min[string](), "a", strings.Repeat("b", 300)),
		sampleOf("max", lattice.Max[float64](), -1.5),
		sampleOf("or", lattice.Or(), true, false),
		sampleOf("set", lattice.PowerSet[lattice.Seq[int]](), lattice.SetOf[lattice.Seq[int]](), lattice.SetOf(lattice.SeqOf(1), lattice.SeqOf(2, 3))),
		sampleOf("flat", lattice.Flat[string](), lattice.Constant[string]{}, lattice.Known(""), lattice.Varying[string]()),
		sampleOf("interval", lattice.Intervals[int](), lattice.Interval[int]{}, lattice.Between(-1, 1), lattice.AtMost(2), lattice.Unbounded[int]()),
		sampleOf("map", lattice.Pointwise[name](lattice.Flat[int]()), lattice.Entry[name]("a", lattice.Known(1)).With("b", lattice.Varying[int]())),
		sampleOf("front", lattice.OrderOnly(lattice.Product(lattice.Min[int](), lattice.And())), lattice.PairOf(1, true)),
		sampleOf("ranking", best, best.Of(), best.Of(3, 1, 2)),
		sampleOf("slice", byElements, nil, []int{2, 1}),
		sampleOf("pointer", largest, new(big.Int).Lsh(big.NewInt(1), 100)),
	}
}

func insertAll(samples []sample) func(*solve.Solver) {
	return func(s *solve.Solver) {
		for _, sample := range samples {
			sample.insert(s)
		}
	}
}

// checkAndEmpty also shows that each value is found again by its bytes.
func checkAndEmpty(t *testing.T, path string, samples []sample) {
	db := open(t, path, noRules)
	update(t, db, func(s *solve.Solver) {
		for _, sample := range samples {
			sample.check(t, s)
			sample.retract(s)
		}
	})
	must(t, db.Close())
	db = open(t, path, noRules)
	view(t, db, func(s *solve.Solver) {
		for i, sample := range samples {
			kit.Equal(t, fmt.Sprint("facts left of sample ", i), sample.size(s), 0)
		}
	})
	must(t, db.Close())
}

func TestValuesComeBack(t *testing.T) {
	samples := format1()
	checkAndEmpty(t, written(t, noRules, insertAll(samples)), samples)
}

var keep = flag.String("keep", "", "write the sample file of the present format to this `path`")

// Every release must open the file that the first one wrote.
func TestFormat1(t *testing.T) {
	samples := format1()
	if *keep != "" {
		must(t, os.WriteFile(*keep, contents(t, written(t, reach, insertAll(samples), chain(400))), 0o600))
	}
	packed, err := gzip.NewReader(bytes.NewReader(contents(t, "testdata/format1.db.gz")))
	must(t, err)
	data, err := io.ReadAll(packed)
	must(t, err)
	path := newPath(t)
	must(t, os.WriteFile(path, data, 0o600))
	checkAndEmpty(t, path, samples)
	view(t, open(t, path, reach), func(s *solve.Solver) { kit.Equal(t, "reached", reached.Len(s), 401) })
}

func TestValuesThatCannotBeStored(t *testing.T) {
	type hidden struct{ n int }
	for remedy, sample := range map[string]sample{
		"not the pointer": keys("odd", new(1)),
		"export it":       keys("odd", hidden{1}),
		"t.UTC()":         keys("odd", time.Now()),
		"concrete type":   keys[any]("odd", 1, place{}),
		"store a name":    sampleOf("odd", lattice.PowerSet[chan int](), lattice.SetOf(make(chan int))),
	} {
		db := open(t, newPath(t), reach)
		err := db.Update(t.Context(), always(func(s *solve.Solver) {
			chain(1)(s)
			sample.insert(s)
		}))
		kit.Equal(t, "relation", kit.WantError(t, err, solve.ErrInvalid, "relation odd", "column 2", remedy).Relation, "odd")
		update(t, db, sample.retract)
		kit.Equal(t, "state", read(t, db, state), "[] map[] []")
		update(t, open(t, "", reach), sample.insert)
	}
}
