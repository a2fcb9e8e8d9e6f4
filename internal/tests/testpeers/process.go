// Package testpeers starts programs that others wrote, for tests to talk to. Each listens on free loopback
// ports and ends with its test. A missing program is treated as package testenv treats it.
package testpeers

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

//go:embed config
var configs embed.FS

// patience bounds each wait for a program. It is generous, since a loaded machine must not fail a test.
const patience = 30 * time.Second

type process struct {
	name, log string
	ended     chan struct{}
	exit      error // set once ended is closed
}

// start runs a program in dir until the test ends.
func start(t testing.TB, dir, name string, args ...string) *process {
	t.Helper()
	p := &process{name: name, log: filepath.Join(dir, name+".log"), ended: make(chan struct{})}
	ctx, stop := context.WithCancel(context.Background())
	t.Cleanup(stop)
	cmd := exec.CommandContext(ctx, testenv.Tool(t, name), args...)
	log, err := os.Create(p.log)
	check(t, err)
	defer log.Close()
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, log, log
	// Kamailio ends its workers only if it is asked to stop rather than killed.
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGTERM) }, patience
	check(t, cmd.Start())
	go func() {
		p.exit = cmd.Wait()
		close(p.ended)
	}()
	t.Cleanup(func() {
		stop()
		<-p.ended
	})
	return p
}

// failure adds what the program printed to a cause.
func (p *process) failure(cause error) error {
	printed, err := os.ReadFile(p.log)
	return errors.Join(fmt.Errorf("%s: %w\n%s", p.name, cause, printed), err)
}

// await returns once a probe succeeds, or with the reason why it never will.
func (p *process) await(probe func() error) error {
	deadline := time.After(patience)
	for err := probe(); err != nil; err = probe() {
		select {
		case <-p.ended:
			return p.failure(fmt.Errorf("it ended before it listened (%v)", p.exit))
		case <-deadline:
			return p.failure(err)
		case <-time.After(20 * time.Millisecond):
		}
	}
	return nil
}

// printed is a probe for a text in the program's output.
func (p *process) printed(text string) func() error {
	return func() error {
		log, err := os.ReadFile(p.log)
		if err == nil && !bytes.Contains(log, []byte(text)) {
			return fmt.Errorf("it has not printed %q", text)
		}
		return err
	}
}

// unpack writes an embedded configuration into dir and returns its path.
func unpack(t testing.TB, dir, name string) string {
	t.Helper()
	content, err := configs.ReadFile("config/" + name)
	check(t, err)
	path := filepath.Join(dir, name)
	check(t, os.WriteFile(path, content, 0o600))
	return path
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
