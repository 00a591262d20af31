package kernel

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fpop/fpop/internal/value/vec"
)

// Record holds values of any types under numbered fields. Two are == if they have
// the same fields with the same values. It boxes them, and so is only for where
// typed columns cannot serve.
type Record struct {
	field int // 0 in the empty record
	value any
	rest  any // a Record of greater fields
}

func (r Record) next() Record {
	rest, _ := r.rest.(Record)
	return rest
}

// Pack returns the [Func] that makes a record. Argument i goes in fields[i], which is
// positive, and any further arguments are records whose fields are taken over.
func Pack(fields []int) Func {
	return func(_ Poller, out vec.Vec, args []vec.Vec, n int) {
		var entries []Record
		records := vec.Sized[Record](out, n)
		for i := range records {
			entries = entries[:0]
			for a, field := range fields {
				entries = append(entries, Record{field: field, value: args[a].Box(i)})
			}
			for _, more := range args[len(fields):] {
				for r := vec.Values[Record](more)[i]; r.field != 0; r = r.next() {
					entries = append(entries, r)
				}
			}
			slices.SortFunc(entries, func(a, b Record) int { return cmp.Compare(b.field, a.field) })
			var r Record
			for _, e := range entries {
				if e.field != r.field {
					r = Record{e.field, e.value, r}
				}
			}
			records[i] = r
		}
	}
}

// Unbox is the inverse of [vec.Vec.Box] for one type: it makes out hold n values.
type Unbox func(out vec.Vec, n int, boxed func(i int) any)

// UnboxAs is the [Unbox] for T.
func UnboxAs[T any](out vec.Vec, n int, boxed func(i int) any) {
	values := vec.Sized[T](out, n)
	for i := range values {
		values[i], _ = boxed(i).(T) // a nil interface value is no T
	}
}

// Field returns the [Func] that reads a field which the record has.
func Field(field int, unbox Unbox) Func {
	return func(_ Poller, out vec.Vec, args []vec.Vec, n int) {
		records := vec.Values[Record](args[0])
		unbox(out, n, func(i int) any {
			r := records[i]
			for r.field != field {
				r = r.next()
			}
			return r.value
		})
	}
}

// Identity returns something to compare in place of v: v itself, or its Go syntax if
// it is a NaN or holds what == cannot compare.
func Identity(v any) any {
	type syntax string
	if reflexive(v) {
		return v
	}
	return syntax(fmt.Sprintf("%#v", v))
}

func reflexive(v any) bool {
	defer func() { _ = recover() }()
	return v == v //nolint:gocritic // false of NaN
}

// Records is an immutable list. The empty one is nil.
type Records struct {
	first Record
	rest  *Records
}

func (rs *Records) with(r Record) *Records { return &Records{r, rs} }

// Collect gathers the records of each group in a list.
func Collect() Reducer { return Fold(nil, (*Records).with) }

// Unite is the [Func] that lists the records of all its arguments, each once.
func Unite(p Poller, out vec.Vec, args []vec.Vec, n int) {
	unions := vec.Sized[*Records](out, n)
	for i := range unions {
		p.Poll()
		var union *Records
		seen := map[any]bool{}
		for _, list := range args {
			for rs := vec.Values[*Records](list)[i]; rs != nil; rs = rs.rest {
				if id := Identity(rs.first); !seen[id] {
					seen[id], union = true, union.with(rs.first)
				}
			}
		}
		unions[i] = union
	}
}

// EachRecord is the [Spread] over a list.
func EachRecord(from vec.Vec, i int, outVec vec.Vec, added func()) {
	out := outVec.(*vec.Of[Record])
	for rs := vec.Values[*Records](from)[i]; rs != nil; rs = rs.rest {
		out.V = append(out.V, rs.first)
		added()
	}
}
