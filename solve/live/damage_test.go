package live_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
	"github.com/fpop/fpop/solve/live"
)

var flips = flag.Int("flips", 400, "how many damaged files to open")

func TestDamageGivesAnErrorOrTheRightFacts(t *testing.T) {
	note := rel.New1("note", lattice.Discrete[string]())
	// The file has branches, a value of several pages, free pages, and an earlier state to fall back to.
	path := written(t, reach, chain(600), func(s *solve.Solver) {
		note.Insert(s, strings.Repeat("long", 2000))
		for i := 300; i < 500; i++ {
			link.Retract(s, i, i+1)
		}
	}, func(s *solve.Solver) { note.Insert(s, "last") })
	everything := func(s *solve.Solver) string { return state(s) + fmt.Sprint(slices.Sorted(note.All(s))) }
	sound, db := contents(t, path), open(t, path, reach)
	want := read(t, db, everything)
	must(t, db.Close())

	refused, opened := 0, 0
	try := func(what string, data []byte) {
		must(t, errors.Join(os.Remove(path), os.WriteFile(path, data, 0o600)))
		db, err := live.Open(t.Context(), path, reach)
		if err != nil {
			if refused++; !errors.Is(err, live.ErrDamaged) && !errors.Is(err, solve.ErrInvalid) || !bytes.Equal(contents(t, path), data) {
				t.Fatalf("%s: the error is unclear, or the file has changed: %v", what, err)
			}
			return
		}
		kit.Equal(t, what, read(t, db, everything) == want, true)
		if opened++; opened%16 == 0 {
			// What opens must also be safe to write to.
			update(t, db, chain(600))
			must(t, db.Close())
			db, err = live.Open(t.Context(), path, reach)
			must(t, err)
			view(t, db, func(s *solve.Solver) { kit.Equal(t, what, reached.Len(s), 601) })
		}
		must(t, db.Close())
	}
	pageSize, random := os.Getpagesize(), rand.New(rand.NewPCG(1, 2))
	used := len(bytes.TrimRight(sound, "\x00"))
	for size := 0; size < len(sound); size += 1 + random.IntN(pageSize/2) {
		try(fmt.Sprint("cut at ", size), sound[:size])
	}
	for at := 0; at < used; at += pageSize {
		data := bytes.Clone(sound)
		clear(data[at:][:pageSize])
		try(fmt.Sprint("page zeroed at ", at), data)
	}
	for i := range *flips {
		at, data := random.IntN(used), bytes.Clone(sound)
		if i%4 > 0 {
			at = at/pageSize*pageSize + random.IntN(32<<(i%4)) // where the lengths and links are
		}
		data[at] ^= 1 << random.IntN(8)
		try(fmt.Sprintf("byte %d as %#x", at, data[at]), data)
	}
	if t.Logf("%d refused, %d opened", refused, opened); refused < *flips/10 || opened < *flips/10 {
		t.Error("the damage was one-sided")
	}
}
