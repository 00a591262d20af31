package store

import (
	"math"
	"math/rand/v2"
	"slices"
)

// sample is some keys end to end, and the size of the table when they were drawn.
type sample struct {
	keys []uint32
	size int
}

// Sample returns keys drawn evenly from the table, end to end. They are drawn again only once
// its size has changed by half, so their ids may be out of date. There are enough of them for
// two to agree in the columns on which any large part of the table does.
func (t *Table) Sample() []uint32 {
	const least, most = 256, 2048
	t.mu.Lock()
	defer t.mu.Unlock()
	if s := t.sample; 2*t.size <= 3*s.size && 2*s.size <= 3*t.size {
		return s.keys
	}
	total := t.size
	if t.Kind != Plain {
		total = t.Numbers.Len()
	}
	n := min(most, max(least, 3*int(math.Sqrt(float64(total)))))
	if cells := t.Numbers.Cap(); t.Kind != Plain && total > 64*n && 8*total > cells {
		t.sample = sample{t.keysAmong(draw(int(int64(n)*int64(cells)/int64(total)), cells)), t.size}
	} else {
		t.sample = sample{t.keysAt(draw(n, total)), t.size}
	}
	return t.sample.keys
}

// keysAmong returns the keys that have some numbers, which spares a large table a scan.
func (t *Table) keysAmong(numbers []int) (keys []uint32) {
	key := make([]uint32, t.Keys)
	for _, n := range numbers {
		if t.Numbers.Live(uint32(n)) {
			t.Numbers.Tuple(uint32(n), key)
			keys = append(keys, key...)
		}
	}
	return keys
}

// draw returns about n different numbers below total in order, always the same ones.
func draw(n, total int) (picks []int) {
	random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // plans should not vary from run to run
	for i := range min(n, total) {
		if n < total {
			i = random.IntN(total)
		}
		picks = append(picks, i)
	}
	slices.Sort(picks)
	return slices.Compact(picks)
}

// keysAt returns the keys at some places in the order of a scan.
func (t *Table) keysAt(places []int) (keys []uint32) {
	key, numbers, passed := make([]uint32, t.Keys), &t.Numbers, 0
	if t.Kind == Plain {
		numbers = &t.Primary.Groups
	}
	for g := uint32(0); len(places) > 0 && int(g) < numbers.Cap(); g++ {
		switch {
		case !numbers.Live(g):
		case t.Kind != Plain:
			if passed++; places[0] < passed {
				numbers.Tuple(g, key)
				keys, places = append(keys, key...), places[1:]
			}
		default:
			x, first := t.Primary, passed
			if passed += x.Len(g); places[0] >= passed {
				continue
			}
			x.prefixOf(g, key)
			set := x.Set(g)
			for ; len(places) > 0 && places[0] < passed; places = places[1:] {
				for i, c := range x.Rest {
					key[c] = set.At((places[0]-first)*x.Width + i)
				}
				keys = append(keys, key...)
			}
		}
	}
	return keys
}
