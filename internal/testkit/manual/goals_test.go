package manual_test

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func Example_goals() {
	ctx := context.Background()
	s := solve.MustCompile(rule.Set{direct, indirect}).New()
	kitchen(s)
	must(s.SolveFor(ctx, before.At(rule.Const[Task]("sauce"), anyTask)))
	fmt.Println(before.Has(s, "sauce", "serve"), before.Len(s)) // true 2

	for line := range strings.Lines(s.Plan()) {
		if strings.HasPrefix(line, "goal") {
			fmt.Print(line)
		}
	}
	// Output:
	// true 2
	// goal before by [0]: narrowed by magic sets
}

func Example_inserted() {
	s := solve.MustCompile(rule.Set{alone, after}).New()
	kitchen(s)
	doneAt.Insert(s, "bake", 30)
	must(s.Solve(context.Background()))
	fmt.Println(doneAt.Get(s, "bake"))            // 72 true
	fmt.Println(maps.Collect(doneAt.Inserted(s))) // map[bake:30]
	// Output:
	// 72 true
	// map[bake:30]
}
