package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/fpop/fpop/solve"
)

// showProgress returns the options that keep a line of progress on out, if that is a
// terminal, and a function that erases the line.
func showProgress(out io.Writer) (options []solve.Option, erase func()) {
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	start, width := time.Now(), 0
	report := func(p solve.Progress) {
		line := fmt.Sprintf("solving: %d facts after %.1fs", p.Facts, time.Since(start).Seconds())
		width = max(width, len(line))
		_, _ = fmt.Fprintf(out, "\r%-*s", width, line)
	}
	return []solve.Option{solve.OnProgress(100*time.Millisecond, report)}, func() {
		if width > 0 {
			_, _ = fmt.Fprintf(out, "\r%*s\r", width, "")
		}
	}
}
