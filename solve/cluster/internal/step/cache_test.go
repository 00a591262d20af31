package step

import (
	"testing"

	"github.com/fpop/fpop/solve/cluster/internal/batch"
	"github.com/fpop/fpop/solve/cluster/internal/flow"
)

func TestCacheKeepsOnlyWhatFitsAndIsOfUse(t *testing.T) {
	round := func(run string, stratum, number int) flow.Round {
		return flow.Round{Job: flow.Job{Run: run}, Stratum: stratum, Number: number}
	}
	for name, test := range map[string]struct {
		task flow.Task
		hit  bool
		used int64
	}{
		"the next round":           {flow.Task{Round: round("a", 0, 3)}, true, 60},
		"the same round again":     {flow.Task{Round: round("a", 0, 2)}, false, 60},
		"a stalled, earlier round": {flow.Task{Round: round("a", 0, 1)}, false, 90},
		"shard 1 has moved away":   {flow.Task{Round: round("a", 0, 3), Holds: batch.Shards{1}}, true, 30},
		"the next stratum":         {flow.Task{Round: round("a", 1, 3)}, false, 30},
	} {
		w := NewWorker(nil, nil, "queue", 1, 100)
		c := &w.cache
		put := func(run string, shard int) bool { return c.put(shard, &cached{round: round(run, 0, 2), size: 30}) }
		if !put("a", 0) || !put("a", 1) || !put("b", 0) || put("b", 1) {
			t.Fatal("100 bytes should hold three shards of 30, and no more")
		}
		if hit := c.take(test.task) != nil; hit != test.hit || c.used != test.used {
			t.Errorf("%s: hit = %v and %d bytes are left, want %v and %d", name, hit, c.used, test.hit, test.used)
		}
		if w.Sweep(func(id string) bool { return id == "fpop/queue/b" }); c.used != test.used-30 {
			t.Errorf("%s: %d bytes are left once run b has ended, want %d", name, c.used, test.used-30)
		}
	}
}
