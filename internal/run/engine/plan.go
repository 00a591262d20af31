package engine

import (
	"fmt"
	"strings"

	"github.com/fpop/fpop/internal/compile/plan"
	"github.com/fpop/fpop/internal/store"
)

// Plan prints the strata, how each rule is run on the present facts, and the
// indexes that exist.
func (s *Solver) Plan() string {
	s.ready()
	var text strings.Builder
	for i := range s.strata {
		s.strata[i].Describe(&text)
	}
	s.demand.Describe(&text)
	text.WriteString("indexes\n")
	for _, r := range s.relations {
		if r.dormant() {
			continue
		}
		masks := []store.Mask{store.All(r.Decl.Keys)}
		if r.Table.Primary != nil {
			masks[0] = r.Table.Primary.Mask
		}
		for _, x := range r.Table.Secondary() {
			masks = append(masks, x.Mask)
		}
		var ways []string
		for _, mask := range masks {
			if ways = append(ways, "by "+plan.Columns(r.Decl, mask)); mask == 0 {
				ways[len(ways)-1] = "as one set"
			}
		}
		for _, o := range r.Table.OrderedIndexes() {
			way := "in order of " + plan.Columns(r.Decl, 1<<o.Index.Rest[o.First.At])
			if o.Index.Mask != 0 {
				way += " for each " + plan.Columns(r.Decl, o.Index.Mask)
			}
			ways = append(ways, way)
		}
		layout := [...]string{"", ", dense", ", sparse", ""}[r.Table.Layout]
		fmt.Fprintf(&text, "  %s %s%s\n", r.Decl.Name, strings.ReplaceAll(strings.Join(ways, " and "), "and by", "and"), layout)
	}
	return text.String()
}

// Inflate has the smallest tables planned for as if they were large. It is for tests.
func (s *Solver) Inflate() { s.env.Inflate = true }
