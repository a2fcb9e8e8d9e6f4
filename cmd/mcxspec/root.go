package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
)

const (
	exitFailure    = 1
	exitBadInput   = 2
	exitIncomplete = 3
)

// exit ends a command with a code, when it has already said what there is to say.
type exit int

func (e exit) Error() string { return fmt.Sprintf("exit code %d", int(e)) }

func exitWith(code int) error {
	if code == 0 {
		return nil
	}
	return exit(code)
}

// execute runs a command line and returns the exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "mcxspec",
		Short: "Conformance tests for 3GPP Mission Critical servers",
		Long: "mcxspec plays clients, MCS servers and a SIP core against a Mission Critical server, and says\n" +
			"whether it conforms, which clause it breaks, and what the proof is.\n\n" +
			"Exit codes: 0 nothing failed; 1 a failure; 2 bad usage or input; 3 no failure, but something\n" +
			"is inconclusive or in error, or nothing could be tested.",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		runCommand(), serveCommand(), listCommand(), explainCommand(), validateCommand(), coverageCommand(), selftestCommand(),
		loadCommand(), versionCommand(), initCommand(), doctorCommand(), restoreCommand(), compareCommand(), mergeCommand(),
		tokenCommand(), inspectCommand(),
	)
	addCompletions(root)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if code, said := errors.AsType[exit](err); said || err == nil {
		return int(code)
	}
	complain(stderr, err.Error())
	return exitBadInput
}

// complain prints an error. It may quote a server, so control characters do not reach the terminal.
func complain(stderr io.Writer, message string) {
	for line := range strings.Lines(strings.TrimSpace(message)) {
		fmt.Fprintln(stderr, "mcxspec:", printable(strings.TrimSpace(line)))
	}
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Cf, r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func scenariosFlag(cmd *cobra.Command, into *[]string) {
	cmd.Flags().StringArrayVar(into, "scenarios", nil, "add the scenarios in `DIR` (may be repeated)")
}

func filterFlag(cmd *cobra.Command, into *string) {
	cmd.Flags().StringVar(into, "filter", "", "choose by labels with `EXPR`, such as 'sip && !writes'")
}
