package solvetest

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/api/hide"
	"github.com/fpop/fpop/order"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

// A way is one choice of all that must not change a result.
type way struct {
	rules      rule.Set
	directives []order.Directive
	workers    int
	// A call of Solve follows each batch.
	batches [][]*fact
}

func randomWay(random *rand.Rand, rules rule.Set, given []order.Directive, facts []*fact) way {
	const mostWorkers = 4
	w := way{rules: slices.Clone(rules), workers: 1 + random.IntN(mostWorkers), batches: randomBatches(random, facts)}
	random.Shuffle(len(rules), func(i, j int) { w.rules[i], w.rules[j] = w.rules[j], w.rules[i] })
	w.directives = oneOf(random, given, nil, randomDirectives(random, w.rules))
	return w
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomDirectives puts a rule only before the next, so no two directives contradict.
func randomDirectives(random *rand.Rand, rules rule.Set) (directives []order.Directive) {
	var previous *rule.Rule
	for i, r := range rules {
		if slices.Contains(rules[:i], r) {
			continue
		}
		if queue := oneOf(random, nil, order.FIFO, order.LIFO); queue != nil {
			directives = append(directives, queue(r))
		}
		if previous != nil && oneOf(random, false, true) {
			directives = append(directives, order.Before(previous, r))
		}
		previous = r
	}
	return directives
}

// randomBatches places each fact by its own text, so that the others keep their order
// when rapid drops one to shrink a case.
func randomBatches(random *rand.Rand, facts []*fact) [][]*fact {
	salt, places := random.Uint64(), map[*fact]uint64{}
	for _, f := range facts {
		places[f] = rand.NewPCG(salt, uint64(crc32.ChecksumIEEE([]byte(f.String())))).Uint64()
	}
	batches := make([][]*fact, oneOf(random, 1, 2, 4, 32))
	for _, f := range slices.SortedStableFunc(slices.Values(facts), func(a, b *fact) int { return cmp.Compare(places[a], places[b]) }) {
		at := places[f] % uint64(len(batches))
		batches[at] = append(batches[at], f)
	}
	if len(facts) == 0 {
		return batches[:1]
	}
	return slices.DeleteFunc(batches, func(batch []*fact) bool { return batch == nil })
}

// solve returns the error of the last Solve alone: some of the facts may well fail
// where all of them do not, as half of an automaton does.
func (w way) solve(ctx context.Context) (*solve.Solver, error) {
	program, err := solve.Compile(w.rules, w.directives...)
	if err != nil {
		return nil, err
	}
	s := newSolver(program, w.workers)
	for _, batch := range w.batches {
		for _, f := range batch {
			hide.Open(s).Insert(f)
		}
		err = s.Solve(ctx)
	}
	return s, err
}

func (w way) String() string {
	names := make([]string, len(w.rules))
	for i, r := range w.rules {
		names[i] = r.Name()
	}
	var text strings.Builder
	fmt.Fprintf(&text, "the first time had all facts at once; the second had rules %v, directives %v, Workers(%d), and these steps:\n", names, w.directives, w.workers)
	for _, batch := range w.batches {
		text.WriteString(list(batch) + "\tSolve\n")
	}
	return text.String()
}
