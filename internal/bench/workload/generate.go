package workload

import "math"

// splitMix is SplitMix64, which gives the same inputs in any language.
type splitMix uint64

func (r *splitMix) below(n int) int32 {
	*r += 0x9E3779B97F4A7C15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return int32((z ^ z>>31) % uint64(n))
}

func (r *splitMix) pairs(count, n int) *Table {
	t := &Table{Width: 2}
	for range count {
		t.Add(r.below(n), r.below(n))
	}
	return t
}

func (r *splitMix) tree(n int) *Table {
	t := &Table{Width: 2}
	for v := 1; v < n; v++ {
		t.Add(int32(v), r.below(v))
	}
	return t
}

func round(x float64) int { return int(math.RoundToEven(x)) }

func grid(r *splitMix, scale float64) Input {
	side, edges := int32(round(500*math.Sqrt(scale))), &Table{Width: 3}
	for v := range side * side {
		for i, u := range []int32{v + 1, v + side} {
			if i == 0 && u%side != 0 || i == 1 && u < side*side {
				w := 1 + r.below(1000)
				edges.Add(v, u, w, u, v, w)
			}
		}
	}
	return Input{"edge": edges}
}

func denseGraph(r *splitMix, scale float64) Input {
	n := round(3000 * math.Sqrt(scale))
	return Input{"edge": r.pairs(4*n, n)}
}

func largeTree(r *splitMix, scale float64) Input {
	return Input{"edge": r.tree(round(500_000 * scale))}
}

func family(r *splitMix, scale float64) Input {
	return Input{"parent": r.tree(round(10_000 * math.Sqrt(scale)))}
}

func statements(r *splitMix, scale float64) Input {
	n := round(9487 * math.Sqrt(scale))
	return Input{"addr": r.pairs(n/6, n), "assign": r.pairs(n, n), "load": r.pairs(n/6, n), "store": r.pairs(n/6, n)}
}

func skewedGraph(r *splitMix, scale float64) Input {
	n, edges := round(100_000*scale), &Table{Width: 2}
	skewed := func() int32 { return r.below(1 + int(r.below(1+int(r.below(n))))) }
	for range 10 * n {
		if a, b := skewed(), skewed(); a != b {
			edges.Add(min(a, b), max(a, b))
		}
	}
	return Input{"edge": edges}
}

func grammar(r *splitMix, scale float64) Input {
	const symbols = 12
	concat, token := &Table{Width: 4}, &Table{Width: 4}
	for i := range int32(4 * symbols) {
		concat.Add(i/4, r.below(symbols), r.below(symbols), 1+r.below(20))
	}
	for i := range int32(3 * round(120*math.Cbrt(scale))) {
		token.Add(r.below(symbols), i/3, i/3+1, 1+r.below(20))
	}
	return Input{"concat": concat, "token": token}
}

func flowGraph(r *splitMix, scale float64) Input {
	const variables = 50
	n, flow, assign := int32(round(40_000*scale)), &Table{Width: 2}, &Table{Width: 3}
	for p := range n - 1 {
		flow.Add(p, p+1)
	}
	for p := int32(0); p < n; p += 7 {
		flow.Add(p, min(n-1, max(0, p+r.below(41)-20)))
	}
	for x := range int32(variables) {
		assign.Add(0, x, 0)
	}
	for p := int32(1); p < n; p++ {
		assign.Add(p, r.below(variables), r.below(3))
	}
	return Input{"flow": flow, "assign": assign}
}

func automaton(r *splitMix, scale float64) Input {
	const copies, letters = 4, 2
	classes := round(50_000 * scale)
	step, accepting := r.pairs(classes, classes), make([]bool, classes)
	for i := range accepting {
		accepting[i] = r.below(2) == 1
	}
	edge, accepts := &Table{Width: 3}, &Table{Width: 1}
	for s := range classes * copies {
		for c := range int32(letters) {
			edge.Add(c, int32(s), step.Row(s % classes)[c]+int32(classes)*r.below(copies))
		}
		if accepting[s%classes] {
			accepts.Add(int32(s))
		}
	}
	return Input{"edge": edge, "accepts": accepts}
}
