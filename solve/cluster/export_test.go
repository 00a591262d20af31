package cluster

import "github.com/fpop/fpop/solve/cluster/internal/step"

// NewWorker returns what Work would register, for the SDK's test environment.
func (c *Cluster) NewWorker() *step.Worker { return c.newWorker() }
