package refine

import (
	"slices"
	"strings"

	"github.com/fpop/fpop/internal/compile/ir"
	"github.com/fpop/fpop/internal/compile/lower"
	"github.com/fpop/fpop/internal/store"
	"github.com/fpop/fpop/internal/store/ids"
	"github.com/fpop/fpop/internal/value/vec"
)

// functions returns, for each letter of a rule, the image of every state.
func (r *Refinement) functions(split lower.Split) (images [][]uint32) {
	left, n := r.tables[split.Sides[0]], r.size
	width := left.Keys - 2
	letters := ids.NewKeys(width, ids.Auto)
	left.EachBlock(func(columns [][]uint32) {
		from, to, numbers := columns[width], columns[width+1], columns[width+2]
		letters.AddAll(columns[:width], numbers)
		if r.toStates(split, from); split.Kind == lower.Step {
			r.toStates(split, to)
		}
		// This keeps a very partial table from taking letters times states.
		if int64(letters.Len())*int64(n) > int64(left.Len()) {
			r.refusePartial(split)
		}
		for len(images) < letters.Len() {
			images = append(images, slices.Repeat([]uint32{vec.None}, n))
		}
		for i, letter := range numbers {
			image := &images[letter][from[i]]
			if *image != vec.None {
				r.refusePartial(split)
				r.refuseFunction(split, "more than one", "making the automaton deterministic", append(ids.Row(nil, columns[:width], i), r.member(from[i]), 0))
			}
			*image = to[i]
		}
	})
	r.checkMirror(split, func([]uint32) bool { return true })
	return images
}

// refusePartial fails if some letter has fewer facts than there are states.
func (r *Refinement) refusePartial(split lower.Split) {
	left := r.tables[split.Sides[0]]
	width := left.Keys - 2
	letters := ids.NewKeys(width, ids.Auto)
	var counts []int
	for f := range left.Each {
		letter, _ := letters.Add(f.Key[:width])
		counts = vec.Resize(counts, letters.Len())
		counts[letter]++
		r.state(split, f.Key[width])
	}
	letter := slices.IndexFunc(counts, func(n int) bool { return n < r.size })
	if letter < 0 {
		return
	}
	key := make([]uint32, width+2)
	letters.Tuple(uint32(letter), key[:width])
	for state := range uint32(r.size) {
		found := false
		key[width] = r.member(state)
		if left.Match(store.All(width+1), key, func(store.Fact) bool { found = true; return false }); !found {
			r.refuseFunction(split, "no", "adding a dead state if need be", key)
		}
	}
}

// refuseFunction fails for the letter and the state in a fact of a side.
func (r *Refinement) refuseFunction(split lower.Split, howMany, remedy string, key []uint32) {
	what, remedy := "transition", ", by "+remedy
	if split.Kind == lower.Label {
		what, remedy = "label", ""
	}
	r.fail(split, "state %s has %s %s%s; give every state exactly one%s", r.name(key[len(key)-2]), howMany, what, r.on(split, key), remedy)
}

// on prints the letter in a fact of a side.
func (r *Refinement) on(split lower.Split, key []uint32) string {
	texts := make([]string, len(key)-2)
	for c := range texts {
		texts[c] = " on " + ir.Value(r.dicts[r.program.Relations[split.Sides[0]].Dicts[c]].Values().Box(int(key[c])))
	}
	return strings.Join(texts, ",")
}

// checkMirror requires both sides to have the same facts, of those that matter.
func (r *Refinement) checkMirror(split lower.Split, matters func(key []uint32) bool) {
	if split.Sides[0] == split.Sides[1] {
		return
	}
	for side, relation := range split.Sides {
		for f := range r.tables[relation].Each {
			if !r.tables[split.Sides[1-side]].HasKey(f.Key) && matters(f.Key) {
				r.fail(split, "the rule's two sides disagree about state %s%s; write the same premises for both members", r.name(f.Key[len(f.Key)-2]), r.on(split, f.Key))
			}
		}
	}
}
