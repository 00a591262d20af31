package baseline

import "github.com/fpop/fpop/internal/bench/workload"

type pair [2]int32

// ClosureByMap finds the transitive closure with a worklist over a map of pairs.
func ClosureByMap(in workload.Input) workload.Answer {
	before, path := map[int32][]int32{}, map[pair]struct{}{}
	var work []pair
	add := func(p pair) {
		if _, ok := path[p]; !ok {
			path[p], work = struct{}{}, append(work, p)
		}
	}
	for row := range in["edge"].Rows() {
		before[row[1]] = append(before[row[1]], row[0])
		add(pair(row))
	}
	for len(work) > 0 {
		p := work[len(work)-1]
		work = work[:len(work)-1]
		for _, x := range before[p[0]] {
			add(pair{x, p[1]})
		}
	}
	return workload.Answer{Size: int64(len(path))}
}

// ClosureByMatrix finds the transitive closure by passing rows of bits against the edges.
func ClosureByMatrix(in workload.Input) workload.Answer {
	n := bound(in["edge"], 0, 1)
	before, path, work := adjacency(in["edge"], n, 1, 0), newMatrix(n, n), newWorklist(n)
	for row := range in["edge"].Rows() {
		path.row(row[0]).add(row[1])
		work.push(row[0])
	}
	for y := range work.drain() {
		for _, x := range before.of(y) {
			if path.row(x).include(path.row(y)) {
				work.push(x)
			}
		}
	}
	return workload.Answer{Size: path.count()}
}

// ClosureBySearch finds the transitive closure with a search from each vertex.
func ClosureBySearch(in workload.Input) workload.Answer {
	n := bound(in["edge"], 0, 1)
	next, seenFrom := adjacency(in["edge"], n, 0, 1), filled(n, -1)
	path := groups[int32]{start: make([]int32, n+1)}
	for x := range int32(n) {
		for y, i := x, len(path.items); ; y, i = path.items[i], i+1 {
			for _, z := range next.of(y) {
				if seenFrom[z] != x {
					seenFrom[z], path.items = x, append(path.items, z)
				}
			}
			if i == len(path.items) {
				break
			}
		}
		path.start[x+1] = int32(len(path.items))
	}
	return workload.Answer{Size: int64(len(path.items))}
}

// SameGeneration passes rows of bits from parents to children.
func SameGeneration(in workload.Input) workload.Answer {
	n := bound(in["parent"], 0, 1)
	children, sg, work := adjacency(in["parent"], n, 1, 0), newMatrix(n, n), newWorklist(n)
	for p := range int32(n) {
		for _, x := range children.of(p) {
			for _, y := range children.of(p) {
				if x != y {
					sg.row(x).add(y)
					work.push(x)
				}
			}
		}
	}
	cousins := newBitset(n)
	for a := range work.drain() {
		if len(children.of(a)) == 0 {
			continue
		}
		clear(cousins)
		for b := range sg.row(a).all() {
			for _, y := range children.of(b) {
				cousins.add(y)
			}
		}
		for _, x := range children.of(a) {
			if sg.row(x).include(cousins) {
				work.push(x)
			}
		}
	}
	return workload.Answer{Size: sg.count()}
}

// Triangles marks the successors of each vertex, and looks among their predecessors for marks.
func Triangles(in workload.Input) workload.Answer {
	n := bound(in["edge"], 0, 1)
	next, before := distinct(adjacency(in["edge"], n, 0, 1), n), distinct(adjacency(in["edge"], n, 1, 0), n)
	follows := filled(n, -1)
	middles := groups[int32]{start: make([]int32, 1, len(next.items)+1)} // for each edge
	for a := range int32(n) {
		for _, b := range next.of(a) {
			follows[b] = a
		}
		for _, c := range next.of(a) {
			for _, b := range before.of(c) {
				if follows[b] == a {
					middles.items = append(middles.items, b)
				}
			}
			middles.start = append(middles.start, int32(len(middles.items)))
		}
	}
	return workload.Answer{Size: int64(len(middles.items))}
}

// distinct drops repeated edges, reusing the memory of g.
func distinct(g *groups[int32], n int) *groups[int32] {
	seenFrom, kept := filled(n, -1), &groups[int32]{make([]int32, n+1), g.items[:0]}
	for u := range int32(n) {
		for _, v := range g.of(u) {
			if seenFrom[v] != u {
				seenFrom[v], kept.items = u, append(kept.items, v)
			}
		}
		kept.start[u+1] = int32(len(kept.items))
	}
	return kept
}
