package lattice

import (
	"maps"
	"slices"

	"github.com/fpop/fpop/internal/value/plain"
)

// The forms in this file are what a file of package live holds, so they can never change.

func init() {
	plain.Of = func(pointer any) (plain.Form, bool) {
		if v, ok := pointer.(interface{ form() plain.Form }); ok {
			return v.form(), true
		}
		return plain.Form{}, false
	}
}

func (s *Set[T]) form() plain.Form {
	f := plain.New("set", func() []T { return slices.AppendSeq([]T{}, s.All()) }, func(all []T) { *s = SetOf(all...) })
	f.Unordered = true
	return f
}

func (s *Seq[T]) form() plain.Form {
	return plain.New("seq", func() []T { return slices.AppendSeq([]T{}, s.All()) }, func(all []T) { *s = SeqOf(all...) })
}

func (m *Map[K, V]) form() plain.Form {
	return plain.New("map", func() map[K]V { return maps.Collect(m.All()) }, func(all map[K]V) { *m = MapOf(all) })
}

func (r *Ranking[T]) form() plain.Form {
	return plain.New("ranking", func() []T { return append([]T{}, r.values...) }, func(all []T) { r.values = append([]T(nil), all...) })
}

func (c *Constant[T]) form() plain.Form {
	type data struct {
		Height uint8
		Value  T
	}
	return plain.New("constant", func() data { return data{c.height, c.value} }, func(d data) { *c = Constant[T]{d.Value, d.Height} })
}

func (i *Interval[T]) form() plain.Form {
	type data struct {
		Inhabited, NoLow, NoHigh bool
		Low, High                T
	}
	get := func() data {
		return data{i.inhabited, i.low.beyond != 0, i.high.beyond != 0, i.low.value, i.high.value}
	}
	return plain.New("interval", get, func(d data) {
		*i = Interval[T]{bound[T]{d.Low, -int8(bit(d.NoLow))}, bound[T]{d.High, int8(bit(d.NoHigh))}, d.Inhabited}
	})
}
