package main

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/suites"
)

const provocations = "change, shorten [SECONDS] or end [REASON[:RETRY-AFTER]], and perhaps a user"

// session is what serve does between its start and its end: it judges, prints and takes typed commands.
type session struct {
	cmd   *cobra.Command
	flags *labFlags
	// lines drops what a slow reader leaves no room for, so that the console never holds up a server.
	lines   chan string
	dropped atomic.Int64

	// The rest is for --out.
	catalogue *scenarios.Catalogue
	observer  *suites.Observer
	messages  chan wire.Passing
	judged    chan struct{}
	reactions reactionLog
}

// newSession sets the lab's callbacks.
func newSession(cmd *cobra.Command, f *labFlags) (s *session, err error) {
	s = &session{cmd: cmd, flags: f, lines: make(chan string, 1024)}
	if f.attended(cmd) {
		f.OnNews, f.OnReaction = func(line string) { s.print("NOTE", line) }, s.react
	}
	if f.out != "" {
		s.messages = make(chan wire.Passing, 128)
		f.OnMessage = func(m wire.Passing) { s.messages <- m }
		s.catalogue, err = scenarios.Load()
	}
	return s, err
}

func (s *session) print(label, line string, details ...string) {
	text := fmt.Sprintf("%-5s %s\n", strings.ToUpper(label), printable(line))
	for _, detail := range details {
		text += "        " + printable(detail) + "\n"
	}
	select {
	case s.lines <- text:
	default:
		s.dropped.Add(1)
	}
}

func (s *session) react(r reference.Reaction) {
	if s.flags.out != "" {
		s.reactions.add(r)
	}
	if r.Verdict == "warn" || r.Verdict == "fail" {
		s.print(string(r.Verdict), r.Client+": "+r.Provocation, "expected  "+r.Expected, "got       "+r.Actual)
	} else {
		s.print(string(r.Verdict), r.Client+": "+r.Provocation+": "+r.Actual)
	}
}

// observe starts to judge, if --out asks for that.
func (s *session) observe(servers *reference.Servers) error {
	if s.messages == nil {
		return nil
	}
	target, err := suites.ParseTarget(servers.Target())
	if err == nil {
		s.observer, err = suites.NewObserver(s.catalogue, suites.ObserverOptions{
			Target: target, Name: "clients of mcxspec serve", ClientsOnly: true,
			OnStartUp: func(client, step string) { s.print("STEP", client+": "+step) },
			OnFinding: func(party string, c reports.Check) {
				s.print(string(c.Verdict), party+": "+c.Requirement, "sent      "+cmp.Or(c.Sent, "-"), "expected  "+c.Expected, "got       "+c.Actual)
			},
		})
	}
	s.judged = make(chan struct{})
	go func() {
		defer close(s.judged)
		for m := range s.messages {
			if err == nil {
				s.observer.See(m)
			}
		}
	}()
	return err
}

// attend returns when the command is interrupted.
func (s *session) attend(servers *reference.Servers) {
	if s.flags.attended(s.cmd) {
		go s.takeCommands(servers) // a read cannot be interrupted, so it ends with the process
	}
	for {
		select {
		case text := <-s.lines:
			fmt.Fprint(s.cmd.OutOrStdout(), text)
		case <-s.cmd.Context().Done():
			return
		}
	}
}

func (s *session) takeCommands(servers *reference.Servers) {
	for scanner := bufio.NewScanner(inForeground(s.cmd.Context(), s.cmd.InOrStdin())); scanner.Scan(); {
		if line := strings.TrimSpace(scanner.Text()); line == "" {
			continue
		} else if err := servers.Provoke(line); err != nil {
			s.print("NOTE", err.Error(), "type "+provocations)
		}
	}
}

// stop closes the servers, and waits until all that they saw is judged.
func (s *session) stop(servers *reference.Servers) error {
	err := servers.Close()
	if s.judged != nil {
		close(s.messages)
		<-s.judged
	}
	return err
}

func (s *session) conclude() error {
	var report *reports.Report
	if s.observer != nil {
		report = s.observer.Report()
	}
	for len(s.lines) > 0 {
		fmt.Fprint(s.cmd.OutOrStdout(), <-s.lines)
	}
	if n := s.dropped.Load(); n > 0 {
		complain(s.cmd.ErrOrStderr(), fmt.Sprintf("%d lines came too fast to be printed", n))
	}
	if report == nil {
		return nil
	}
	report.Strict = s.flags.strict
	s.reactions.addTo(report)
	gate := gateFlags{out: s.flags.out, verbose: s.flags.verbose}
	return gate.conclude(s.cmd, gate.console(s.cmd), report)
}
