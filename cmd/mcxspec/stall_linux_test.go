package main

import (
	"bytes"
	"os/exec"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

// The server stops the run as it answers each SUBSCRIBE, for longer than a NOTIFY is waited for.
func TestAStalledRunBlamesNoServer(t *testing.T) {
	g := parallel(t)
	var run atomic.Pointer[exec.Cmd]
	target := brokenServer(t, "notify: 300ms, quiet: 300ms, settle: 100ms", serveSample, func(s sipTurn) {
		s.conn.Write(s.response(200, "OK").Bytes())
		process := run.Load().Process
		_ = process.Signal(syscall.SIGSTOP) // it may have ended
		time.Sleep(1200 * time.Millisecond)
		_ = process.Signal(syscall.SIGCONT)
	})
	r := playWith(t, func(t *testing.T, args ...string) console {
		var out bytes.Buffer
		cmd := exec.CommandContext(t.Context(), must(program()), args...)
		cmd.Stdout, cmd.Stderr = &out, &out
		g.Expect(cmd.Start()).To(Succeed())
		run.Store(cmd)
		_ = cmd.Wait() // the report is judged
		return console{code: cmd.ProcessState.ExitCode(), stdout: out.String()}
	}, "--target", target, "cms/diff/refresh")
	r.wantExit(t, exitIncomplete)
	g.Expect(r.result(t, "cms/diff/refresh")).To(And(HaveField("Verdict", reports.Inconclusive), HaveField("Reason", ContainSubstring("stopped or starved"))))
}
