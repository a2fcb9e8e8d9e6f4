package lab

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// program is a command of the target, with the run's secrets masked in its errors.
func (l *Lab) program(words []string) command.Program {
	return command.Program{Words: words, Dir: l.Target.Dir(), Timeout: l.Target.Timeouts.Command, Secrets: &l.Secrets}
}

// Run runs a hook of the target, and returns what it printed.
func (l *Lab) Run(ctx context.Context, words []string, values []command.Value) ([]byte, error) {
	return l.program(words).Run(ctx, values...)
}

// Run is the lab's, and notes the wait.
func (v *Visit) Run(ctx context.Context, words []string, values []command.Value) ([]byte, error) {
	defer v.Awaiting(fmt.Sprintf("a hook (timeouts.command is %s)", v.Target.Timeouts.Command))()
	return v.Lab.Run(ctx, words, values)
}

// ForOperator is what a visit awaits while a prompt is open.
const ForOperator = "the operator"

// Ask is the lab's, and notes the wait.
func (v *Visit) Ask(ctx context.Context, request string) error {
	defer v.Awaiting(ForOperator)()
	return v.Lab.Ask(ctx, request)
}

// runHookOfRun runs set_up or clean_up, and returns the problem if it fails.
func (l *Lab) runHookOfRun(ctx context.Context, key string, hook *target.Hook) string {
	if hook == nil {
		return ""
	}
	_, err := l.Run(ctx, hook.Command, nil)
	if err == nil || ctx.Err() != nil {
		return ""
	}
	cause := fmt.Sprintf("the %s hook failed (%s): %v", key, hook.Pos, err)
	l.Problem(cause)
	return cause
}

// NoOperator says why nobody can be asked, or "".
func (l *Lab) NoOperator() string {
	if l.operator.Prompt == nil {
		return "the target has a change made on a prompt, and there is no terminal to ask on"
	}
	return l.operatorGone.down()
}

// Ask has the operator do something.
func (l *Lab) Ask(ctx context.Context, request string) error {
	if cause := l.NoOperator(); cause != "" {
		return transcript.Inconclusive(nil, "%s", cause)
	}
	patience := l.Target.Timeouts.Prompt
	asking, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := l.operator.Prompt(asking, request)
	if errors.Is(err, context.DeadlineExceeded) {
		// Whoever has left would leave every later prompt unanswered too.
		return transcript.Inconclusive(nil, "%s", l.operatorGone.examine(func() string {
			return fmt.Sprintf("the operator did not answer a prompt within %s (timeouts.prompt)", patience.Round(time.Millisecond))
		}))
	} else if err != nil {
		return transcript.Inconclusive(nil, "the operator made no change: %v", err)
	}
	return nil
}
