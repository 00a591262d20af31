package ids

// Lists appends the lists of some buckets to out, and counts their entries. It stops before
// one that is not a list, or that would make those more than most.
func (b *Buckets) Lists(out [][]uint32, numbers []uint32, most int) (lists [][]uint32, entries int) {
	for _, g := range numbers {
		h := &b.heads[g]
		if h.form == bitmap || h.n == 0 || entries+int(h.n) > most {
			break
		}
		out, entries = append(out, b.list(h)[:int(h.n)*b.Width]), entries+int(h.n)
	}
	return out, entries
}
