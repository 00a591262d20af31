package baseline

import "github.com/fpop/fpop/internal/bench/workload"

// ConstantPropagation keeps an array of values for each point, and always takes the
// earliest point that has changed.
func ConstantPropagation(in workload.Input) (sum workload.Answer) {
	const unset, varying = -2, -1 // constants are not negative
	flow, assign := in["flow"], in["assign"]
	n, variables := max(bound(flow, 0, 1), bound(assign, 0)), bound(assign, 1)
	out, assigned := filled(n*variables, unset), make([]bool, n*variables)
	join := func(old, c int32) int32 {
		if old == unset || old == c {
			return c
		}
		return varying
	}
	next, changed := adjacency(flow, n, 0, 1), make([]bool, n)
	for row := range assign.Rows() {
		i := int(row[0])*variables + int(row[1])
		out[i], assigned[i], changed[row[0]] = join(out[i], row[2]), true, true
	}
	for p := 0; p < n; {
		from, resume := out[p*variables:][:variables], p+1
		if changed[p] {
			changed[p] = false
			for _, q := range next.of(int32(p)) {
				to, killed := out[int(q)*variables:][:variables], assigned[int(q)*variables:][:variables]
				for x, c := range from {
					if old := to[x]; c != old && old != varying && c != unset && !killed[x] {
						to[x], changed[q], resume = join(old, c), true, min(resume, int(q))
					}
				}
			}
		}
		p = resume
	}
	for _, c := range out {
		if c != unset {
			sum.Size++
		}
		if c == varying {
			sum.Check++
		}
	}
	return sum
}

// Liveness is the loop over maps and a worklist that one would write for small functions.
func Liveness(in workload.Input) workload.Answer {
	before, defined, live := map[int32][]int32{}, map[pair]bool{}, map[pair]bool{}
	var work []pair
	add := func(fact pair) {
		if !live[fact] {
			live[fact], work = true, append(work, fact)
		}
	}
	for row := range in["flow"].Rows() {
		before[row[1]] = append(before[row[1]], row[0])
	}
	for row := range in["def"].Rows() {
		defined[pair(row)] = true
	}
	for row := range in["use"].Rows() {
		add(pair(row))
	}
	for len(work) > 0 {
		fact := work[len(work)-1]
		work = work[:len(work)-1]
		for _, p := range before[fact[0]] {
			if earlier := (pair{p, fact[1]}); !defined[earlier] {
				add(earlier)
			}
		}
	}
	return workload.Answer{Size: int64(len(live))}
}
