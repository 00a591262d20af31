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
	if tie != nil {
		return newQueue(o.by, tie)
	}
	return &tiered[T]{near: queue[T]{compare: o.by, loops: o}, descending: o.descending}
}

// Same reports whether two orders of one type are known to agree.
func Same(a, b Order) bool {
	type directed interface{ descends() bool }
	x, xNatural := a.(directed)
	y, yNatural := b.(directed)
	return xNatural && yNatural && x.descends() == y.descends()
}

func (o natural[T]) descends() bool { return o.descending }

// flag is 1 for true. It is generic because the compiler does not inline anything else
// into generic code that another package instantiates.
func flag[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}

func sign[T cmp.Ordered](a, b T) int { return flag(a > b) - flag(a < b) }

func pileFor[T cmp.Ordered](piles []pile[T], priority T, descending bool) (at int) {
	for len(piles)-at > 4*few {
		if middle := (at + len(piles)) / 2; after(piles[middle].pivot.priority, priority, descending) {
			at = middle + 1
		} else {
			piles = piles[:middle]
		}
	}
	// The pivots are in order, so counting those it goes before finds the place without a branch.
	for i, rest := 0, piles[at:]; i < len(rest); i++ {
		at += flag(after(rest[i].pivot.priority, priority, descending))
	}
	return at
}

// insertLast is [queue.insertLast] for a natural order.
func insertLast[T cmp.Ordered](items []item[T], descending bool) bool {
	i, it := len(items)-1, items[len(items)-1]
	for stop := max(0, i-2*few); i > stop && after(it.priority, items[i-1].priority, descending); i-- {
		items[i] = items[i-1]
	}
	items[i] = it
	return i == 0 || i > len(items)-1-2*few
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
