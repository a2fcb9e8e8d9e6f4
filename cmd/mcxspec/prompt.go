package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// prompter returns the way to ask the operator, or nil if there is no terminal.
func prompter(cmd *cobra.Command, clearProgress func()) func(context.Context, string) error {
	if file, ok := cmd.InOrStdin().(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	return newDialogue(cmd.InOrStdin(), cmd.ErrOrStderr(), clearProgress).ask
}

// dialogue asks one question at a time.
type dialogue struct {
	out           io.Writer
	clearProgress func()
	turn          sync.Mutex
	// lines starts reading at the first question, since a background job that reads its terminal is stopped.
	lines func() <-chan string
}

func newDialogue(in io.Reader, out io.Writer, clearProgress func()) *dialogue {
	return &dialogue{out: out, clearProgress: clearProgress, lines: sync.OnceValue(func() <-chan string {
		lines := make(chan string)
		go func() {
			defer close(lines)
			for scanner := bufio.NewScanner(in); scanner.Scan(); {
				lines <- scanner.Text()
			}
		}()
		return lines
	})}
}

func (d *dialogue) ask(ctx context.Context, request string) error {
	d.turn.Lock()
	defer d.turn.Unlock()
	d.clearProgress()
	fmt.Fprintf(d.out, "\n%s\nPress Enter when that is done, or s and Enter to skip.\n", request)
	select {
	case <-ctx.Done():
		return ctx.Err()
	case line, open := <-d.lines():
		if !open {
			return errors.New("the terminal's input has ended")
		}
		if strings.HasPrefix(strings.ToLower(strings.TrimSpace(line)), "s") {
			return errors.New("the prompt was skipped")
		}
		return nil
	}
}
