package reports

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

// Console shows a run as it goes. It is safe for concurrent use.
type Console struct {
	// Verbose shows each result as it comes. Without it, failures wait for the findings. Set it before Start.
	Verbose bool

	w      io.Writer
	width  func() int // nil unless w is a terminal
	colour bool

	mu       sync.Mutex
	total    int
	counts   Counts
	seen     map[string]bool // result IDs
	muted    map[string]bool // reasons
	progress int             // the length of the progress line on screen
	told     time.Time       // when a plain console last said how far the run is
	lastLine string          // the latest plain line of a load's progress
}

// NewConsole keeps a live progress line if w is a terminal, and otherwise writes plain lines.
func NewConsole(w io.Writer) *Console {
	c := &Console{w: w, seen: map[string]bool{}, muted: map[string]bool{}}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		c.useTerminal(func() int {
			if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		})
	}
	return c
}

func (c *Console) useTerminal(width func() int) {
	if os.Getenv("TERM") == "dumb" {
		return
	}
	c.width = width
	// The classic Windows console prints colour codes as text.
	classic := runtime.GOOS == "windows" && os.Getenv("WT_SESSION") == "" && os.Getenv("TERM") == ""
	c.colour = os.Getenv("NO_COLOR") == "" && !classic
}

// Start says what is tested, and expects total results.
func (c *Console) Start(target Target, total int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.total, c.told = total, time.Now()
	fmt.Fprintf(c.w, "Running %s against %s\n\n", text.Plural(total, "test"), target.describe())
	c.drawProgress()
}

// Mute has inconclusive results with this reason only counted, since the caller reports it.
// It clears the progress line, so that the caller can print at once.
func (c *Console) Mute(reason string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.muted[reason] = true
	c.clearProgress()
}

// Result shows one result. Skipped and inconclusive ones wait for Finish, which groups them by reason.
func (c *Console) Result(r Result) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.show(r)
	c.drawProgress()
}

func (c *Console) show(r Result) {
	c.seen[r.ID] = true
	c.counts.add(r.Verdict)
	switch {
	case !c.Verbose && r.Verdict != Error && (c.total != 1 || r.Standing != nil):
	case r.Waived != "":
		c.clearProgress()
		fmt.Fprintf(c.w, "%s %s (waived: %s)\n", c.paint(Warn, r.Verdict.label()), text.Inline(r.ID), text.Inline(r.Waived))
	case r.Verdict == Skipped, r.Verdict == Inconclusive:
	case r.Verdict == Pass:
		if c.width == nil || r.Reason != "" {
			c.clearProgress()
			fmt.Fprintln(c.w, strings.TrimSuffix(fmt.Sprintf("%s %s, %s", Pass.label(), text.Inline(r.ID), text.Inline(r.Reason)), ", "))
		}
	default:
		c.clearProgress()
		c.explain(r)
	}
}

func (c *Console) explain(r Result) {
	label, rest, _ := strings.Cut(Explain(r), " ")
	fmt.Fprint(c.w, c.paint(r.Verdict, label)+" "+rest)
}

func (c *Console) drawProgress() {
	const every = 30 * time.Second
	done := c.counts.Total()
	line := fmt.Sprintf("[%d/%d] %s", done, max(done, c.total), c.counts)
	if c.width != nil {
		c.draw(line)
	} else if !c.Verbose && done > 0 && time.Since(c.told) > every {
		c.told = time.Now()
		fmt.Fprintln(c.w, line)
	}
}

func (c *Console) draw(line string) {
	line = line[:min(len(line), c.width()-1)] // a line that wraps cannot be drawn over
	fmt.Fprint(c.w, "\r"+line)
	c.progress = len(line)
}

func (c *Console) clearProgress() {
	if c.progress > 0 {
		fmt.Fprint(c.w, "\r"+strings.Repeat(" ", c.progress)+"\r")
		c.progress = 0
	}
}

func (c *Console) paint(v Verdict, text string) string {
	if !c.colour {
		return text
	}
	const red, green, yellow = 31, 32, 33
	colour := red
	switch v {
	case Pass:
		colour = green
	case Warn, Inconclusive, Skipped:
		colour = yellow
	}
	return fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", colour, text)
}
