// Package names reads the cells of a table that identify something.
package names

import (
	"errors"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/fpop/fpop/rel/facts"
)

// Column is a column of names that are not empty and print on one line. Accents are
// composed, so that two spellings that look alike are one name.
func Column(title string) facts.Column[string] {
	return facts.Text(title, func(cell string) (string, error) {
		if cell == "" || strings.ContainsFunc(cell, unicode.IsControl) {
			return "", errors.New("want a name, without tabs, line breaks or other control characters")
		}
		return norm.NFC.String(cell), nil
	}, nil)
}
