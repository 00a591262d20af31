package facts

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A naming is how well a row names the columns.
type naming int

const (
	unnamed naming = iota // some column has no cell
	loose                 // some cell adds a unit or words to its column's name
	exact
)

// A match is where a row has the columns' names.
type match struct {
	// places has the cell of each column, or -1.
	places []int
	// exact counts the cells that are a name and no more.
	exact int
	// doubt is set if a column could as well be in another cell.
	doubt error
}

func (m match) naming() naming {
	switch {
	case slices.Contains(m.places, -1):
		return unnamed
	case m.exact < len(m.places):
		return loose
	}
	return exact
}

// lookUp finds the columns by name in row: first those that a cell names exactly, and
// then the others among the cells that are left.
func (r *reader) lookUp(row *row) match {
	m := match{places: slices.Repeat([]int{-1}, len(r.headings))}
	for i := range r.headings {
		if found := r.candidates(i, row, m.places, r.isName); found != nil {
			m.places[i] = found[0]
			m.exact++
		}
	}
	for _, place := range m.places {
		for at := 0; place >= 0 && m.doubt == nil && at < len(row.cells); at++ {
			if !slices.Contains(m.places, at) && r.isName(row.cells[at].text, row.cells[place].text) {
				m.doubt = r.errorf(row.line, at+1, "%w: column %d is also named %s; rename one, or set the Positions option",
					ErrAmbiguous, place+1, show(row.cells[at].text))
			}
		}
	}
	taken := slices.Clone(m.places)
	for i, h := range r.headings {
		if taken[i] >= 0 {
			continue
		}
		switch found := r.candidates(i, row, taken, holdsName); {
		case found == nil:
		case len(row.cells) == len(r.headings) && slices.Contains(found, i) && !slices.Contains(m.places, i):
			m.places[i] = i
		case slices.Contains(m.places, found[0]):
		case len(found) > 1:
			m.places[i] = found[0]
			m.doubt = r.errorf(row.line, found[1]+1, "%w: %s may be %s or %s; rename one, or set the Names or the Positions option",
				ErrAmbiguous, h.names[0], show(row.cells[found[0]].text), show(row.cells[found[1]].text))
		default:
			m.places[i] = found[0]
		}
	}
	return m
}

// candidates returns the free cells that have the first of a column's names that any has.
func (r *reader) candidates(column int, row *row, taken []int, has func(cell, name string) bool) (found []int) {
	for _, name := range r.headings[column].names {
		for at, c := range row.cells {
			if has(c.text, name) && !slices.Contains(taken, at) {
				found = append(found, at)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// longestName keeps cells of prose, which name nothing, from being taken apart.
const longestName = 200

// isName ignores letter case, and the difference between "a b", "a_b", "a-b" and "aB".
func (r *reader) isName(cell, name string) bool {
	if r.spreadsheet {
		cell = strings.TrimPrefix(cell, "'")
	}
	if cell == name || cell == "" || len(cell) > len(name)+longestName {
		return cell == name
	}
	letters := func(c rune) rune {
		if c == '_' || c == '-' || unicode.IsSpace(c) {
			return -1
		}
		return c
	}
	bare := strings.Map(letters, name)
	return bare != "" && strings.EqualFold(strings.Map(letters, cell), bare)
}

var unit = regexp.MustCompile(`\([^()]*\)|\[[^\[\]]*\]`)

// holdsName reports whether cell is name with a unit in brackets, or with up to two more
// words. The unit may itself be the name, as km is in "Distance (km)".
func holdsName(cell, name string) bool {
	const mostAdded = 2
	if cell == "" || len(cell) > longestName {
		return false
	}
	wanted := strings.Join(words(name), "")
	holds := func(words []string) bool {
		for before := range min(mostAdded+1, len(words)) {
			for after := range min(mostAdded-before+1, len(words)-before) {
				if strings.EqualFold(strings.Join(words[before:len(words)-after], ""), wanted) {
					return true
				}
			}
		}
		return false
	}
	return holds(words(cell)) || strings.ContainsAny(cell, "([") && holds(words(unit.ReplaceAllString(cell, " ")))
}

// words splits at whatever is no letter or digit, and at the humps of camel case.
func words(text string) (all []string) {
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return !unicode.In(c, unicode.L, unicode.M, unicode.N) }) {
		start, previous := 0, ' '
		for i, c := range word {
			if unicode.IsUpper(c) && unicode.IsLower(previous) {
				all, start = append(all, word[start:i]), i
			}
			previous = c
		}
		all = append(all, word[start:])
	}
	return all
}
