package gossatest

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/fpop/fpop/examples/internal/gossa"
)

var integerTypes = []string{"int8", "uint8", "int16", "int32", "uint32", "int64", "uint64"}

// Random builds n functions of two integers, the same on every call. They branch,
// overflow and loop, some for ever, and some jump into the middle of a loop.
func Random(t *testing.T, mode ssa.BuilderMode, n int) *gossa.Code {
	t.Helper()
	g := generator{Rand: rand.New(rand.NewPCG(1, 2))}
	source := "package random\n"
	for i := range n {
		g.integer = g.pick(integerTypes...)
		source += fmt.Sprintf("func f%d(a, b %s) %[2]s {\nvar c, d %[2]s = %s, %s\nfirst:\n%ssecond:\n%s"+
			"if %s { goto first }\nif %s { goto second }\nreturn c + d\n}\n",
			i, g.integer, g.literal(), g.literal(),
			g.block(2)+"if "+g.condition()+" { goto third }\n", g.block(2)+"third:\n"+g.block(1), g.condition(), g.condition())
	}
	code, err := gossa.Parse(mode, "random.go", source)
	if err != nil {
		t.Fatal(err)
	}
	return code
}

type generator struct {
	*rand.Rand
	integer string
}

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }
func (g generator) variable() string              { return g.pick("a", "b", "c", "c", "d", "d") }
func (g generator) literal() string               { return g.pick("1", "1", "2", "3", "7", "63", "100", "127") }
func (g generator) operand() string               { return g.pick(g.variable(), g.literal()) }

func (g generator) condition() string {
	comparison := g.variable() + g.pick(" < ", " <= ", " == ", " != ", " >= ", " > ") + g.pick(g.operand(), g.operand(), "0")
	if g.IntN(4) == 0 {
		return g.pick("!", "") + "(" + comparison + g.pick(" && ", " || ", " == (true) == ") + "(" + g.condition() + "))"
	}
	return comparison
}

func (g generator) expression() string {
	switch g.IntN(8) {
	case 0:
		return g.pick(g.literal(), "0", "^"+g.integer+"(0)")
	case 1:
		return g.pick("-", "^") + g.variable()
	case 2:
		return fmt.Sprintf("%s(%s(%s))", g.integer, g.pick(integerTypes...), g.variable())
	}
	return g.variable() + " " + g.pick("+", "+", "-", "-", "*", "/", "%", "&", "|", "^", "&^", "<<", ">>") + " " + g.operand()
}

func (g generator) block(depth int) string {
	var text strings.Builder
	for range 1 + g.IntN(3) {
		text.WriteString(g.statement(depth) + "\n")
	}
	return text.String()
}

func (g generator) statement(depth int) string {
	v := g.variable()
	switch kind := g.IntN(8); {
	case depth == 0 || kind > 3:
		return v + " = " + g.expression()
	case kind == 0:
		return fmt.Sprintf("for ; %s; %s%s {\n%s}", g.condition(), v, g.pick("++", "--"), g.block(depth-1))
	case kind == 1:
		return fmt.Sprintf("for i := range %s(%s) {\n%s = i\n%s}", g.integer, g.operand(), v, g.block(depth-1))
	}
	return fmt.Sprintf("if %s {\n%s} else {\n%s}", g.condition(), g.block(depth-1), g.block(depth-1))
}
