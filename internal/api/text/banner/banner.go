// Package banner reads the first line of a Matrix Market or KONECT file, which says
// what its rows of numbers mean.
package banner

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/fpop/fpop/internal/api/text"
)

// A Banner is what a file declares, in its format's words and in lower case.
type Banner struct {
	// Values is Matrix Market's field, such as real or pattern, or KONECT's weight type,
	// such as posweighted or unweighted.
	Values string
	// Symmetry is Matrix Market's, such as general or symmetric, or sym, asym or bip.
	Symmetry string
	// Size is nil for KONECT, where it is an optional comment.
	Size *Size
}

// A Size is the line of a Matrix Market file that comes before its entries.
type Size struct{ Line, Rows, Columns, Entries int }

var (
	konect = regexp.MustCompile(`^% ?(sym|asym|bip) ([a-z]*(?:weighted|signed)|positive|dynamic)$`)
	// Some collections write one percent sign.
	matrix = regexp.MustCompile(`^%%?matrixmarket matrix (\w+) (\w+) (general|symmetric|skew-symmetric|hermitian)$`)
)

// Read passes the banner and any size line. Without a banner it leaves c as it is, and
// returns nil.
func Read(name string, c *text.Cursor) (*Banner, error) {
	after := *c
	after.SkipEmpty()
	line := after.TakeLine()
	if !strings.HasPrefix(line, "%") {
		return nil, nil
	}
	line = strings.Join(strings.Fields(strings.ToLower(line)), " ")
	if words := konect.FindStringSubmatch(line); words != nil {
		*c = after
		return &Banner{Values: words[2], Symmetry: words[1]}, nil
	}
	words := matrix.FindStringSubmatch(line)
	if words == nil {
		return nil, nil
	}
	if *c = after; words[1] != "coordinate" {
		return nil, text.Errorf(name, c.Line, "a matrix in %s format has no row and column numbers; save it in coordinate format", words[1])
	}
	for line = ""; (line == "" || line[0] == '%') && c.More(); {
		line = strings.TrimSpace(c.TakeLine())
	}
	size, err := parseSize(c.Line, line)
	if err != nil {
		return nil, text.Errorf(name, c.Line, "%.60q: %w", line, err)
	}
	return &Banner{words[2], words[3], size}, nil
}

func parseSize(number int, line string) (*Size, error) {
	size, fields := &Size{Line: number}, strings.Fields(line)
	err := errors.New(`want the size of the matrix, "ROWS COLUMNS ENTRIES"`)
	if len(fields) != 3 {
		return nil, err
	}
	for i, count := range []*int{&size.Rows, &size.Columns, &size.Entries} {
		n, bad := strconv.Atoi(fields[i])
		if bad != nil || n < 0 {
			return nil, err
		}
		*count = n
	}
	return size, nil
}
