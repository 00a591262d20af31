// Package flow is the workflow: it takes the strata in turn, runs their shards in rounds, and says
// which worker has which shard. It must do the same on every replay, so it sees no rule, bucket or clock
// but through Temporal.
//
// In each round a shard reads what was sent to it in the round before. Round 0 only moves the inputs that
// are not where the stratum needs them. The last round writes the results, so a pivot has just that one.
//
// Every attempt at a step writes blobs of its own. The history takes one attempt's reply, and [Commit]
// lists those in the bucket, so no payload grows with the facts, and no other attempt is ever read.
package flow

import (
	"time"

	"github.com/fpop/fpop/solve/cluster/internal/batch"
)

// The names under which things are registered.
const (
	// Workflow is [Solve].
	Workflow = "fpop.Solve"
	// Query gives its [Stats].
	Query = "stats"
	// Step is the activity that takes a [Task] and gives a [Reply].
	Step = "fpop.Step"
	// RollCall is the activity that takes nothing and gives the [Worker] that ran it.
	RollCall = "fpop.RollCall"
	// Prepare is the local activity that takes a [Round] and gives a [Stratum].
	Prepare = "fpop.Prepare"
	// Commit is the local activity that takes a [Round] and its replies.
	Commit = "fpop.Commit"
	// Conclude is the local activity that takes the [Job] and its final [Stats].
	Conclude = "fpop.Conclude"
)

// MaxShards keeps a round within the 2,000 activities that a workflow may have pending. It also keeps
// it to a quarter of the 51,200 events of a history, as a step is scheduled at most twice, for 6 events each.
const MaxShards = 1024

// Job is what a driver asks for.
type Job struct {
	// Run names the run, Execution this call of Solve, and Rules the program.
	Run, Execution, Rules string
	Shards                int
	Broadcast             int64
	Timeout               time.Duration
	// A budget is negative for none.
	MaxUpdates, MaxFacts int64
	WidenAfter           int
}

// Phase is what the steps of a round do.
type Phase int

// The phases.
const (
	Move    Phase = iota // send inputs to the shards that need them
	Advance              // solve, and send what other shards need
	Finish               // solve, and write the results
)

// Round is a round of a stratum.
type Round struct {
	Job
	Stratum, Number int
	Phase           Phase
}

// Task is a shard's part in a round.
type Task struct {
	Round
	Shard int
	// Previous is the last round in which it was advanced, or 0.
	Previous int
	// Updates is how many more the budget allows, and Facts how many the shard may hold.
	Updates, Facts int64
	// Holds is the shards that the worker is to keep, if the task is for that worker alone.
	Holds batch.Shards
}

// Reply is the outcome of a task.
type Reply struct {
	Worker Worker
	// Size is the memory of the shard, and Kept says that the worker still has it.
	Size          int64
	Kept, Rebuilt bool
	// Updates is those of this step, and Facts all that the shard holds of the stratum's relations.
	Updates, Facts int64
	// Output is what it sent. In the last round only its Key, where the results are listed, and its Bytes are set.
	Output batch.Output
}

// Heartbeat is what a step has added so far.
type Heartbeat struct{ Updates, Facts int64 }

// Worker is a process that runs steps.
type Worker struct {
	// Queue is the task queue that it alone polls.
	Queue string
	Slots int
}

// Stratum is what the workflow needs to know of one.
type Stratum struct {
	// Relations names what it concludes, and Rule one of its rules.
	Relations, Rule string
	// Solved says that an earlier execution has finished it, with so many Facts.
	Solved bool
	Facts  int64
	Shards int
	// Sends says that its shards may send each other facts, and Exchange that they may do so more than once.
	Sends, Exchange bool
	// Movers is the shards that hold inputs which have to be placed anew.
	Movers batch.Shards
}

// Stats is how far an execution has got. Package cluster describes the fields.
type Stats struct {
	Rule                        string
	Finished, Strata            int
	Rounds, Steps, Rebuilds     int
	Facts, Updates, Sent, Bytes int64
}
