package baseline

import (
	"math"

	"github.com/fpop/fpop/internal/bench/workload"
)

// CYK fills the chart from short spans to long. It keeps the chart both by start and by
// end, so that the loop over the ways to split a span runs along two arrays.
func CYK(in workload.Input) (sum workload.Answer) {
	const noParse = math.MaxInt32 / 4 // so that three can be added
	token, concat := in["token"], in["concat"]
	n, symbols := bound(token, 1, 2), max(bound(token, 0), bound(concat, 0, 1, 2))
	byStart, byEnd := filled(symbols*n*n, noParse), filled(symbols*n*n, noParse)
	line := func(chart []int32, symbol int32, at int) []int32 { return chart[(int(symbol)*n+at)*n:][:n] }
	offer := func(symbol int32, i, k int, cost int32) {
		if cell := &line(byStart, symbol, i)[k]; cost < *cell {
			*cell, line(byEnd, symbol, k)[i] = cost, cost
		}
	}
	for row := range token.Rows() {
		offer(row[0], int(row[1]), int(row[2]), row[3])
	}
	for span := 2; span < n; span++ {
		for i, k := 0, span; k < n; i, k = i+1, k+1 {
			for row := range concat.Rows() {
				offer(row[0], i, k, row[3]+leastSum(line(byStart, row[1], i)[i+1:k], line(byEnd, row[2], k)[i+1:k]))
			}
		}
	}
	for _, cost := range byStart {
		if cost < noParse {
			sum.Size++
			sum.Check += int64(cost)
		}
	}
	return sum
}

// leastSum is kept apart from its caller, where it would run short of registers.
//
//go:noinline
func leastSum(left, right []int32) int32 {
	least, right := left[0]+right[0], right[:len(left)]
	for j, cost := range left {
		least = min(least, cost+right[j])
	}
	return least
}
