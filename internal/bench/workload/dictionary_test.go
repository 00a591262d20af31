package workload_test

import (
	"runtime"
	"testing"

	"github.com/fpop/fpop/internal/bench/workload"
)

func TestSmallRelationsDoNotPayForALargeDictionary(t *testing.T) {
	const keys = 100_000
	live := func(p problem) float64 {
		before := liveHeap()
		s := p.solved(t, 1)
		defer runtime.KeepAlive([]any{p, s})
		return liveHeap() - before
	}
	alone := live(problem{"keys alone", reachable, workload.Input{"edge": ring(1, keys)}, workload.Answer{Size: 1}})
	with, without := live(manyRules("with keys", keys, false).problem), live(manyRules("without", 0, false).problem)
	// A bit for each key in each of the relations would come to 37 bytes.
	if extra := (with - without - alone) / keys; extra > 30 {
		t.Errorf("the rules and their small relations keep %.0f bytes for each unrelated key", extra)
	}
}
