package baseline

import (
	"container/heap"

	"github.com/fpop/fpop/internal/bench/workload"
)

type label struct{ vertex, time, distance int32 }

// labelHeap is a queue by time and then distance for container/heap.
type labelHeap []label

func (h labelHeap) Len() int      { return len(h) }
func (h labelHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *labelHeap) Push(x any)   { *h = append(*h, x.(label)) }

func (h labelHeap) Less(i, j int) bool {
	return h[i].time < h[j].time || h[i].time == h[j].time && h[i].distance < h[j].distance
}

func (h *labelHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// Pareto settles labels in order of time, so a label is dominated exactly if its
// vertex has already been reached by as short a distance.
func Pareto(in workload.Input) workload.Answer {
	n := max(bound(in["edge"], 0, 1), bound(in["origin"], 0))
	arcs := groupBy(in["edge"], n, 0, func(row []int32) label { return label{row[1], row[2], row[3]} })
	shortest, queue := filled(n, unreached), &labelHeap{}
	for _, v := range in["origin"].Cells {
		heap.Push(queue, label{vertex: v})
	}
	var best []label
	for queue.Len() > 0 {
		at := heap.Pop(queue).(label)
		if at.distance >= shortest[at.vertex] {
			continue
		}
		shortest[at.vertex], best = at.distance, append(best, at)
		for _, a := range arcs.of(at.vertex) {
			if d := at.distance + a.distance; d < shortest[a.vertex] {
				heap.Push(queue, label{a.vertex, at.time + a.time, d})
			}
		}
	}
	return workload.Answer{Size: int64(len(best))}
}
