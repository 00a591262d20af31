package kit

import (
	"testing"

	"github.com/fpop/fpop/solve"
)

// Vet checks that nothing in the programs is suspect.
func Vet(t testing.TB, programs ...*solve.Program) {
	t.Helper()
	for _, p := range programs {
		if err := p.Vet(); err != nil {
			t.Error(err)
		}
	}
}
