//go:build !unix

package main

import (
	"os"
	"os/exec"
)

func endTogether(*exec.Cmd) {}

func peakMemory(*os.ProcessState) float64 { return 0 }
