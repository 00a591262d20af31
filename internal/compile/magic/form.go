// Package magic rewrites a stratum so that it derives only the facts with given keys: by magic
// sets, or by factoring where a recursion only passes its answers back.
//
// A [Form] covers one stratum and one pattern. What it needs of an earlier stratum it asks of that
// one's form, and it reads the answers as a finished relation. So negations, aggregates and final
// lattice values keep their strata, and every goal shares what any other has asked.
package magic

import (
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/value/kernel"
)

// Pattern is a relation of the original program, and the key columns that a goal gives.
type Pattern struct {
	Relation int
	Bound    store.Mask
}

// Role is what a relation of a form holds.
type Role uint8

// The roles. A form reads the first four from elsewhere.
const (
	Whole    Role = iota // the original relation, finished
	Inserted             // what was inserted into it
	Answered             // the answers of the pattern's form
	Asked                // the seeds of the pattern's form
	Facts                // some facts of the original relation
	Control              // keys that are wanted
	Context              // a seed, then keys of the pattern whose answers are the seed's too
)

// Part says what a relation of a form stands for.
type Part struct {
	Role Role
	Pattern
}

// Form is a program whose one input of its own is the seeds: the keys of goals.
type Form struct {
	*lower.Program
	Pattern
	Parts          []Part // by relation
	Seeds, Answers int
	Asks           []Ask
	// Kinds has the rules that do not simply stand for one of the original.
	Kinds map[*lower.Rule]Kind
	// Add and Sub are set if contexts carry a sum, which is added to each answer.
	Add, Sub kernel.Func
	// Speculative says that it does arithmetic that the original might not, and may fail with [ErrGain].
	Speculative bool
}

// Ask has the keys that appear in one relation inserted into another, which is Asked or the
// form's own. Unless it is -1, those that a third has by the time all else is done are left out.
type Ask struct{ From, To, Unless int }

// Kind is how a rule's instances relate to derivations in the original program.
type Kind uint8

// The kinds, which may be combined.
const (
	// Copy concludes its last premise again.
	Copy Kind = 1 << iota
	// Exit concludes a seed's answer from a context and an instance of the original rule.
	Exit
	// Chain makes an answer a context. It stands for a transitive rule, whose first premise that
	// answer is, or if Reversed, whose second.
	Chain
	Reversed
)

// Policy is what a solver knows that bears on a form.
type Policy struct {
	// Whole reports whether an earlier relation is to be read whole.
	Whole func(relation int) bool
	// Cautious rules out a speculative form.
	Cautious bool
}
