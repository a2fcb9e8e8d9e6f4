// Package command runs the programs that a target names. No shell ever sees their arguments.
package command

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

const maxOutput = 64 << 10

// Value is one thing that a program is told: as {name} in its arguments, and as MCXSPEC_NAME in its environment.
type Value struct{ Name, Text string }

// Program is a command line and how it is run.
type Program struct {
	Words   []string
	Dir     string
	Timeout time.Duration
}

// Run returns what the program printed. An error holds the end of its standard error.
func (p Program) Run(ctx context.Context, values ...Value) ([]byte, error) {
	running, cancel := context.WithTimeout(ctx, p.Timeout)
	defer cancel()
	var placeholders []string
	environment := os.Environ()
	for _, v := range values {
		placeholders = append(placeholders, "{"+v.Name+"}", v.Text)
		environment = append(environment, "MCXSPEC_"+strings.ToUpper(v.Name)+"="+v.Text)
	}
	fill := strings.NewReplacer(placeholders...)
	var arguments []string
	for _, word := range p.Words[1:] {
		arguments = append(arguments, fill.Replace(word))
	}
	var stdout, stderr bounded
	cmd := exec.CommandContext(running, p.Words[0], arguments...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = p.Dir, environment, &stdout, &stderr
	// A child that keeps the pipes open must not keep us waiting.
	cmd.WaitDelay = time.Second
	switch err := cmd.Run(); {
	case err == nil || err == exec.ErrWaitDelay:
		return stdout.kept, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case running.Err() != nil:
		return nil, fmt.Errorf("%s did not end within %s", p.Words[0], p.Timeout)
	default:
		const shown = 5
		lines := strings.FieldsFunc(string(bytes.TrimSpace(stderr.kept)), func(r rune) bool { return r == '\n' || r == '\r' })
		last := strings.Join(lines[max(0, len(lines)-shown):], " | ")
		return nil, fmt.Errorf("%s: %s", p.Words[0], strings.TrimSuffix(fmt.Sprintf("%v: %.600s", err, last), ": "))
	}
}

// bounded keeps the start of what is written to it.
type bounded struct{ kept []byte }

func (b *bounded) Write(data []byte) (int, error) {
	b.kept = append(b.kept, data[:min(len(data), maxOutput-len(b.kept))]...)
	return len(data), nil
}
