package main

import (
	"context"
	"io"
	"net/http"
	"testing"

	. "github.com/onsi/gomega"
	"go.uber.org/goleak"
)

// The cases are not parallel, since they count the goroutines of the whole process.
func TestNoGoroutineOutlivesARun(t *testing.T) {
	for name, run := range map[string]func(*testing.T){
		"with SIP, TLS and the partner": func(t *testing.T) {
			playWith(t, inProcess, annexFlow, annexFlowOverTCP, aliasLength, "gms/formation/as-gms-1").wantExit(t, 0)
		},
		"interrupted": func(t *testing.T) {
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			root := xcapStub(t, func(w http.ResponseWriter, r *http.Request) {
				interrupt()
				onSocket(hang)(w, r)
			})
			target := impatientTarget(t, root, sipStub(t, 200), "settle: 50ms, connect: 500ms")
			out := t.TempDir()
			execute(ctx, []string{"run", "--out", out, "--target", target, annexFlow, aliasLength}, io.Discard, io.Discard)
			NewWithT(t).Expect(must(readReports([]string{out}))[0].Report.Interrupted).To(BeTrue())
		},
		"against a broken server": func(t *testing.T) {
			target := brokenSIP(t, "sip: 100ms, connect: 500ms", func(s sipTurn) { drip(s.conn, "SIP/2.0 200 OK\r\nX: ") })
			playWith(t, inProcess, "--target", target, annexFlowOverTCP).wantExit(t, exitIncomplete)
		},
	} {
		before := goleak.IgnoreCurrent()
		t.Run(name, run)
		if err := goleak.Find(before); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
