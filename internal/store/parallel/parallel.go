// Package parallel runs independent tasks on a few goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Do calls run for each task below tasks, on at most the given number of goroutines, which it
// numbers from zero. Number zero is the caller's. The others have ended when Do returns, or
// when it passes on a task's panic.
func Do(goroutines, tasks int, run func(goroutine, task int)) {
	if goroutines = min(goroutines, tasks); goroutines <= 1 {
		for task := range tasks {
			run(0, task)
		}
		return
	}
	var next atomic.Int64
	causes := make([]any, goroutines)
	work := func(goroutine int) {
		defer func() { causes[goroutine] = recover() }()
		for task := int(next.Add(1)); task <= tasks; task = int(next.Add(1)) {
			run(goroutine, task-1)
		}
	}
	var others sync.WaitGroup
	for goroutine := 1; goroutine < goroutines; goroutine++ {
		others.Go(func() { work(goroutine) })
	}
	work(0)
	others.Wait()
	for _, cause := range causes {
		if cause != nil {
			panic(cause)
		}
	}
}
