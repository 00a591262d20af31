package solve_test

import (
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func TestLongLabelsAreDrawn(t *testing.T) {
	word := rule.NewVar[string]("word")
	from, to := rel.New1("from", kit.Text), rel.New1("to", kit.Text)
	p := solve.MustCompile(rule.Set{rule.Named("copy").When(from.At(word)).Then(to.At(word))})
	draw := func(value string) string {
		s := p.New(solve.Explain())
		from.Insert(s, value)
		return strings.ReplaceAll(drawnText(t, why(t, merge(t, s), to.At(word)).DOT()), "\n", "")
	}
	long := strings.Repeat("é&", 10_000)
	kit.Equal(t, "a long label", draw(long), `from("`+long+`")to("`+long+`")by copy`)
	if drawn := draw(strings.Repeat("x", 300_000)); !strings.Contains(drawn, " more characters …") || !strings.HasSuffix(drawn, `")by copy`) {
		t.Errorf("a huge label ends in %q", drawn[len(drawn)-500:])
	}
}
