package testpeers

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
)

func TestServerStoresADocumentAndEndsWithItsTest(t *testing.T) {
	t.Parallel()
	// The port stays this test's after the server has gone.
	web := FreeAddress(t)
	t.Run("running", func(t *testing.T) {
		server, err := serverAt(t, web, ServerOptions{})
		check(t, err)
		for _, step := range []struct {
			method, body string
			status       int
		}{{"GET", "", 404}, {"PUT", "<resource-lists/>", 200}, {"GET", "", 200}} {
			request, err := http.NewRequest(step.method, server.XCAPRoot+"/resource-lists/users/sip:a@example.com/index", strings.NewReader(step.body))
			check(t, err)
			response, err := http.DefaultClient.Do(request)
			check(t, err)
			check(t, response.Body.Close())
			if response.StatusCode != step.status {
				t.Errorf("%s: got %d, want %d", step.method, response.StatusCode, step.status)
			}
		}
	})
	if conn, err := net.Dial("tcp", web); err == nil {
		conn.Close()
		t.Errorf("%s still listens", web)
	}
}

func TestAnotherServerIsNotTakenForKamailio(t *testing.T) {
	t.Parallel()
	other := httptest.NewTLSServer(http.NotFoundHandler())
	defer other.Close()
	if _, err := serverAt(t, other.Listener.Addr().String(), ServerOptions{}); err == nil || !strings.Contains(err.Error(), "already in use") {
		t.Errorf("got %v, want to hear that the port is in use", err)
	}
}

func TestCoreRelaysASubscription(t *testing.T) {
	t.Parallel()
	server := KamailioServer(t, ServerOptions{IgnoreEventParameters: true})
	core, err := sipnet.ParseAddr("udp:" + KamailioCore(t, server.SIP))
	check(t, err)
	agent, err := sipua.Start(sipua.Config{})
	check(t, err)
	defer agent.Close()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()

	dialog := agent.NewDialog(sipua.Path{Server: core})
	_, response, err := dialog.Send(ctx, sipua.Request{
		Method: "SUBSCRIBE", URI: "sip:cms@example.com", From: "sip:a@example.com",
		Headers: []sipmsg.Header{{Name: "Event", Value: "xcap-diff;diff-processing=aggregate"}},
	})
	check(t, err)
	if response.Status != 200 {
		t.Fatalf("got %s", response.Bytes())
	}
	notify, err := dialog.AwaitNotify(ctx, 0)
	check(t, err)
	if route := notify.Message.Get("Record-Route"); !strings.Contains(route, core.Host) {
		t.Errorf("the core did not record-route the NOTIFY: %s", notify.Message.Bytes())
	}
}
