package lattice

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/fault"
)

// Hierarchy is the finite lattice in which each key of parents is directly below the
// values listed for it: types below their supertypes, or levels of secrecy. It has a
// Meet if it has a bottom. Its operations panic on a value that parents does not mention.
//
// It returns solve.ErrLattice, naming the values at fault, if there is a cycle or two
// values have no single nearest common ancestor. Checking that takes every pair.
func Hierarchy[T comparable](parents map[T][]T) (Lattice[T], error) {
	values, err := ancestorsFirst(parents)
	if err != nil {
		return nil, err
	}
	children := map[T][]T{}
	for child, above := range parents {
		for _, parent := range above {
			children[parent] = append(children[parent], child)
		}
	}
	up := newCones(values, parents)
	for i, a := range values {
		for _, b := range values[:i] {
			if _, ok := up.nearest(a, b); !ok {
				return nil, fault.New(fault.ErrLattice, "in Hierarchy, %v and %v have no single nearest common ancestor; add one", b, a)
			}
		}
	}
	f := Funcs[T]{Name: "Hierarchy", Leq: up.reaches, Join: up.join}
	if len(values) > 0 {
		f.Top = always(values[0])
		reversed := slices.Clone(values)
		slices.Reverse(reversed)
		if lowest := reversed[0]; !slices.ContainsFunc(values, func(v T) bool { return !up.reaches(lowest, v) }) {
			f.Bottom, f.Meet = always(lowest), newCones(reversed, children).join
		}
	}
	return New(f), nil
}

func ancestorsFirst[T comparable](parents map[T][]T) ([]T, error) {
	var ordered []T
	finished := map[T]bool{}
	var visit func(v T, path []T) error
	visit = func(v T, path []T) error {
		if isNaN(v) {
			return fault.New(fault.ErrNaN, "in Hierarchy, %v is not equal to itself; leave it out", v)
		}
		if done, seen := finished[v]; done {
			return nil
		} else if seen {
			return fault.New(fault.ErrLattice, "in Hierarchy, %v is its own ancestor by way of %v; remove one of those edges", v, path[slices.Index(path, v):])
		}
		finished[v] = false
		for _, parent := range parents[v] {
			if err := visit(parent, append(path, v)); err != nil {
				return err
			}
		}
		finished[v], ordered = true, append(ordered, v)
		return nil
	}
	// Sorted, so that an error names the same values on every run.
	for _, v := range slices.SortedFunc(maps.Keys(parents), byText) {
		if err := visit(v, nil); err != nil {
			return nil, err
		}
	}
	return ordered, nil
}

func byText[T any](a, b T) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }

// cones holds what each value reaches, itself included, as bits of positions in
// values. A value comes after all it reaches, so its own is its highest bit.
type cones[T comparable] struct {
	values []T
	bits   map[T]*big.Int
}

func newCones[T comparable](values []T, next map[T][]T) cones[T] {
	c := cones[T]{values, map[T]*big.Int{}}
	for i, v := range values {
		c.bits[v] = new(big.Int).SetBit(new(big.Int), i, 1)
		for _, w := range next[v] {
			c.bits[v].Or(c.bits[v], c.bits[w])
		}
	}
	return c
}

func (c cones[T]) of(v T) *big.Int {
	bits := c.bits[v]
	if bits == nil {
		panic(fmt.Sprintf("lattice: %v is not in the Hierarchy; list it with its parents", v))
	}
	return bits
}

func (c cones[T]) reaches(a, b T) bool { return c.of(a).Bit(c.of(b).BitLen()-1) == 1 }

func (c cones[T]) nearest(a, b T) (v T, ok bool) {
	common := new(big.Int).And(c.of(a), c.of(b))
	if common.Sign() == 0 {
		return v, false
	}
	v = c.values[common.BitLen()-1]
	return v, c.bits[v].Cmp(common) == 0
}

func (c cones[T]) join(a, b T) T {
	v, _ := c.nearest(a, b)
	return v
}
