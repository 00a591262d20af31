package main

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/fpop/fpop/examples/internal/source"
)

// A system is a labelled transition system. Its states are known by their numbers.
type system struct {
	start   State
	states  int
	letters []string
	moves   []systemMove
}

type systemMove struct {
	from   State
	letter Letter
	to     State
}

var (
	aldebaranHeader = regexp.MustCompile(`^des\s*\(\s*(\d{1,9})\s*,\s*(\d{1,9})\s*,\s*(\d{1,9})\s*\)$`)
	// A label may hold commas, parentheses and quotes.
	aldebaranMove  = regexp.MustCompile(`^\(\s*(\d{1,9})\s*,\s*(?:"(.*)"|([^"\s].*?))\s*,\s*(\d{1,9})\s*\)$`)
	aldebaranStart = regexp.MustCompile(`^\s*des\s*\(`)
)

// maxIdle bounds the states that a header can claim beyond those its transitions could name.
const maxIdle = 1_000_000

// readAldebaran reads "des (START, TRANSITIONS, STATES)", and a line "(FROM, LABEL, TO)" for each transition.
func readAldebaran(f source.File) (*system, error) {
	var sys *system
	promised, offset, letters := 0, 0, map[string]Letter{}
	for whole := range strings.Lines(f.Text) {
		at, line := offset, strings.TrimSpace(whole)
		switch offset += len(whole); {
		case line == "":
		case sys == nil:
			fields := aldebaranHeader.FindStringSubmatch(line)
			if fields == nil {
				return nil, f.Errorf(at, "want the header des (START, TRANSITIONS, STATES), with numbers of up to 9 digits")
			}
			sys, promised = &system{start: State(decimal(fields[1])), states: decimal(fields[3])}, decimal(fields[2])
			if int(sys.start) >= sys.states {
				return nil, f.Errorf(at, "the start %d is not among the %d states; they count from 0", sys.start, sys.states)
			}
			if sys.states > maxIdle && (sys.states-maxIdle)/2 > promised {
				return nil, f.Errorf(at, "%d transitions leave over %d of the %d states unused; correct the header", promised, maxIdle, sys.states)
			}
		default:
			fields := aldebaranMove.FindStringSubmatch(line)
			if fields == nil {
				return nil, f.Errorf(at, `want a transition such as (0, "label", 1)`)
			}
			from, label, to := decimal(fields[1]), fields[2]+fields[3], decimal(fields[4])
			if max(from, to) >= sys.states {
				return nil, f.Errorf(at, "state %d is not among the header's %d, which count from 0; correct one of them", max(from, to), sys.states)
			}
			if _, known := letters[label]; !known {
				letters[label], sys.letters = Letter(len(sys.letters)), append(sys.letters, label)
			}
			sys.moves = append(sys.moves, systemMove{State(from), letters[label], State(to)})
		}
	}
	if sys == nil {
		return nil, f.Errorf(0, "the file is empty; begin it with des (START, TRANSITIONS, STATES)")
	}
	if len(sys.moves) != promised {
		return nil, f.Errorf(len(f.Text), "the header promises %d transitions, but there are %d; get the whole file, or correct the header", promised, len(sys.moves))
	}
	return sys, nil
}

// decimal converts digits that are known to fit.
func decimal(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// aldebaran returns the one file given, if it is in that format. A table needs its accepting
// states, so nothing else is read without them.
func (in *input) aldebaran(files []string) (f source.File, found bool, err error) {
	if len(files) != 1 || in.expression != nil || in.accepting != nil {
		return f, false, nil
	}
	if f, err = in.files.Read(files[0]); err != nil || !aldebaranStart.MatchString(f.Text) {
		return f, false, err
	}
	if in.start != "" || in.columns != "" {
		return f, false, errors.New("-start and -columns describe a table; leave them out for an Aldebaran file")
	}
	return f, true, nil
}
