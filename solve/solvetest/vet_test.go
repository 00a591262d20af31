package solvetest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve/solvetest"
)

type logging struct {
	*testing.T
	log strings.Builder
}

func (l *logging) Logf(format string, args ...any) { fmt.Fprintf(&l.log, format, args...) }

func TestASuspectIsLoggedAndDoesNotFail(t *testing.T) {
	l := &logging{T: t}
	solvetest.Check(l, rule.Set{rule.When(distTo.At(u, d), edge.At(u, v, w)).Then(distTo.At(v, d))}, roads)
	kit.Mentions(t, l.log.String(), "w is used only once")
}
