package manual_test

import (
	"fmt"
	"time"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

func Example_timeAsAKey() {
	raw, normal := rel.New1("raw", lattice.Discrete[time.Time]()), rel.New1("normal", lattice.Discrete[time.Time]())
	s, now := solve.MustCompile(nil).New(), time.Now()
	for _, instant := range []time.Time{now, now.Round(0), now.In(time.FixedZone("east", 3600))} {
		raw.Insert(s, instant)
		normal.Insert(s, instant.UTC())
	}
	fmt.Println(raw.Len(s), normal.Len(s))
	// Output: 3 1
}
