//go:build linux || darwin

package live_test

import (
	"bufio"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/solve"
)

var kills = flag.Int("kills", 20, "how many times to kill the writing process")

// childFile is set in a process that a test has started to run its other half.
const childFile = "FPOP_LIVE_CHILD_FILE"

func child(t *testing.T, path string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childFile+"="+path)
	return cmd
}

// After commit n, counter is n and entries has the rows of the last few commits.
var (
	counter = kit.Unary("counter")
	entries = rel.New3("entries", kit.Int, kit.Int, lattice.Discrete[string]())
)

const window = 5

func rowsOf(commit int, each func(commit, row int, text string)) {
	for row := 0; commit > 0 && row <= commit*7919%150; row++ {
		each(commit, row, strings.Repeat("x", commit*row%400))
	}
}

func nextCommit(s *solve.Solver) (n int) {
	n, _ = counter.Get(s)
	counter.Retract(s, n)
	counter.Insert(s, n+1)
	rowsOf(n+1, func(commit, row int, text string) { entries.Insert(s, commit, row, text) })
	rowsOf(n+1-window, func(commit, row int, text string) { entries.Retract(s, commit, row, text) })
	return n + 1
}

// wholeCommits returns the number of the last, having checked that there is all of it and nothing else.
func wholeCommits(t *testing.T, s *solve.Solver) (n int) {
	n, _ = counter.Get(s)
	rows := 0
	for commit := n; commit > n-window; commit-- {
		rowsOf(commit, func(commit, row int, text string) {
			if rows++; !entries.Has(s, commit, row, text) {
				t.Errorf("after commit %d, row %d of commit %d is missing", n, row, commit)
			}
		})
	}
	kit.Equal(t, "rows", entries.Len(s), rows)
	kit.Equal(t, "counters", counter.Len(s), min(n, 1))
	return n
}

func TestKilledWritersLoseNothing(t *testing.T) {
	if path := os.Getenv(childFile); path != "" {
		fmt.Println(0)
		for db, n := open(t, path, reach), 0; ; fmt.Println(n) {
			update(t, db, func(s *solve.Solver) { n = nextCommit(s) })
		}
	}
	path, stored, commits, unacknowledged := "", 0, 0, 0
	for kill := range *kills {
		if kill%10 == 0 {
			path, stored = newPath(t), 0
		}
		cmd := child(t, path)
		out, err := cmd.StdoutPipe()
		must(t, err)
		must(t, cmd.Start())
		lines, acknowledged := bufio.NewScanner(out), stored
		// The kill comes while it makes or opens the file, or some commits later.
		for i, last, began := 0, kill%5, time.Now(); lines.Scan(); i++ {
			var n int
			if _, err := fmt.Sscan(lines.Text(), &n); err != nil {
				t.Fatalf("the writer said: %s", lines.Text())
			}
			if acknowledged = max(acknowledged, n); i == last {
				time.Sleep(rand.N(2 * time.Since(began) / time.Duration(i+1)))
				must(t, cmd.Process.Kill())
			}
		}
		_ = cmd.Wait()
		db := open(t, path, reach)
		commits -= stored
		view(t, db, func(s *solve.Solver) { stored = wholeCommits(t, s) })
		if must(t, db.Close()); stored != acknowledged && stored != acknowledged+1 {
			t.Fatalf("commit %d was acknowledged, and the file is at %d", acknowledged, stored)
		}
		commits, unacknowledged = commits+stored, unacknowledged+stored-acknowledged
	}
	t.Logf("%d kills, %d commits, %d of them made but not yet acknowledged", *kills, commits, unacknowledged)
}

func TestAFullDisk(t *testing.T) {
	path := os.Getenv(childFile)
	if path == "" {
		if out, err := child(t, newPath(t)).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	signal.Ignore(syscall.SIGXFSZ)
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	db := open(t, path, reach)
	// The first limit stops the file from growing, and the second stops writes to the pages that it has.
	for i, size := range []uint64{64 << 10, 8 << 10} {
		update(t, db, chain(3+i))
		before := read(t, db, state)
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: size, Max: limit.Max}))
		err := db.Update(t.Context(), always(chain([]int{20_000, 10}[i])))
		must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
		kit.Mentions(t, fmt.Sprint(err), path, "nothing was committed", "room")
		kit.Equal(t, "state", read(t, db, state), before)
		update(t, db, nothing)
		kit.Equal(t, "the other copy", read(t, db, state), before)
	}
	update(t, db, chain(5))
	must(t, db.Close())
	kit.Equal(t, "the file", read(t, open(t, path, reach), state), "[0] map[0:1 1:2 2:3 3:4 4:5] [0 1 2 3 4 5]")
}
