package random

import (
	"fmt"
	"strings"
	"testing"
)

func TestARuleThatVetSaysCanNeverFireDoesNot(t *testing.T) {
	forPrograms(t, 3, exactOrders, func(c *compiled) {
		suspects := fmt.Sprint(c.Vet())
		if !strings.Contains(suspects, "never fire") || c.size > 8 {
			return
		}
		m := c.machine()
		m.insert(4 * c.size)
		m.solve()
		for _, r := range m.s.Stats().Rules {
			if r.Firings > 0 && strings.Contains(suspects, r.Name+": likely mistake: it can never fire") {
				c.Fatalf("%s fired, though:\n%s", r.Name, suspects)
			}
		}
	})
}
