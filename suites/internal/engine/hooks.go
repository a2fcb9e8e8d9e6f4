package engine

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/command"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func (s *Stage) runHook(ctx context.Context, words []string, values ...command.Value) error {
	_, err := s.program(words).Run(ctx, values...)
	return err
}

// runHookOfRun runs set_up or clean_up, and returns the problem if it fails.
func (s *Stage) runHookOfRun(ctx context.Context, key string, hook *target.Hook) string {
	if hook == nil {
		return ""
	}
	err := s.runHook(ctx, hook.Command)
	if err == nil || ctx.Err() != nil {
		return ""
	}
	cause := fmt.Sprintf("the %s hook failed (%s): %v", key, hook.Pos, err)
	s.problem(cause)
	return cause
}

// changeValues are made of the target and the scenario's ID alone, so that no server has a say in a command.
func (e *execution) changeValues(d *document) []command.Value {
	known := map[string]string{
		"server": e.server.Kind, "usage": d.Usage.Name, "path": d.Path, "url": e.server.Root.String() + "/" + d.Path,
		"user": d.subject.User, "ue": d.subject.UE, "organisation": e.cast.Organisation.ID, "scenario": e.job.ID,
		"marker": strconv.Itoa(d.marker), "marker_node": d.Usage.Marker, "unique": e.unique + "-" + strconv.Itoa(d.marker),
	}
	var values []command.Value
	for _, name := range target.ChangeValues() {
		values = append(values, command.Value{Name: name, Text: known[name]})
	}
	return values
}

const noOperator = "the target has a change made on a prompt, and there is no terminal to ask on"

// causeChange has the document's hook, or the operator, change it.
func (e *execution) causeChange(ctx context.Context, d *document) error {
	hook := d.planned.usage.Change
	if err := ctx.Err(); err != nil {
		return err
	}
	if !hook.Prompt {
		// A hook that is cut short could make its change after the undo.
		if err := e.stage.runHook(cleanUpContext(ctx), hook.Command, e.changeValues(d)...); err != nil {
			return inconclusive(nil, "the change hook failed (%s): %v", hook.Pos, err)
		}
		return nil
	}
	patience := e.stage.target.Timeouts.Prompt
	asking, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := e.stage.operator.Prompt(asking, fmt.Sprintf("%s needs one change of this %s:\n  %s/%s\nFor example, set %s to %d.",
		e.job.ID, d.Usage.Name, e.server.Root, d.Path, d.Usage.Marker, d.marker))
	if errors.Is(err, context.DeadlineExceeded) {
		// Whoever has left would leave every later prompt unanswered too.
		cause := fmt.Sprintf("the operator did not answer a prompt within %s (timeouts.prompt)", patience.Round(time.Millisecond))
		e.stage.operatorGone.examine(func() string { return cause })
		return inconclusive(nil, "%s", cause)
	} else if err != nil {
		return inconclusive(nil, "the operator made no change: %v", err)
	}
	return nil
}
