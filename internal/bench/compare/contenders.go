package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// contender is one column of the tables.
type contender struct {
	name string
	// ours marks those whose failure is the benchmark's.
	ours bool
	// rival marks another engine on one thread.
	rival bool
	// command returns how to solve p on the facts in dir, with no path if it cannot.
	command func(p problem, dir string) command
}

func (c contender) String() string { return c.name }

func builtIn() []contender {
	inChild := func(name string, ours bool, threads int, solves func(problem) bool) contender {
		return contender{name: name, ours: ours, command: func(p problem, dir string) command {
			if !solves(p) {
				return command{}
			}
			return self(name, threads, p.name, dir)
		}}
	}
	always := func(problem) bool { return true }
	return []contender{
		inChild("fpop", true, 1, always),
		inChild("fpop2", true, 2, always),
		inChild("hand", true, 1, func(p problem) bool { return p.published == nil }),
		inChild("gonum", false, 1, func(p problem) bool { return gonumSolutions[p.name] != nil }),
		inChild("mangle", false, 1, func(p problem) bool { return mangleSources[p.name] != "" }),
	}
}

var peerSpec = regexp.MustCompile(`^([\pL\pN][\pL\pN_.+-]*)=(.+)$`)

func peer(spec string) ([]contender, error) {
	parts := peerSpec.FindStringSubmatch(spec)
	if parts == nil {
		return nil, errors.New("want a one-word label and an executable, as in mine=./engine")
	}
	exe, err := exec.LookPath(parts[2])
	if err != nil {
		return nil, err
	}
	return []contender{{name: parts[1], rival: true, command: func(p problem, dir string) command {
		if p.program == "" {
			return command{}
		}
		return command{path: exe, args: []string{p.program, dir}}
	}}}, nil
}

func souffle(dir string) ([]contender, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	has := func(p problem) bool {
		info, err := os.Stat(filepath.Join(dir, p.program))
		return err == nil && info.Mode().IsRegular()
	}
	if !slices.ContainsFunc(problems(), has) {
		programs := filter(problems(), func(p problem) bool { return p.program == p.name })
		return nil, fmt.Errorf("%s should have an executable for at least one of %s", dir, strings.Join(names(programs), ", "))
	}
	on := func(name string, threads int) contender {
		return contender{name: name, rival: threads == 1, command: func(p problem, facts string) command {
			if !has(p) {
				return command{}
			}
			return command{path: filepath.Join(dir, p.program), args: []string{facts, strconv.Itoa(threads)}}
		}}
	}
	return []contender{on("souffle", 1), on("souffle2", 2)}, nil
}
