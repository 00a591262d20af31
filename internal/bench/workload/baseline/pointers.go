package baseline

import "github.com/fpop/fpop/internal/bench/workload"

// Andersen is the textbook worklist over a growing graph of copies, with a set of bits
// for each variable and only the objects numbered.
func Andersen(in workload.Input) workload.Answer {
	n := max(bound(in["addr"], 0, 1), bound(in["assign"], 0, 1), bound(in["load"], 0, 1), bound(in["store"], 0, 1))
	var objects []int32
	number := filled(n, -1)
	for row := range in["addr"].Rows() {
		if number[row[1]] < 0 {
			number[row[1]], objects = int32(len(objects)), append(objects, row[1])
		}
	}
	pt, seen, fresh := newMatrix(n, len(objects)), newMatrix(n, len(objects)), newBitset(len(objects))
	copies, work := newMatrix(n, n), newWorklist(n)
	flow := func(from, to int32) {
		if pt.row(to).include(pt.row(from)) {
			work.push(to)
		}
	}
	connect := func(from, to int32) {
		if copies.row(from).add(to) {
			flow(from, to)
		}
	}
	for row := range in["addr"].Rows() {
		pt.row(row[0]).add(number[row[1]])
		work.push(row[0])
	}
	for row := range in["assign"].Rows() {
		connect(row[1], row[0])
	}
	loads, stores := adjacency(in["load"], n, 1, 0), adjacency(in["store"], n, 0, 1)
	for v := range work.drain() {
		fresh.takeNew(pt.row(v), seen.row(v))
		for _, p := range loads.of(v) {
			for o := range fresh.all() {
				connect(objects[o], p)
			}
		}
		for _, q := range stores.of(v) {
			for o := range fresh.all() {
				connect(q, objects[o])
			}
		}
		for p := range copies.row(v).all() {
			flow(v, p)
		}
	}
	return workload.Answer{Size: pt.count()}
}

// Aliases is context-free reachability with a worklist of value aliases, which are
// kept in a matrix of bits. Every edge has its reverse, so aliasing is symmetric.
func Aliases(in workload.Input) workload.Answer {
	n := max(bound(in["a"], 0, 1), bound(in["d"], 0, 1), bound(in["f_i"], 0, 1))
	assigned, derefs := adjacency(in["a"], n, 1, 0), adjacency(in["d"], n, 0, 1)
	fields := groupBy(in["f_i"], n, 0, func(row []int32) pair { return pair(row[1:]) })
	value, memory, flowsTo := newMatrix(n, n), map[pair]bool{}, make([][]int32, n)
	var work []pair
	alias := func(x, y int32) {
		if value.row(x).add(y) {
			value.row(y).add(x)
			work = append(work, pair{x, y})
		}
	}
	share := func(u, z int32) {
		if memory[pair{u, z}] {
			return
		}
		memory[pair{u, z}] = true
		alias(u, z)
		for _, y := range assigned.of(u) {
			flowsTo[y] = append(flowsTo[y], z)
			for x := range value.row(y).all() {
				alias(x, z)
			}
		}
	}
	for _, table := range in {
		for row := range table.Rows() {
			alias(row[0], row[0])
		}
	}
	for row := range in["a"].Rows() {
		flowsTo[row[0]] = append(flowsTo[row[0]], row[1])
	}
	for len(work) > 0 {
		u, v := work[len(work)-1][0], work[len(work)-1][1]
		work = work[:len(work)-1]
		for _, z := range flowsTo[v] {
			alias(u, z)
		}
		for _, z := range flowsTo[u] {
			alias(v, z)
		}
		for _, x := range derefs.of(u) {
			for _, y := range derefs.of(v) {
				share(x, y)
				share(y, x)
			}
		}
		for _, x := range fields.of(u) {
			for _, y := range fields.of(v) {
				if x[1] == y[1] {
					alias(x[0], y[0])
				}
			}
		}
	}
	return workload.Answer{Size: value.count(), Check: int64(len(memory))}
}
