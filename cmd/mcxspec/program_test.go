package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/mcxspec/mcxspec/reports"
)

func programDir() string {
	return filepath.Join(os.TempDir(), fmt.Sprint("mcxspec-test-", os.Getpid()))
}

// program builds mcxspec without the race detector, under which merely loading the catalogue takes seconds.
var program = sync.OnceValues(func() (string, error) {
	path := filepath.Join(programDir(), "mcxspec.exe")
	if err := os.MkdirAll(programDir(), 0o700); err != nil {
		return "", err
	}
	build := exec.Command("go", "build", "-race=false", "-buildvcs=false", "-o", path, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if printed, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, printed)
	}
	return path, nil
})

func readReports(paths []string) ([]reports.Source, error) {
	return readSources(paths, reports.ReadJSON)
}

// mcxspec runs a command in the real program.
func mcxspec(t *testing.T, args ...string) console {
	t.Helper()
	return environment(nil).mcxspec(t, args...)
}

// environment holds NAME=value pairs for the program alone. Unlike t.Setenv, it lets a test be parallel.
type environment []string

func (e environment) mcxspec(t *testing.T, args ...string) console {
	t.Helper()
	path, err := program()
	if err != nil {
		t.Fatal(err)
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), path, args...)
	// The program pays for little memory with a fifth or more of its CPU, which hundreds of runs cannot spare.
	cmd.Env = slices.Concat([]string{"GOGC=200"}, os.Environ(), e)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			t.Fatal(err)
		}
	}
	return console{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}
