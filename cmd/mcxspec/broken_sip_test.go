package main

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
)

// sipTurn is an initial SUBSCRIBE at a broken server.
type sipTurn struct {
	conn     net.Conn
	listener net.Listener
	request  *sipmsg.Message
}

func (s sipTurn) response(status int, reason string) *sipmsg.Message {
	response := sipmsg.NewResponse(s.request, status, reason)
	if s.request.ToTag() == "" {
		response.Set("To", s.request.Get("To")+";tag=stub")
	}
	response.Set("Contact", "<sip:stub@"+s.conn.LocalAddr().String()+";transport=tcp>")
	response.Set("Expires", "600")
	for _, route := range s.request.Values("Record-Route") {
		response.Add("Record-Route", route)
	}
	return response
}

// notify accepts the subscription and sends some NOTIFYs.
func (s sipTurn) notify(count int, body string, more ...sipmsg.Header) {
	accepted := s.response(200, "OK")
	s.conn.Write(accepted.Bytes())
	for i := range count {
		m := &sipmsg.Message{Method: "NOTIFY", URI: strings.Trim(s.request.Get("Contact"), "<>"), Body: []byte(body)}
		m.URI, _, _ = strings.Cut(m.URI, ">")
		m.Add("Via", fmt.Sprintf("SIP/2.0/TCP %s;branch=z9hG4bK%s", s.conn.LocalAddr(), sipmsg.Token()))
		for _, route := range s.request.Values("Record-Route") {
			m.Add("Route", route)
		}
		for name, value := range map[string]string{
			"From": accepted.Get("To"), "To": accepted.Get("From"), "Call-ID": accepted.CallID(), "CSeq": fmt.Sprint(i+1, " NOTIFY"),
			"Max-Forwards": "70", "Contact": accepted.Get("Contact"), "Event": "xcap-diff",
			"Subscription-State": "active;expires=600", "Content-Type": "application/xcap-diff+xml",
		} {
			m.Add(name, value)
		}
		m.Headers = append(m.Headers, more...)
		s.conn.Write(m.Bytes())
	}
}

// brokenSIP returns a target whose server speaks SIP over TCP, and is sound but for what it does with an initial SUBSCRIBE.
func brokenSIP(t *testing.T, timeouts string, subscribed func(sipTurn)) string {
	return brokenServer(t, timeouts, serveSample, subscribed)
}

// brokenServer is brokenSIP with an XCAP side of its own.
func brokenServer(t *testing.T, timeouts string, xcap http.HandlerFunc, subscribed func(sipTurn)) string {
	// The server may die, and then no other must take its place.
	listener := must(net.Listen("tcp", testpeers.FreeAddress(t)))
	var serving sync.WaitGroup
	serve := func(conn net.Conn) {
		defer conn.Close()
		for stream := sipmsg.NewStream(conn); ; {
			raw, err := stream.Next()
			if err != nil {
				return
			}
			switch m, err := sipmsg.Parse(raw); {
			case err != nil || !m.IsRequest():
			case m.Method == "SUBSCRIBE" && m.ToTag() == "":
				serving.Go(func() { subscribed(sipTurn{conn, listener, m}) })
			default:
				conn.Write(sipTurn{conn, listener, m}.response(481, "Unknown").Bytes())
			}
		}
	}
	serving.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			serving.Go(func() { serve(conn) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		serving.Wait()
	})
	target, _, _ := strings.Cut(writableTarget(xcapStub(t, xcap), listener.Addr().String()), "timeouts:")
	return writeFile(t, "broken.yaml", strings.Replace(target, "sip: udp:", "sip: tcp:", 1)+"timeouts: {"+timeouts+"}\n")
}

// largeDiff is a well-formed xcap-diff document of about a size.
func largeDiff(size int) string {
	const entry = `<document sel="org.example/global/index" new-etag="e1"/>`
	return `<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="http://example.com/">` + strings.Repeat(entry, 1+size/len(entry)) + `</xcap-diff>`
}

const annexFlowOverTCP = "cms/annex-a/service-config/tcp"

