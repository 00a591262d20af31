package workload_test

import (
	"fmt"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

type position struct {
	file         string
	line, column int32
}

// keyTypes restates a workload on graphs for several types of vertex.
func keyTypes(name string) func(float64) []problem {
	return func(scale float64) []problem {
		base := scaled(workload.Named(name), scale, 1)
		return []problem{
			keyed(base, "small", func(v int32) int32 { return v }),
			keyed(base, "scattered", func(v int32) uint64 { return uint64(v) * 0x9E3779B97F4A7C15 }),
			keyed(base, "string", func(v int32) string { return fmt.Sprint("example.com/vertex/", v) }),
			keyed(base, "struct", func(v int32) position { return position{"main.go", v / 80, v % 80} }),
		}
	}
}

func keyed[K comparable](base problem, name string, key func(int32) K) problem {
	var keys []K
	for row := range base.in["edge"].Rows() {
		for len(keys) <= int(max(row[0], row[1])) {
			keys = append(keys, key(int32(len(keys))))
		}
	}
	vertex, x, y, z := lattice.Discrete[K](), rule.NewVar[K]("x"), rule.NewVar[K]("y"), rule.NewVar[K]("z")
	edge := rel.New2("edge", vertex, vertex)
	base.rules.Insert = func(s *solve.Solver, in workload.Input) {
		for row := range in["edge"].Rows() {
			edge.Insert(s, keys[row[0]], keys[row[1]])
		}
	}
	var rules rule.Set
	switch base.name {
	case "sssp":
		road, dist := rel.New3("road", vertex, vertex, number), rel.New2("dist", vertex, least)
		rules = rule.Set{
			rule.Then(dist.At(rule.Const(keys[0]), zero)),
			rule.When(dist.At(x, w1), road.At(x, y, w)).Then(dist.At(y, rule.Add(w1, w))),
		}
		base.rules.Answer = sumOf(dist)
		base.rules.Insert = func(s *solve.Solver, in workload.Input) {
			for row := range in["edge"].Rows() {
				road.Insert(s, keys[row[0]], keys[row[1]], row[2])
			}
		}
	case "triangles":
		tri := rel.New3("tri", vertex, vertex, vertex)
		rules = rule.Set{rule.When(edge.At(x, y), edge.At(y, z), edge.At(x, z)).Then(tri.At(x, y, z))}
		base.rules.Answer = sizeOf(tri.Len)
	default:
		path := rel.New2("path", vertex, vertex)
		rules = rule.Set{
			rule.When(edge.At(x, y)).Then(path.At(x, y)),
			rule.When(edge.At(x, y), path.At(y, z)).Then(path.At(x, z)),
		}
		base.rules.Answer = sizeOf(path.Len)
	}
	base.name, base.rules.Program = name, solve.MustCompile(rules)
	return base
}
