// Package baseline solves the workloads by hand, as a yardstick for the engine's speed
// and a check on its answers.
//
// Each solution keeps its whole result in memory, as the engine must. Those on arrays
// assume what the engine cannot: that keys are small numbers, counted from about 0.
package baseline

import "github.com/fpop/fpop/internal/bench/workload"

// Solution builds whatever it needs from an input, and solves it.
type Solution func(workload.Input) workload.Answer

// Fastest is the best solution here for each workload and data set, by name.
var Fastest = map[string]Solution{
	"sssp":               Dijkstra,
	"tc_dense":           ClosureByMatrix,
	"tc_sparse":          ClosureBySearch,
	"samegen":            SameGeneration,
	"andersen":           Andersen,
	"triangles":          Triangles,
	"cyk":                CYK,
	"constprop":          ConstantPropagation,
	"dfa":                Moore,
	"gnutella_closure":   ClosureByMatrix,
	"facebook_triangles": Triangles,
	"xz_aliases":         Aliases,
	"ny_hops":            Hops,
	"dc_pareto":          Pareto,
	"dc_roads":           Dijkstra,
}
