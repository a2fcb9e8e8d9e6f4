package target

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// Hooks are what the harness asks of the world outside the protocols.
type Hooks struct {
	Change  *ChangeHook `key:"change" doc:"Causes a change of a document that may not be written."`
	SetUp   *Hook       `key:"set_up" doc:"Runs before the first scenario. If it fails, no scenario is played."`
	CleanUp *Hook       `key:"clean_up" doc:"Runs after the last scenario, also after an interruption or a failed set_up."`
}

// Hook is a program that runs once.
type Hook struct {
	Pos     yamlfile.Pos
	Command []string `key:"command,required,short" doc:"A program and its arguments, as a list of words."`
}

// ChangeHook changes a document by other means than XCAP.
type ChangeHook struct {
	Pos     yamlfile.Pos
	Command []string `key:"command,short" doc:"A program and its arguments, as a list of words."`
	Prompt  bool     `key:"prompt" doc:"Asks the operator on the terminal, in place of a command."`
	Undo    []string `key:"undo" doc:"A command that takes the changes back, run at the end of the scenario."`
}

// ChangeValues names what a change hook is told. None of it comes from a server.
func ChangeValues() []string {
	return []string{"server", "usage", "path", "url", "user", "ue", "organisation", "scenario", "marker", "marker_node", "unique"}
}

// Dir is the folder in which the target's commands run.
func (t *Target) Dir() string { return filepath.Dir(t.Path) }

func (t *Target) loadHooks() error {
	mistakes := []error{t.checkChange(t.Hooks.Change)}
	for _, hook := range []*Hook{t.Hooks.SetUp, t.Hooks.CleanUp} {
		if hook != nil {
			mistakes = append(mistakes, t.checkHookCommand(hook.Pos, hook.Command, nil))
		}
	}
	for _, server := range t.Servers {
		for _, u := range server.Declared {
			keys, _ := server.Usages.Get(u.Name)
			mistakes = append(mistakes, t.checkChange(keys.Change))
			if u.Change = keys.Change; u.Change == nil && len(u.Writers) == 0 {
				u.Change = t.Hooks.Change
			}
		}
	}
	return errors.Join(mistakes...)
}

func (t *Target) checkChange(hook *ChangeHook) error {
	switch {
	case hook == nil:
		return nil
	case hook.Prompt == (len(hook.Command) > 0):
		return hook.Pos.Errorf("a change takes either a command or prompt: true")
	}
	for _, words := range [][]string{hook.Command, hook.Undo} {
		if len(words) > 0 {
			if err := t.checkHookCommand(hook.Pos, words, ChangeValues()); err != nil {
				return err
			}
		}
	}
	return nil
}

var (
	// hookValue leaves JSON, ${name} and curl's %{name} alone.
	hookValue   = regexp.MustCompile(`(?:^|[^$%])\{([a-z_]+)\}`)
	shellScript = regexp.MustCompile(`(?i)^(sh|bash|dash|ksh|zsh|cmd|powershell|pwsh)(\.exe)? (-[a-z]*c|/c|-command)$`)
)

func (t *Target) checkHookCommand(pos yamlfile.Pos, words, values []string) error {
	if len(words) == 0 || strings.TrimSpace(words[0]) == "" {
		return pos.Errorf("the command names no program")
	}
	if _, err := os.Stat(t.beside(words[0])); err != nil && len(words) == 1 && strings.Contains(words[0], " ") {
		return pos.Errorf("no shell splits a command, so write it as a list of words: [%s]", strings.Join(strings.Fields(words[0]), ", "))
	}
	for i, word := range words {
		for _, match := range hookValue.FindAllStringSubmatch(word, -1) {
			switch name := match[1]; {
			case values == nil:
				return pos.Errorf("{%s} has no value here: set_up and clean_up are told nothing", name)
			case !slices.Contains(values, name):
				return pos.Errorf("unknown placeholder {%s}%s", name, nearest.Hint(name, values))
			case i == 0:
				return pos.Errorf("{%s} cannot stand in the program's name", name)
			case shellScript.MatchString(filepath.Base(words[0]) + " " + words[i-1]):
				return pos.Errorf("a shell would read {%s} as code; use its environment variable MCXSPEC_%s", name, strings.ToUpper(name))
			}
		}
	}
	return nil
}