func TestABrokenSIPServerIsNamed(t *testing.T) {
	t.Parallel()
	const ok, brief = "SIP/2.0 200 OK\r\n", "sip: 1s, notify: 1s, quiet: 100ms"
	elsewhere := bystander(t)
	for name, c := range map[string]struct {
		subscribed      func(sipTurn)
		timeouts, cause string
	}{
		"hangs": {func(sipTurn) {}, "sip: 300ms", "no final response within 300ms"},
		"drips": {func(s sipTurn) { drip(s.conn, ok+"X: ") }, "sip: 300ms, connect: 1s", "no final response within 300ms"},
		// The response may still come on a new connection (RFC 3261 18.2.2), so it is waited for.
		"resets": {func(s sipTurn) { reset(s.conn) }, brief, "no final response within 1s"},
		"dies":   {func(s sipTurn) { s.listener.Close(); s.conn.Close() }, brief, "does not answer; the last request before that was SUBSCRIBE"},
		"redirects": {func(s sipTurn) {
			moved := s.response(302, "Moved Temporarily")
			moved.Set("Contact", "<sip:cms@"+elsewhere+">")
			s.conn.Write(moved.Bytes())
		}, "settle: 50ms", "302 Moved Temporarily"},
		"garbage":      {func(s sipTurn) { io.WriteString(s.conn, "\x00\xff\xfe\r\n\r\n") }, brief, "cannot be read"},
		"large body":   {func(s sipTurn) { io.WriteString(s.conn, ok+"Content-Length: 4194305\r\n\r\n") }, brief, "cannot be read: .*(4 MiB|4194304)"},
		"many headers": {func(s sipTurn) { s.notify(1, "", slices.Repeat([]sipmsg.Header{{Name: "X", Value: "y"}}, 513)...) }, brief, "cannot be read: .*512"},
		"entities":     {func(s sipTurn) { s.notify(1, entityBomb) }, "", "DOCTYPE"},
		"deep XML":     {func(s sipTurn) { s.notify(1, deepXML()) }, "", "nested more than 200 deep"},
		"floods":       {func(s sipTurn) { s.notify(1100, "") }, "", "floods us"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantCause(t, playScenarios(t, "--target", brokenSIP(t, c.timeouts, c.subscribed), annexFlowOverTCP), annexFlowOverTCP, c.cause)
		})
	}
}

func TestTheRunStopsWaitingForWhatSIPNeverBrings(t *testing.T) {
	t.Parallel()
	for kind, c := range map[string]struct {
		subscribed func(sipTurn)
		timeouts   string
	}{
		"SUBSCRIBE":        {func(sipTurn) {}, "sip: 100ms"},
		"the first NOTIFY": {func(s sipTurn) { s.notify(0, "") }, "notify: 100ms, quiet: 100ms, settle: 50ms"},
	} {
		t.Run(kind, func(t *testing.T) {
			g := parallel(t)
			r := playScenarios(t, "--target", brokenSIP(t, c.timeouts, c.subscribed), "--parallel", "2", "cms/diff/*")
			stopped := ContainSubstring("stopped waiting for " + kind + " at the CMS")
			g.Expect(r.Problems).To(ContainElement(stopped))
			g.Expect(r.Results).To(ContainElement(HaveField("Reason", stopped)))
		})
	}
}

func TestTheRunStopsSubscribingWhereEachNotifyIsHuge(t *testing.T) {
	t.Parallel()
	for size, stops := range map[int]bool{400 << 10: false, 2 << 20: true} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			g := parallel(t)
			body := largeDiff(0) + strings.Repeat(" ", size)
			target := brokenSIP(t, "quiet: 100ms, settle: 50ms", func(s sipTurn) { s.notify(1, body) })
			r := playScenarios(t, "--target", target, "--parallel", "1", "cms/authorization/*/allowed", "cms/annex-a/*/tcp", "cms/diff/re*", "cms/diff/auid-entry*")
			stopped := ContainElement(MatchRegexp("stopped waiting for SIP scenarios .* 2 MiB"))
			if !stops {
				stopped = Not(stopped)
			}
			g.Expect(r.Problems).To(stopped)
		})
	}
}
