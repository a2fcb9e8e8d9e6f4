package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/reports"
)

// nearly leaves room for a header below a size.
func nearly(size int) int { return size - 4<<10 }

// sendEndlessly stops when the peer does.
func sendEndlessly(w http.ResponseWriter, _ *http.Request) {
	for chunk := make([]byte, 64<<10); ; {
		if _, err := w.Write(chunk); err != nil {
			return
		}
	}
}

// strayFlood sends responses that answer nothing, from the first SUBSCRIBE on a connection until it ends.
func strayFlood() func(sipTurn) {
	var flooded sync.Map
	return func(s sipTurn) {
		s.notify(1, largeDiff(0))
		if _, already := flooded.LoadOrStore(s.conn, true); already {
			return
		}
		stray := s.response(200, "OK")
		stray.Set("Via", "SIP/2.0/TCP 127.0.0.1;branch=z9hG4bK"+sipmsg.Token())
		stray.Set("Call-ID", "stray")
		stray.Set("From", "<sip:stray@example.com>;tag=stray")
		for burst := bytes.Repeat(stray.Bytes(), 16); ; {
			if _, err := s.conn.Write(burst); err != nil {
				return
			}
		}
	}
}

// TestWholeRunsAgainstFloods gives the figures of docs/limits.md.
func TestWholeRunsAgainstFloods(t *testing.T) {
	cutOff, err := time.ParseDuration(os.Getenv("MCXSPEC_FLOODS"))
	if err != nil {
		t.Skip("set MCXSPEC_FLOODS to the time after which one run is given up, such as 10m")
	}
	notify := func(count, size int) func(sipTurn) {
		body := largeDiff(size)
		return func(s sipTurn) { s.notify(count, body) }
	}
	junk := func(size int) http.HandlerFunc { return sendBody(strings.Repeat("junk", size/4)) }
	for _, c := range []struct {
		name       string
		xcap       http.HandlerFunc
		subscribed func(sipTurn)
	}{
		{"endless", sendEndlessly, notify(1, 0)},
		{"over-8MiB", junk(8<<20 + 4), notify(1, 0)},
		{"junk-8MiB", junk(nearly(8 << 20)), notify(1, 0)},
		{"xml-8MiB", serveLarge(nearly(8 << 20)), notify(1, 0)},
		{"junk-1MiB", junk(nearly(1 << 20)), notify(1, 0)},
		{"xml-1MiB", serveLarge(nearly(1 << 20)), notify(1, 0)},
		{"notify-flood", serveSample, notify(5000, 0)},
		{"notify-400", serveSample, notify(400, 0)},
		{"notify-4MiB", serveSample, notify(1, nearly(4<<20))},
		{"strays", serveSample, strayFlood()},
		// These two stay within all bounds.
		{"xml-512KiB", serveLarge(nearly(512 << 10)), notify(1, 0)},
		{"plain", serveSample, notify(1, 0)},
	} {
		for _, pool := range []struct {
			name                           string
			users, organisations, parallel int
		}{{"large", 64, 64, 32}, {"small", 2, 1, 8}} {
			t.Run(c.name+"/"+pool.name, func(t *testing.T) {
				target := strings.NewReplacer(
					`"ue{n}", count: 64`, fmt.Sprint(`"ue{n}", count: `, pool.users),
					`"org{n}", count: 64`, fmt.Sprint(`"org{n}", count: `, pool.organisations),
					"parallel: 32", fmt.Sprint("parallel: ", pool.parallel),
				).Replace(string(must(os.ReadFile(brokenServer(t, "", c.xcap, c.subscribed)))))
				r := playWith(t, measured(cutOff), "--target", writeFile(t, "flood.yaml", target))
				t.Logf("%+v", r.Counts())
				g := NewWithT(t)
				g.Expect(r.code).To(BeElementOf(exitFailure, exitIncomplete))
				g.Expect(r.Results).NotTo(ContainElement(HaveField("Verdict", reports.Error)))
			})
		}
	}
}

// measured runs the program and logs what it cost.
func measured(cutOff time.Duration) func(*testing.T, ...string) console {
	return func(t *testing.T, args ...string) console {
		path := must(program())
		ctx, cancel := context.WithTimeout(t.Context(), cutOff)
		defer cancel()
		var stderr bytes.Buffer
		cmd := exec.CommandContext(ctx, path, args...)
		cmd.Stdout, cmd.Stderr = io.Discard, &stderr
		started := time.Now()
		if err := cmd.Run(); cmd.ProcessState == nil {
			t.Fatal(err)
		}
		state := cmd.ProcessState
		t.Logf("%.0f s, %.0f CPU s, %d MiB", time.Since(started).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), state.SysUsage().(*syscall.Rusage).Maxrss>>10)
		if !state.Exited() {
			t.Fatalf("the run did not end by itself within %s\n%s", cutOff, &stderr)
		}
		return console{code: state.ExitCode(), stderr: stderr.String()}
	}
}
