package priority

import "cmp"

// Natural returns the order of < on values that are not NaN, or if descending its reverse.
// Its queues have the comparison inlined where most of them are made.
func Natural[T cmp.Ordered](descending bool) Order {
	if descending {
		return natural[T]{func(a, b T) int { return sign(b, a) }, true}
	}
	return natural[T]{sign[T], false}
}

type natural[T cmp.Ordered] struct {
	by[T]
	descending bool
}

func (o natural[T]) NewQueue(tie func(a, b Entry) int) Queue {
	q := newQueue(o.by, tie)
	if tie == nil {
		q.loops = o
	}
	return q
}

// flag is 1 for true. It is generic because the compiler does not inline anything else
// into generic code that another package instantiates.
func flag[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}

func sign[T cmp.Ordered](a, b T) int { return flag(a > b) - flag(a < b) }

func (o natural[T]) pileFor(piles []pile[T], it *item[T]) int {
	at, priority := 0, it.priority
	if len(piles) > 4*few {
		for end := len(piles); end-at > 4*few; {
			if middle := (at + end) / 2; o.by(priority, piles[middle].pivot.priority) >= 0 {
				end, piles = middle, piles[:middle]
			} else {
				at = middle + 1
			}
		}
	}
	// The pivots are in order, so counting those it goes before finds the place without a branch.
	for i, rest := 0, piles[at:]; i < len(rest); i++ {
		if o.descending {
			at += flag(priority > rest[i].pivot.priority)
		} else {
			at += flag(priority < rest[i].pivot.priority)
		}
	}
	return at
}

func (o natural[T]) deal(items, before, level []item[T], pivot *item[T]) (nAfter, nBefore int, tied []item[T]) {
	at := pivot.priority
	for _, it := range items {
		later, earlier := flag(it.priority > at), flag(it.priority < at)
		if later|earlier == 0 {
			level = append(level, it)
		}
		if o.descending {
			later, earlier = earlier, later
		}
		items[nAfter], before[nBefore] = it, it
		nAfter, nBefore = nAfter+later, nBefore+earlier
	}
	return nAfter, nBefore, level
}

func (o natural[T]) sortFew(items []item[T]) {
	var sorted [few]item[T]
	for i, it := range items {
		place := 0
		for _, other := range items[:i] {
			place += flag(other.priority >= it.priority)
		}
		for _, other := range items[i+1:] {
			place += flag(other.priority > it.priority)
		}
		if o.descending {
			place = len(items) - 1 - place
		}
		sorted[place] = it
	}
	copy(items, sorted[:])
}
