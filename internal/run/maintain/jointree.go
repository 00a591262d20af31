package maintain

import (
	"math/bits"
	"slices"

	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
)

// joinTrees keeps the join of each group under any lattice. A group is a binary tree in an array,
// each node with one value and the join of its subtree, so a change joins along one path.
type joinTrees struct {
	order poset.Order
	like  vec.Vec
	// instances has the number of the instance of each value that is being added or removed.
	instances *[]uint32
	nodes     []uint32 // by instance
	trees     []joinTree
	joined    vec.Vec
}

type joinTree struct {
	values, joins vec.Vec
	instances     []uint32 // by node
	// stale lists nodes whose joins, and so those above them, are out of date.
	stale []uint32
}

func (j *joinTrees) Add(groups []uint32, values vec.Vec) {
	for i, g := range groups {
		j.trees = vec.Resize(j.trees, max(len(j.trees), int(g)+1))
		t, instance := &j.trees[g], (*j.instances)[i]
		if t.values == nil {
			t.values, t.joins = j.like.New(), j.like.New()
		}
		node := uint32(len(t.instances))
		j.nodes = vec.Resize(j.nodes, max(len(j.nodes), int(instance)+1))
		j.nodes[instance], t.instances, t.stale = node, append(t.instances, instance), append(t.stale, node)
		t.values.Put(node, values, uint32(i))
	}
}

// Remove moves the last node into the place of each that leaves.
func (j *joinTrees) Remove(groups []uint32, _ vec.Vec) {
	for i, g := range groups {
		t, node := &j.trees[g], j.nodes[(*j.instances)[i]]
		last := uint32(len(t.instances) - 1)
		t.values.Put(node, t.values, last)
		t.instances[node], j.nodes[t.instances[last]] = t.instances[last], node
		t.instances, t.stale = t.instances[:last], append(t.stale, node, last)
	}
}

func (j *joinTrees) Result(group uint32, out vec.Vec) bool {
	t := &j.trees[group]
	n := uint32(len(t.instances))
	if len(t.stale)*bits.Len32(n) > int(n) {
		for node := n; node > 0; node-- {
			j.join(t, node-1)
		}
		t.stale = nil
	}
	// A node's children have greater numbers, so the greatest stale one never waits for another.
	for slices.Sort(t.stale); len(t.stale) > 0; {
		last := len(t.stale) - 1
		node := t.stale[last]
		if t.stale = t.stale[:last]; last > 0 && t.stale[last-1] == node {
			continue
		}
		if node < n {
			j.join(t, node)
		}
		if node > 0 {
			at, _ := slices.BinarySearch(t.stale, (node-1)/2)
			t.stale = slices.Insert(t.stale, at, (node-1)/2)
		}
	}
	out.Put(0, t.joins, 0)
	return true
}

func (j *joinTrees) join(t *joinTree, node uint32) {
	if j.joined == nil {
		j.joined = j.like.New()
	}
	t.joins.Put(node, t.values, node)
	for child := 2*node + 1; child <= 2*node+2 && int(child) < len(t.instances); child++ {
		j.order.Join(j.joined, t.joins, child, t.joins, node, false)
		t.joins.Put(node, j.joined, 0)
	}
}

func (j *joinTrees) Clear(group uint32) { j.trees[group] = joinTree{} }

func (j *joinTrees) Bytes() int {
	const treeBytes = 128
	values := 0
	for i := range j.trees {
		values += cap(j.trees[i].instances)
	}
	return 4*cap(j.nodes) + treeBytes*cap(j.trees) + values*(4+2*j.like.Size())
}
