// Package command runs the programs that a target names. No shell ever sees their arguments.
package command

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire/redact"
)

const maxOutput = 64 << 10

// Value is one thing that a program is told: as {name} in its arguments, and as MCXSPEC_NAME in its environment.
type Value struct{ Name, Text string }

// Program is a command line and how it is run.
type Program struct {
	Words   []string
	Dir     string
	Timeout time.Duration
	// Secrets are masked in its standard error. It may be nil.
	Secrets *redact.Set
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
		return nil, fmt.Errorf("%s: %s", p.Words[0], strings.TrimSuffix(fmt.Sprintf("%v: %s", err, p.lastWords(stderr.kept)), ": "))
	}
}

// lastWords is the end of a standard error on one line. It is masked before it is cut, while each secret is whole,
// and warily, since a program may print a token that the run has not been given.
func (p Program) lastWords(stderr []byte) string {
	const shownLines, shownBytes = 5, 600
	text := cmp.Or(p.Secrets, new(redact.Set)).Wary(wholeWords(string(stderr), maxOutput-1))
	lines := strings.FieldsFunc(strings.TrimSpace(text), func(r rune) bool { return r == '\n' || r == '\r' })
	return wholeWords(strings.Join(lines[max(0, len(lines)-shownLines):], " | "), shownBytes)
}

// wholeWords cuts text to a size without the word that the cut goes through, which may be the start of a secret.
func wholeWords(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return text[:strings.LastIndexAny(text[:size], " \t\r\n\"")+1] + "…"
}

// bounded keeps the start of what is written to it.
type bounded struct{ kept []byte }

func (b *bounded) Write(data []byte) (int, error) {
	b.kept = append(b.kept, data[:min(len(data), maxOutput-len(b.kept))]...)
	return len(data), nil
}
