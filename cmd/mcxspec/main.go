// Mcxspec tests 3GPP Mission Critical servers for conformance.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	args, command := os.Args[1:], ""
	if len(args) > 0 {
		if args[0] == "--version" {
			args[0] = "version"
		}
		command = args[0]
	}
	paceCollector(command)
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		endings = append(endings, syscall.SIGHUP)
	}
	if command == "run" || command == "load" || command == "serve" {
		// Ctrl-C also ends the tee in "run | tee", and the next line printed must not kill the clean-up.
		signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	// The first signal starts the clean-up; a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, args, os.Stdout, os.Stderr))
}

// paceCollector trades memory against time for each kind of command, unless the user has made that choice.
func paceCollector(command string) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	switch command {
	case "list", "explain", "coverage", cobra.ShellCompRequestCmd, cobra.ShellCompNoDescRequestCmd:
		// These end as soon as the catalogue is loaded, and most of what they allocate lives until then.
		debug.SetGCPercent(200)
	case "run":
		// A run mostly waits for the server, and keeps every message for the reports.
		debug.SetGCPercent(40)
	case "compare", "merge", "validate":
		// Large files must fit under a CI job's memory cap.
		debug.SetGCPercent(25)
	case "inspect":
		// Its tables are bounded, and the collector would double them.
		debug.SetMemoryLimit(150 << 20)
	}
}
