//go:build ignore

// Gen writes arity.go from arity.tmpl.
package main

import (
	"bytes"
	"go/format"
	"log"
	"os"
	"strings"
	"text/template"
)

// An arity is a number of columns.
type arity int

// Each repeats pattern for every column, with X and x for its letter.
func (n arity) Each(pattern, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.NewReplacer("$X", string(rune('A'+i)), "$x", string(rune('a'+i))).Replace(pattern)
	}
	return strings.Join(parts, separator)
}

func main() {
	var source bytes.Buffer
	if err := template.Must(template.ParseFiles("arity.tmpl")).Execute(&source, []arity{1, 2, 3, 4, 5, 6, 7, 8}); err != nil {
		log.Fatal(err)
	}
	formatted, err := format.Source(source.Bytes())
	if err == nil {
		err = os.WriteFile("arity.go", formatted, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}
