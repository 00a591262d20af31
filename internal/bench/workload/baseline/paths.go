package baseline

import (
	"container/heap"
	"math"

	"github.com/fpop/fpop/internal/bench/workload"
)

const unreached = math.MaxInt32

type arc struct{ to, length int32 }

// arcHeap is a queue of vertices by distance for container/heap.
type arcHeap []arc

func (h arcHeap) Len() int           { return len(h) }
func (h arcHeap) Less(i, j int) bool { return h[i].length < h[j].length }
func (h arcHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *arcHeap) Push(x any)        { *h = append(*h, x.(arc)) }

func (h *arcHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// DijkstraOnMaps finds the distances from vertex 0 with Go maps and container/heap,
// which would serve for any type of vertex.
func DijkstraOnMaps(in workload.Input) (sum workload.Answer) {
	arcs := map[int32][]arc{}
	for row := range in["edge"].Rows() {
		arcs[row[0]] = append(arcs[row[0]], arc{row[1], row[2]})
	}
	dist, queue := map[int32]int32{0: 0}, &arcHeap{{}}
	for queue.Len() > 0 {
		at := heap.Pop(queue).(arc)
		if at.length > dist[at.to] {
			continue
		}
		sum.Size++
		sum.Check += int64(at.length)
		for _, a := range arcs[at.to] {
			if old, ok := dist[a.to]; !ok || at.length+a.length < old {
				dist[a.to] = at.length + a.length
				heap.Push(queue, arc{a.to, at.length + a.length})
			}
		}
	}
	return sum
}

// Network is a weighted graph in flat arrays, so that a search can be timed without loading.
type Network struct {
	vertices int
	arcs     *groups[arc]
}

// NewNetwork loads edge(from, to, weight).
func NewNetwork(in workload.Input) Network {
	n := bound(in["edge"], 0, 1)
	return Network{n, groupBy(in["edge"], n, 0, func(row []int32) arc { return arc{row[1], row[2]} })}
}

// Dijkstra loads a [Network] and searches it with [Network.PackedHeap].
func Dijkstra(in workload.Input) workload.Answer { return NewNetwork(in).PackedHeap() }

// ContainerHeap finds the distances from vertex 0 with container/heap.
func (g Network) ContainerHeap() (sum workload.Answer) {
	dist, queue := filled(g.vertices, unreached), &arcHeap{{}}
	dist[0] = 0
	for queue.Len() > 0 {
		at := heap.Pop(queue).(arc)
		if at.length > dist[at.to] {
			continue
		}
		sum.Size++
		sum.Check += int64(at.length)
		for _, a := range g.arcs.of(at.to) {
			if d := at.length + a.length; d < dist[a.to] {
				dist[a.to] = d
				heap.Push(queue, arc{a.to, d})
			}
		}
	}
	return sum
}

// PackedHeap finds the distances from vertex 0 with an inlined binary heap, whose
// entries are a distance and a vertex in one word.
func (g Network) PackedHeap() (sum workload.Answer) {
	dist, queue := filled(g.vertices, unreached), make([]uint64, 1, 1024)
	dist[0] = 0
	for len(queue) > 0 {
		// The hole at the root sinks to a leaf without a branch to mispredict, and
		// the last entry rises from there.
		top, n, hole := queue[0], len(queue)-1, 0
		for child := 1; child < n; child = 2*hole + 1 {
			child += int((queue[child+1] - queue[child]) >> 63)
			queue[hole], hole = queue[child], child
		}
		rise(queue, hole, queue[n])
		queue = queue[:n]

		u, length := int32(top), int32(top>>32)
		if length > dist[u] {
			continue
		}
		sum.Size++
		sum.Check += int64(length)
		for _, a := range g.arcs.of(u) {
			if d := length + a.length; d < dist[a.to] {
				dist[a.to] = d
				queue = append(queue, 0)
				rise(queue, len(queue)-1, uint64(d)<<32|uint64(a.to))
			}
		}
	}
	return sum
}

func rise(queue []uint64, hole int, entry uint64) {
	for hole > 0 && entry < queue[(hole-1)>>1] {
		queue[hole], hole = queue[(hole-1)>>1], (hole-1)>>1
	}
	queue[hole] = entry
}

// Hops is a breadth-first search from vertex 0.
func Hops(in workload.Input) (sum workload.Answer) {
	n := bound(in["edge"], 0, 1)
	next, hops, queue := adjacency(in["edge"], n, 0, 1), filled(n, unreached), make([]int32, 1, n)
	hops[0] = 0
	for i := 0; i < len(queue); i++ {
		u := queue[i]
		sum.Size++
		sum.Check += int64(hops[u])
		for _, v := range next.of(u) {
			if hops[v] == unreached {
				hops[v], queue = hops[u]+1, append(queue, v)
			}
		}
	}
	return sum
}
