package store

import (
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// Change is the facts that came and went. An improvement is both.
type Change struct{ Plus, Minus Rows }

// Len counts the entries.
func (c *Change) Len() int { return c.Plus.Len() + c.Minus.Len() }

// Net returns what some changes come to, in any order, once the facts that both came and
// went have cancelled out. The result may share their memory.
func (s *Shape) Net(changes ...Change) Change {
	var plus, minus Rows
	for _, c := range changes {
		if len(changes) == 1 {
			plus, minus = c.Plus, c.Minus
			break
		}
		plus.AddAll(&c.Plus)
		minus.AddAll(&c.Minus)
	}
	if plus.Len() == 0 || minus.Len() == 0 {
		return Change{plus, minus}
	}
	minus.Flatten()
	// The removals of each key, oldest first: that is the order in which the
	// additions of a value that keeps improving meet theirs.
	keys, next, first := ids.NewKeys(s.Keys, ids.Auto), make([]uint32, minus.N), []uint32(nil)
	for i := minus.N - 1; i >= 0; i-- {
		n, fresh := keys.Add(minus.Fact(i).Key)
		if fresh {
			first = append(first, vec.None)
		}
		next[i], first[n] = first[n], uint32(i)
	}
	var net Change
	for f := range plus.Each {
		link := new(vec.None)
		if n := keys.Find(f.Key); n != vec.None {
			link = &first[n]
		}
		for *link != vec.None && !s.Equal(f, minus.Fact(int(*link))) {
			link = &next[*link]
		}
		if *link == vec.None {
			net.Plus.Add(f)
		} else {
			*link = next[*link]
		}
	}
	for _, i := range first {
		for ; i != vec.None; i = next[i] {
			net.Minus.Add(minus.Fact(int(i)))
		}
	}
	return net
}

// ChangeFrom returns how the table differs from an earlier state of it.
func (t *Table) ChangeFrom(old *Table) (c Change) {
	if t.Kind != Merged {
		c.Plus = t.without(old)
		if t.size-c.Plus.Len() < old.size {
			c.Minus = old.without(t)
		}
		return c
	}
	common := 0
	for f := range t.Each {
		was := Fact{f.Key, old.Values, old.Numbers.Find(f.Key)}
		if was.At == vec.None {
			c.Plus.Add(f)
		} else if common++; !t.Equal(f, was) {
			c.Plus.Add(f)
			c.Minus.Add(was)
		}
	}
	for f := range old.Each {
		if common == old.size {
			break
		}
		if !t.HasKey(f.Key) {
			c.Minus.Add(f)
			common++
		}
	}
	return c
}

// without returns the facts that other does not hold.
func (t *Table) without(other *Table) (rows Rows) {
	if !t.HoldsSets() || t.Primary.Mask != other.Shape.Primary {
		for f := range t.Each {
			if !other.Holds(f) {
				rows.Add(f)
			}
		}
		return rows
	}
	var scratch ids.Scratch
	key := make([]uint32, t.Keys)
	for _, g := range t.Tasks(nil) {
		t.Primary.prefixOf(g, key)
		missing := t.Primary.Set(g)
		if same := other.Primary.Group(key); same != vec.None {
			missing = other.Primary.Missing(same, missing, &scratch)
		}
		rows.addSet(key, t.Primary.Rest[0], missing)
	}
	return rows
}
