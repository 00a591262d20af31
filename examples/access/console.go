package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fpop/fpop/examples/internal/cli"
	"github.com/fpop/fpop/solve"
)

// console runs commands, and prints their answers.
type console struct {
	*service
	env      *cli.Env
	explains bool
	// From the first edit on, a watcher sends what each commit changed, and closes feed when it ends with watchErr.
	feed     chan []string
	watchErr error
	unwatch  context.CancelFunc
}

var verbs = []string{"check", "explain", "objects", "users", "add", "remove"}

func checkCommand(words []string) error {
	if !slices.Contains(verbs, words[0]) {
		return fmt.Errorf("%q is no command; use one of %s, and name files with -model, -tuples and -db", words[0], strings.Join(verbs, ", "))
	}
	if len(words) == 1 || len(words)%3 != 1 {
		return fmt.Errorf("%s takes words in threes, as in: check user:anne viewer document:plan", words[0])
	}
	return nil
}

// play runs a command from each line, until one fails.
func (c *console) play(ctx context.Context, name string, in io.Reader, echo bool) error {
	lines := bufio.NewScanner(in)
	for n := 1; lines.Scan(); n++ {
		words := strings.Fields(strings.TrimPrefix(lines.Text(), "\ufeff"))
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		if echo {
			c.env.Printf("> %s\n", lines.Text())
		}
		if err := errors.Join(c.execute(ctx, words), c.env.Out.Flush()); err != nil {
			return fmt.Errorf("%s:%d: %w", name, n, err)
		}
	}
	return lines.Err()
}

func (c *console) execute(ctx context.Context, words []string) error {
	if err := checkCommand(words); err != nil {
		return err
	}
	var tuples []tuple
	for three := range slices.Chunk(words[1:], 3) {
		tuples = append(tuples, tuple{three[0], three[1], three[2]})
	}
	lines, err := c.answer(ctx, words[0], tuples)
	for i := 0; err == nil && i < len(lines); i++ {
		c.env.Printf("%s\n", lines[i])
	}
	return err
}

func (c *console) answer(ctx context.Context, verb string, tuples []tuple) ([]string, error) {
	t, given := tuples[0], append([]tuple(nil), tuples[1:]...)
	switch verb {
	case "check":
		allowed, err := c.check(ctx, t, given...)
		if allowed {
			return []string{"allowed"}, err
		}
		return []string{"denied"}, err
	case "explain":
		if !c.explains {
			return nil, errors.New("no derivations are being kept; start with -explain")
		}
		lines, err := c.why(ctx, t, given...)
		if len(lines) == 0 {
			lines = []string{"denied"}
		}
		return lines, err
	case "objects":
		return c.listObjects(ctx, t.user, t.relation, t.object, given...)
	case "users":
		users, exceptions, err := c.listUsers(ctx, t.user, t.relation, t.object, given...)
		for _, user := range exceptions {
			users = append(users, "but not "+user)
		}
		return users, err
	case "add":
		return c.watching(ctx, func() error { return c.add(ctx, tuples...) })
	default:
		return c.watching(ctx, func() error { return c.remove(ctx, tuples...) })
	}
}

// watching returns the permissions that a commit changes.
func (c *console) watching(ctx context.Context, commit func() error) ([]string, error) {
	if c.feed == nil {
		ctx, c.unwatch = context.WithCancel(ctx)
		c.feed = make(chan []string, 1)
		go c.watch(ctx)
		<-c.feed
	}
	if err := commit(); err != nil {
		return nil, err
	}
	lines, ok := <-c.feed
	if !ok {
		return nil, fmt.Errorf("the edit is stored, but its changes cannot be shown: %w", c.watchErr)
	}
	return lines, nil
}

func (c *console) watch(ctx context.Context) {
	defer close(c.feed)
	present := true
	c.watchErr = c.db.Watch(ctx, func(s *solve.Solver) error {
		var lines []string
		if !present {
			lines = c.changes(s)
		}
		present = false
		c.feed <- lines
		return nil
	})
}

func (c *console) stop() {
	if c.feed != nil {
		c.unwatch()
		for range c.feed {
		}
	}
}

func (c *console) summarize() error {
	return c.db.View(func(s *solve.Solver) error {
		c.env.Printf("%s\n", c.summary(s))
		return nil
	})
}
