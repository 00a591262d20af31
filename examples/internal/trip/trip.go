// Package trip is the flags that choose two ends in a network, and the printing of a
// route between them.
package trip

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/examples/internal/roads"
)

// A Choice is the values of -from and -to.
type Choice struct{ from, to *string }

// Flags declares -from and -to. Call it before [cli.Env.Parse].
func Flags(env *cli.Env) Choice {
	return Choice{
		env.Flags.String("from", "", "start at this `vertex` (default: the first edge's source)"),
		env.Flags.String("to", "", "end at this `vertex` (required with a file)"),
	}
}

// Ends finds the chosen vertices in n. If there are no operands, and so n is a built-in
// network, -to defaults to sample.
func (c Choice) Ends(n *roads.Network, operands []string, sample string) (from, to string, err error) {
	if len(operands) > 0 && *c.to == "" {
		return "", "", errors.New("no destination; name a vertex with -to")
	}
	if from, err = n.Vertex(cmp.Or(*c.from, n.Edges[0].From)); err != nil {
		return "", "", fmt.Errorf("-from: %w", err)
	}
	if to, err = n.Vertex(cmp.Or(*c.to, sample)); err != nil {
		return "", "", fmt.Errorf("-to: %w", err)
	}
	return from, to, nil
}

// Check refuses a negative weight, and warns if weights were rounded. The noun says what
// a weight is.
func Check(env *cli.Env, n *roads.Network, noun string) error {
	for _, e := range n.Edges {
		if e.Weight < 0 {
			return fmt.Errorf("the %s from %q to %q is %s; it must be 0 or more", noun, e.From, e.To, n.Format(e.Weight))
		}
	}
	if n.Rounded {
		env.Logf("each %s is rounded to %d decimal places\n", noun, n.Places)
	}
	return nil
}

// Format prints vertices with arrows between them.
func Format(vertices ...string) string {
	labels := make([]string, len(vertices))
	for i, v := range vertices {
		labels[i] = roads.Label(v)
	}
	return strings.Join(labels, " → ")
}
