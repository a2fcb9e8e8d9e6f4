package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// health remembers that one side of a server is down, so that the rest of the run need not wait for it.
type health struct {
	mu    sync.Mutex
	cause string
}

// down returns why the server is down, or "". It waits for a probe that is under way.
func (h *health) down() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.cause
}

// examine runs a probe unless the server is known to be down.
func (h *health) examine(probe func() string) string {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.cause == "" {
		h.cause = probe()
	}
	return h.cause
}

// Use says which sides of a server some work needs.
type Use struct{ XCAP, SIP bool }

// preflight finds closed ports before any scenario waits on them.
func (l *Lab) preflight(ctx context.Context, uses map[string]Use) {
	probing, cancel := context.WithTimeout(ctx, l.Target.Timeouts.Connect)
	defer cancel()
	var all sync.WaitGroup
	for kind, server := range l.servers {
		all.Go(func() {
			var httpErr, sipErr error
			var both sync.WaitGroup
			if uses[kind].XCAP {
				both.Go(func() { httpErr = server.Client.Probe(probing) })
			}
			if uses[kind].SIP && server.Address != nil {
				both.Go(func() { sipErr = l.ProbeSIP(probing, server) })
			}
			if both.Wait(); ctx.Err() == nil && !l.groggy() {
				l.markUnreachable(server, httpErr, sipErr)
			}
		})
	}
	all.Wait()
}

// ProbeSIP tries the first hop towards a server, and learns how an external core signs its own answers.
func (l *Lab) ProbeSIP(ctx context.Context, server *Server) error {
	err := l.network.probe(ctx, *server.Address)
	if err == nil && l.network.external != nil {
		err = l.meetCore(ctx, server)
	}
	return err
}

func (l *Lab) markUnreachable(server *Server, httpErr, sipErr error) {
	var causes []string
	describe := func(address string, err error, section, key string) {
		if errors.Is(err, context.DeadlineExceeded) {
			err = fmt.Errorf("no connection to %s within %s", address, l.Target.Timeouts.Connect)
		}
		if err != nil && !strings.Contains(err.Error(), address) {
			err = fmt.Errorf("%s: %w", address, err)
		}
		if err != nil {
			causes = append(causes, fmt.Sprintf("%v (%s, %s)", err, key, l.Target.Where(section, key)))
		}
	}
	if proxy := l.Target.HTTPProxy; proxy != nil && httpErr != nil && !isHandshake(httpErr) {
		describe(proxy.URL.Host, httpErr, "http", "proxy")
	} else if httpErr != nil {
		describe(server.Root.Host, httpErr, server.Kind, "xcap_root")
	}
	if errors.Is(sipErr, errServerEntry) {
		describe(l.Target.Core.ProxyFor("server").HostPort(), sipErr, "core", "servers")
	} else if proxy := l.Target.Core.Proxy(); sipErr != nil && proxy != nil {
		describe(proxy.HostPort(), fmt.Errorf("the SIP core: %w", sipErr), "core", "address")
	} else if sipErr != nil {
		describe(server.Address.HostPort(), sipErr, server.Kind, "sip")
	}
	if causes == nil {
		return
	}
	cause := strings.Join(causes, "; ")
	if httpErr != nil {
		server.http.cause = cause
	}
	if sipErr != nil {
		server.sip.cause = cause
	}
	l.Problem(cause)
}

func isHandshake(err error) bool {
	failure, ok := errors.AsType[*httpwire.Error](err)
	return ok && failure.Kind == httpwire.Handshake
}

// HTTPSilence finds out, after a request went unanswered, whether the whole server is gone. If so it returns the cause.
func (l *Lab) HTTPSilence(ctx context.Context, server *Server, request string, failure error) string {
	return server.http.examine(func() string {
		_, err := server.Client.Do(ctx, httpwire.Request{Method: http.MethodGet, Target: server.Root.EscapedPath() + "/xcap-caps/global/index"}, nil)
		failed, _ := errors.AsType[*httpwire.Error](err)
		switch {
		case failed == nil || failed.Kind == httpwire.Undecodable:
			return ""
		case failed.Kind == httpwire.ProxyFailed:
			cause := l.Secrets.String(fmt.Sprintf("%v (proxy, %s)", err, l.Target.Where("http", "proxy")))
			l.Problem(cause)
			return cause
		}
		return l.wentSilent("XCAP", server.Root.Host, request, failure)
	})
}

// SIPSilence is HTTPSilence for SIP.
func (l *Lab) SIPSilence(ctx context.Context, server *Server, request string, failure error) string {
	return server.sip.examine(func() string {
		probing, cancel := context.WithTimeout(ctx, l.Target.Timeouts.Connect)
		defer cancel()
		_, response, fromCore, err := l.Ping(probing, server, nil)
		// A core that is not ours answers for a server that it cannot reach.
		gone := err == nil && fromCore && (response.Status == 408 || response.Status >= 500)
		if response != nil && !gone || ctx.Err() != nil {
			return ""
		}
		return l.wentSilent("SIP", l.firstHop(server).String(), request, failure)
	})
}

// Ping sends an OPTIONS that belongs to no scenario, with an edit or none. fromCore is set if an external core seems to have answered.
func (l *Lab) Ping(ctx context.Context, server *Server, edit func(*sipmsg.Message)) (uri string, response *sipmsg.Message, fromCore bool, err error) {
	identity := l.Target.Pool.Cast(0).Identity("server")
	via := l.access("server", identity)
	if edit != nil {
		via.login = nil
	}
	dialog := l.network.dialog(*server.Address, owner{transcript: &transcript.Transcript{}}, via)
	defer l.network.forget(dialog)
	uri, _, _ = server.RequestURI("proxy")
	_, response, err = dialog.Send(ctx, sipua.Request{Method: "OPTIONS", URI: uri, From: identity.ID, Edit: edit})
	return uri, response, l.network.external.made(response), err
}

// firstHop is where the requests for a server leave the harness for.
func (l *Lab) firstHop(server *Server) *sipnet.Addr {
	return cmp.Or(l.Target.Core.Proxy(), server.Address)
}

// sipClosed finds out whether the absence of a NOTIFY is that of the whole server.
func (l *Lab) sipClosed(ctx context.Context, server *Server, request string) string {
	if l.network.external != nil {
		return l.SIPSilence(ctx, server, request, errors.New("no NOTIFY came through the SIP core"))
	}
	probing, cancel := context.WithTimeout(ctx, l.Target.Timeouts.Connect)
	defer cancel()
	err := l.network.probe(probing, *server.Address)
	return server.sip.examine(func() string {
		if err == nil || ctx.Err() != nil {
			return ""
		}
		return l.wentSilent("SIP", server.Address.String(), request, err)
	})
}

func (l *Lab) wentSilent(protocol, address, request string, failure error) string {
	if l.groggy() {
		return ""
	}
	cause := l.Secrets.String(fmt.Sprintf("the %s server at %s does not answer; the last request before that was %s (%v)", protocol, address, request, failure))
	l.Problem(cause)
	return cause
}
