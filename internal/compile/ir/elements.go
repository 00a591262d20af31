package ir

import (
	"runtime"
	"strings"
)

// IsSetAll reports whether the function is known to be the All method of a lattice.Set.
func (u *UserFunc) IsSetAll() bool {
	return strings.HasSuffix(runtime.FuncForPC(u.pc()).Name(), "/fpop/lattice.Set[...].All")
}
