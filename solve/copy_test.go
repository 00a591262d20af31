package solve_test

import (
	"slices"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestCloneIsIndependent(t *testing.T) {
	edges := kit.Grid(6, 1, 9)
	kit.EveryWay(t, rule.Set{kit.Relax}, func(t *testing.T, s *solve.Solver) {
		kit.InsertTriples(s, kit.Edge, edges)
		kit.Dist.Insert(s, 0, 0)
		nat.Insert(s, 1) // in no rule
		kit.Solve(t, s)
		clone := s.Clone()
		kit.Equal(t, "firings of a solved clone", kit.Work(t, clone), 0)

		kit.Edge.Insert(s, 0, 100, 1)
		kit.Edge.Insert(clone, 0, 200, 1)
		kit.Edge.Retract(clone, edges[0][0], edges[0][1], edges[0][2])
		nat.Insert(clone, 2)
		kit.Solve(t, clone)
		kit.Solve(t, s)
		kit.WantDistances(t, s, slices.Concat(edges, [][3]int{{0, 100, 1}}))
		kit.WantDistances(t, clone, slices.Concat(edges[1:], [][3]int{{0, 200, 1}}))
		kit.Want(t, nat.All(s), "1")
		kit.Want(t, nat.All(clone), "1; 2")
	})
}

func TestCloneKeepsUnsolvedEditsAndOptions(t *testing.T) {
	s := kit.Paths(paths, [][3]int{{0, 1, 1}, {1, 2, 1}}, solve.MaxUpdates(5), solve.Explain())
	kit.Solve(t, s)
	kit.Edge.Retract(s, 1, 2, 1)
	kit.Edge.Insert(s, 1, 3, 1)
	clone := s.Clone()
	kit.Solve(t, clone)
	kit.WantPairs(t, kit.Dist.Added(clone), "3 2")
	kit.WantPairs(t, kit.Dist.Removed(clone), "2 2")
	kit.Equal(t, "rule", why(t, clone, kit.Dist.At(one, kit.Any)).Rule(), "relax")
	kit.Edge.Insert(clone, 1, 0, -2)
	kit.WantError(t, clone.Solve(t.Context()), solve.ErrLimit)
}

func merge(t *testing.T, into *solve.Solver, others ...*solve.Solver) *solve.Solver {
	t.Helper()
	for _, other := range others {
		if err := into.Merge(other); err != nil {
			t.Fatal(err)
		}
	}
	kit.Solve(t, into)
	return into
}

func TestReplicasConvergeInAnyOrder(t *testing.T) {
	edges := kit.Grid(6, 1, 9)
	var replicas []*solve.Solver
	for part := range slices.Chunk(edges, len(edges)/3) {
		replicas = append(replicas, merge(t, kit.Paths(paths, part)))
	}
	for _, r := range permutations(replicas) {
		kit.WantDistances(t, merge(t, r[0].Clone(), r[1], r[2]), edges)
		s := merge(t, r[0].Clone(), merge(t, r[1].Clone(), r[2]))
		kit.WantDistances(t, merge(t, s, s, r[1]), edges)
		kit.WantPairs(t, kit.Dist.Added(s), "")
	}
}

func TestMergeCopiesWhatWasInsertedNotWhatWasDerived(t *testing.T) {
	other := merge(t, kit.Paths(paths, [][3]int{{0, 1, 1}, {1, 2, 1}, {0, 3, 1}}))
	kit.Edge.Retract(other, 0, 3, 1)
	kit.Dist.Insert(other, 1, 50)
	nat.Insert(other, 7)

	s := merge(t, paths.New(), other)
	kit.WantPairs(t, kit.Dist.All(s), "0 0; 1 1; 2 2")
	kit.Want(t, nat.All(s), "7")
	kit.Edge.Retract(s, 0, 1, 1)
	kit.Solve(t, s)
	kit.WantPairs(t, kit.Dist.All(s), "0 0; 1 50; 2 51")
}

func TestMergeRefusesAnotherProgram(t *testing.T) {
	kit.WantError(t, paths.New().Merge(routes.New()), solve.ErrInvalid, "another program")
	kit.WantError(t, paths.New().Merge(nil), solve.ErrInvalid)
}

func TestCloneAndMergeCarryEveryKindOfRelation(t *testing.T) {
	same, apart, on := rel.NewEquivalence[int]("same"), rel.NewPartition("apart", nat), rel.New0("on")
	front := rel.New2("front", lattice.OrderOnly(kit.Least), lattice.OrderOnly(kit.Least))
	p := solve.MustCompile(rule.Set{
		rule.When(on.At(), front.At(x, y)).Then(same.At(x, y)),
		rule.When(nat.At(x), same.At(x, one), nat.At(y), rule.Not(same.At(y, one))).Then(apart.At(x, y)),
	})
	original := p.New()
	kit.Insert(original, nat, 1, 2, 3, 4)
	kit.InsertPairs(original, front, [][2]int{{1, 2}, {1, 3}})
	same.Insert(original, 3, 4)
	on.Insert(original)
	kit.Solve(t, original)
	for _, s := range []*solve.Solver{original.Clone(), merge(t, p.New(), original), original} {
		kit.WantBlocks(t, apart.Blocks(s), "[1 2]; [3 4]")
		front.Retract(s, 1, 2)
		kit.Solve(t, s)
		kit.WantBlocks(t, same.Blocks(s), "[1 3 4]")
		kit.WantBlocks(t, apart.Blocks(s), "[1 3 4]; [2]")
	}
}
