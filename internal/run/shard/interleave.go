package shard

import (
	"github.com/fpop/fpop/internal/compile/program"
	"github.com/fpop/fpop/internal/compile/split"
	"github.com/fpop/fpop/internal/value/dict"
)

// interleave deals runs of ids to n shards in turn. Runs keep neighbours together, and many turns even out skew.
func interleave(of *program.Split, dicts []dict.Dict, n int) func(dict int, ids, shards []uint32) {
	// A period of ids has the same number of runs for each shard, and the pattern repeats.
	const longestRun, period = 64, 1 << 14
	patterns := make([][]uint8, len(dicts))
	for i, part := range of.Plan.Parts {
		if part.Column < 0 || part.Role == split.Input || patterns[of.Relations[i].Dicts[part.Column]] != nil {
			continue
		}
		d := of.Relations[i].Dicts[part.Column]
		values := min(period, max(n, dicts[d].Len()))
		runs := (values + longestRun*n - 1) / (longestRun * n) * n
		patterns[d] = make([]uint8, period)
		for id := range patterns[d] {
			patterns[d][id] = uint8(id * runs / values % n)
		}
	}
	return func(dict int, ids, shards []uint32) {
		pattern, shards := (*[period]uint8)(patterns[dict]), shards[:len(ids)]
		for i, id := range ids {
			shards[i] = uint32(pattern[id%period])
		}
	}
}
