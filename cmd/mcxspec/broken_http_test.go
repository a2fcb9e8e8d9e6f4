package main

import (
	"bytes"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
)

const (
	servedDocument = "cms/served/mcptt-user-profile"
	entityBomb     = `<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;&b;&b;">]><a>&c;</a>`
)

func deepXML() string { return strings.Repeat("<a>", 201) + strings.Repeat("</a>", 201) }

// impatientTarget is writableTarget with some time-outs of its own.
func impatientTarget(t *testing.T, xcapRoot, sip, timeouts string) string {
	target, _, _ := strings.Cut(writableTarget(xcapRoot, sip), "timeouts:")
	return writeFile(t, "broken.yaml", target+"timeouts: {"+timeouts+"}\n")
}

// wantCause checks that no scenario has credit, that one names the cause, and that all reports are there.
func wantCause(t *testing.T, r finishedRun, id, cause string) {
	t.Helper()
	g := NewWithT(t)
	g.Expect(r.code).To(BeElementOf(exitFailure, exitIncomplete))
	for _, result := range r.Results {
		wantNoCredit(t, result)
	}
	result := r.result(t, id)
	said := result.Reason
	for _, check := range result.Checks {
		said += "\n" + check.Actual + "\n" + check.Note
	}
	g.Expect(said).To(MatchRegexp(cause))
	for _, name := range []string{"junit.xml", "report.html", "trace.pcapng"} {
		g.Expect(must(os.Stat(filepath.Join(r.dir, name))).Size()).To(BeNumerically(">", 0))
	}
}

// bystander returns an address that nothing may be sent to, over TCP or UDP.
func bystander(t *testing.T) string {
	// A port of the system's choice might still get datagrams that are meant for its last owner.
	address := testpeers.FreeAddress(t)
	stream, packets := must(net.Listen("tcp", address)), must(net.ListenPacket("udp", address))
	var contacts atomic.Int32
	go func() {
		if conn, err := stream.Accept(); err == nil {
			contacts.Add(1)
			conn.Close()
		}
	}()
	go func() {
		if _, _, err := packets.ReadFrom(make([]byte, 1)); err == nil {
			contacts.Add(1)
		}
	}()
	t.Cleanup(func() {
		stream.Close()
		packets.Close()
		if contacts.Load() > 0 {
			t.Error("the harness contacted an address that is not in the target")
		}
	})
	return address
}

// onSocket answers an HTTP request on its bare connection.
func onSocket(answer func(net.Conn)) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		defer conn.Close()
		answer(conn)
	}
}

func hang(conn net.Conn) { io.Copy(io.Discard, conn) }

func reset(conn net.Conn) {
	conn.(*net.TCPConn).SetLinger(0)
	conn.Close()
}

// drip sends a start, and then bytes until the peer gives up.
func drip(conn net.Conn, start string) {
	for _, err := io.WriteString(conn, start); err == nil; _, err = io.WriteString(conn, "a") {
		time.Sleep(20 * time.Millisecond)
	}
}

func sendBytes(text string) http.HandlerFunc {
	return onSocket(func(conn net.Conn) { io.WriteString(conn, text) })
}

func sendBody(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, body) }
}

// serveLarge is serveSample with foreign elements that fill each document up to a size.
func serveLarge(size int) http.HandlerFunc {
	const element = `<entry xmlns="urn:example:filler" uri="sip:someone@example.com">Some One</entry>`
	filler := bytes.Repeat([]byte(element), size/len(element))
	return func(w http.ResponseWriter, r *http.Request) {
		sample := httptest.NewRecorder()
		serveSample(sample, r)
		maps.Copy(w.Header(), sample.Header())
		body := sample.Body.Bytes()
		if end := bytes.LastIndex(body, []byte("</")); end >= 0 {
			w.Write(body[:end])
			w.Write(filler[:(size-len(body))/len(element)*len(element)])
			w.Write(body[end:])
		}
	}
}

