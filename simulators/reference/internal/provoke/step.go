package provoke

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The provocations.
const (
	change  = "change"
	shorten = "shorten"
	end     = "end"
)

const defaultLeft = 10 * time.Second

// Step is one provocation.
type Step struct {
	kind string
	// time is what a shortened subscription has left, or the retry-after of one that is ended.
	time   time.Duration
	reason string
}

// Parse reads change, shorten[=SECONDS] or end[=REASON[:RETRY-AFTER]].
func Parse(text string) (Step, error) {
	kind, value, valued := strings.Cut(strings.TrimSpace(text), "=")
	step := Step{kind: kind}
	err := oneOf("provocation", kind, change, shorten, end)
	switch {
	case err != nil:
	case kind == change && valued:
		err = fmt.Errorf("change takes no value, not %q", value)
	case kind == shorten && valued:
		step.time, err = seconds(value)
	case kind == shorten:
		step.time = defaultLeft
	case kind == end && valued:
		reason, after, delayed := strings.Cut(value, ":")
		step.reason = reason
		err = oneOf("reason", reason, "deactivated", "probation", "rejected", "timeout", "giveup", "noresource", "invariant")
		if err == nil && delayed && reason != "probation" && reason != "giveup" {
			err = fmt.Errorf("only probation and giveup take a retry-after, not %s", reason)
		} else if err == nil && delayed {
			step.time, err = seconds(after)
		}
	case kind == end:
		step.reason = "deactivated"
	}
	return step, err
}

// ParseAll reads the steps that each subscription is to go through.
func ParseAll(texts []string) (steps []Step, err error) {
	for i, text := range texts {
		step, err := Parse(text)
		if err != nil {
			return nil, err
		}
		if step.kind == end && i < len(texts)-1 {
			return nil, fmt.Errorf("%s leaves no subscription to provoke, so it must come last", text)
		}
		steps = append(steps, step)
	}
	return steps, nil
}

func oneOf(what, name string, known ...string) error {
	if slices.Contains(known, name) {
		return nil
	}
	return fmt.Errorf("the %s %.40q is none of %s", what, name, strings.Join(known, ", "))
}

func seconds(text string) (time.Duration, error) {
	n, err := strconv.ParseUint(strings.TrimSuffix(text, "s"), 10, 16)
	if err != nil || n == 0 {
		return 0, fmt.Errorf("%q is no number of seconds from 1 to 65535", text)
	}
	return time.Duration(n) * time.Second, nil
}

// String is the form that Parse reads.
func (s Step) String() string {
	switch {
	case s.kind == shorten:
		return fmt.Sprintf("%s=%.0f", s.kind, s.time.Seconds())
	case s.kind == end && s.time > 0:
		return fmt.Sprintf("%s=%s:%.0f", s.kind, s.reason, s.time.Seconds())
	case s.kind == end:
		return s.kind + "=" + s.reason
	}
	return s.kind
}
