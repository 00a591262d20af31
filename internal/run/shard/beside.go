package shard

import (
	"sync"
	"sync/atomic"

	"github.com/fpop/fpop/internal/run/exec"
	"github.com/fpop/fpop/internal/run/fixpoint"
)

// Beside calls work on this goroutine, while the solver's other workers take tasks in turn, each
// with a fork of its environment. The tasks are stopped once work has ended. One that fails is
// simply left, since it will fail again when its turn comes. Minting says that any of them may
// add to a dictionary.
func Beside(main *fixpoint.Env, minting bool, tasks []func(*fixpoint.Env), work func()) {
	var (
		helpers sync.WaitGroup
		floor   floor
		halted  atomic.Bool
		next    atomic.Int32
	)
	sharing := floor.sharing(minting)
	forks := make([]*fixpoint.Env, min(main.Workers-1, len(tasks)))
	for k := range forks {
		helpers.Go(func() {
			env := main.Fork()
			forks[k], env.Sharing, env.Context = env, sharing, halting{main.Context, &halted}
			floor.enter()
			defer floor.leave()
			defer func() { _ = recover() }()
			for i := int(next.Add(1)) - 1; i < len(tasks) && !halted.Load(); i = int(next.Add(1)) - 1 {
				tasks[i](env)
			}
		})
	}
	main.Sharing = sharing
	floor.enter()
	defer func() {
		halted.Store(true)
		floor.leave()
		helpers.Wait()
		main.Sharing = exec.Sharing{}
		same := make([]int, len(main.Updated))
		for n := range same {
			same[n] = n
		}
		for _, env := range forks {
			main.Charge(env, same, 1)
			main.Worker().Work += env.Work()
		}
	}()
	work()
}