func TestABrokenXCAPServerIsNamed(t *testing.T) {
	t.Parallel()
	const ok = "HTTP/1.1 200 OK\r\n"
	for name, c := range map[string]struct {
		serve           http.HandlerFunc
		timeouts, cause string
	}{
		"hangs":        {onSocket(hang), "http: 300ms", "within 300ms|timed out"},
		"drips":        {onSocket(func(conn net.Conn) { drip(conn, ok+"X: ") }), "http: 1s", `only \d+ bytes came within 1s`},
		"resets":       {onSocket(reset), "", "reset|forcibly closed"},
		"redirects":    {http.RedirectHandler("http://"+bystander(t)+"/xcap", http.StatusTemporaryRedirect).ServeHTTP, "", "307 Temporary Redirect"},
		"garbage":      {sendBytes("\x00\xff\xfe"), "", "not valid HTTP/1.1"},
		"entities":     {sendBody(entityBomb), "", "DOCTYPE"},
		"deep XML":     {sendBody(deepXML()), "", "nested more than 200 deep"},
		"large body":   {sendBytes(ok + "Content-Length: 8388609\r\n\r\n"), "", "exceeds 8 MiB"},
		"many headers": {sendBytes(ok + strings.Repeat("X: y\r\n", 201) + "\r\n"), "", "more than 200 fields"},
		"many interim": {sendBytes(strings.Repeat("HTTP/1.1 100 Continue\r\n\r\n", 21)), "", "more than 20 interim"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			target := impatientTarget(t, xcapStub(t, c.serve), sipStub(t, 200), c.timeouts)
			wantCause(t, playScenarios(t, "--target", target, aliasLength), aliasLength, c.cause)
		})
	}
}

func TestALimitOfOursFailsNoServer(t *testing.T) {
	t.Parallel()
	r := playScenarios(t, "--target", impatientTarget(t, xcapStub(t, sendBody(deepXML())), sipStub(t, 200), ""), servedDocument)
	wantCause(t, r, servedDocument, "exceeds a limit of mcxspec")
	NewWithT(t).Expect(r.result(t, servedDocument).Verdict).To(Equal(reports.Inconclusive))
}

func TestAnXCAPServerThatDiesInMidRun(t *testing.T) {
	g := parallel(t)
	listener := must(net.Listen("tcp", testpeers.FreeAddress(t)))
	server := &http.Server{}
	server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPut {
			server.Close()
		}
		serveSample(w, r)
	})
	go server.Serve(listener)
	defer server.Close()
	target := impatientTarget(t, "http://"+listener.Addr().String()+"/xcap", sipStub(t, 200), "")
	r := playScenarios(t, "--target", target, aliasLength)
	wantCause(t, r, aliasLength, "does not answer; the last request before that was PUT")
	g.Expect(r.Problems).To(ContainElement(ContainSubstring("could not be put back")))
}

func TestTheRunStopsWaitingForAPutThatAlwaysHangs(t *testing.T) {
	g := parallel(t)
	var puts atomic.Int32
	root := xcapStub(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPut {
			serveSample(w, r)
			return
		}
		puts.Add(1)
		onSocket(hang)(w, r)
	})
	target := impatientTarget(t, root, sipStub(t, 200), "http: 1s")
	const read = "cms/xcap/retrieve/user/mcptt-service-config"
	r := playScenarios(t, "--target", target, "--parallel", "1", "--filter", "!sip", "cms/user-profile/*", aliasLength, read)
	g.Expect(puts.Load()).To(BeEquivalentTo(4))
	g.Expect(r.Problems).To(ConsistOf(
		ContainSubstring("stopped waiting for PUT at the CMS, after 4 times in a row"),
		MatchRegexp("writes got no answer, and may yet change documents.*mcxspec restore"),
	))
	g.Expect(r.Counts().Inconclusive).To(BeNumerically(">", 4))
	g.Expect(r.result(t, read).Verdict).To(Equal(reports.Pass), "what needs no PUT goes on")
}

func TestTheRunStopsAskingForADocumentThatIsAlwaysTooLarge(t *testing.T) {
	g := parallel(t)
	var asked atomic.Int32
	root := xcapStub(t, func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.URL.Path, "mcptt.user-profile") {
			serveLarge(400<<10)(w, r)
			return
		}
		asked.Add(1)
		sendBytes("HTTP/1.1 200 OK\r\nContent-Length: 8388609\r\n\r\n")(w, r)
	})
	const read = "cms/xcap/retrieve/user/mcptt-service-config"
	r := playScenarios(t, "--target", impatientTarget(t, root, sipStub(t, 200), ""), "--parallel", "1", "--filter", "!sip", "cms/user-profile/*", read)
	g.Expect(asked.Load()).To(BeEquivalentTo(4))
	g.Expect(r.Problems).To(ConsistOf(MatchRegexp(`stopped waiting for GET on \S+user-profile .* exceeds 8 MiB`)))
	g.Expect(r.Counts().Inconclusive).To(BeNumerically(">", 4))
	g.Expect(r.result(t, read).Verdict).To(Equal(reports.Pass), "another usage goes on, though its document is large")
}
