package ids

// A family can be filled without copying, from two others: an owner whose buckets it takes
// over, and a lender of whose lists it shows a part. It may then only be read or cleared.

// Borrow empties b, to be filled by Take and Show. Until the next Borrow or [Buckets.Recall],
// the lender does not reuse the memory of a list that has moved.
func (b *Buckets) Borrow(owner, lender *Buckets) {
	b.Clear()
	b.scattered = lender.Large()
	b.Width, b.pools = 1, append(append(b.pools[:0], lender.pools...), owner.pools...)
	for _, s := range lender.pools {
		s.lists.hold(true)
	}
}

// Recall tells a lender that nothing reads its lists any more.
func (b *Buckets) Recall() {
	for _, s := range b.pools {
		s.lists.hold(false)
	}
}

// Take empties bucket g of the owner into a new last bucket.
func (b *Buckets) Take(owner *Buckets, g uint32) {
	h := owner.heads[g]
	h.pool += uint16(len(b.pools) - len(owner.pools))
	b.heads, owner.heads[g] = append(b.heads, h), head{}
}

// Show makes the last n entries of the lender's list g a new last bucket, or reports that it cannot.
func (b *Buckets) Show(lender *Buckets, g, n uint32) bool {
	h := &lender.heads[g]
	if h.form == single {
		b.heads = append(b.heads, *h)
		return true
	}
	skip := h.n - n
	if h.at[0]%pageSize+skip >= pageSize {
		return false
	}
	b.heads = append(b.heads, head{at: [1]uint32{h.at[0] + skip}, n: n, pool: h.pool})
	return true
}
