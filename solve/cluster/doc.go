// Package cluster solves a program on many machines, for facts that outgrow one. Temporal schedules
// the work and retries it, and a bucket holds the facts.
//
// Every process makes a [Cluster] of the same program. Workers then call [Cluster.Work], and a
// driver fills a [Run], solves it and reads the results:
//
//	c, err := cluster.New(temporal, "routes", bucket, routes)
//
//	err = c.Work(ctx) // on each worker
//
//	run := c.Run("europe") // on the driver
//	err = run.Load(ctx, "norway", func(s *solve.Solver) error {
//		edge.Insert(s, "Oslo", "Bergen", 463)
//		distTo.Insert(s, "Oslo", 0)
//		return nil
//	})
//	err = run.Solve(ctx)
//	err = run.Read(ctx, distTo.At(rule.Any[City](), rule.Any[Km]()), func(s *solve.Solver) error {
//		for city, km := range distTo.All(s) {
//			fmt.Println(city, km)
//		}
//		return nil
//	})
//
// The results are those of a local solver. Workers may be killed, stalled or added at any time, and a
// driver that is started again can repeat the same calls, which skip what is done.
//
// A value can be sent if package live could store it. The package is a module of its own, and must
// be at the same version as the module of package solve.
package cluster
