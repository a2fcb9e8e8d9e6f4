package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/sip/sipnet"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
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

// preflight finds closed ports before any scenario waits on them.
func (s *Stage) preflight(ctx context.Context, jobs []*Job) {
	probing, cancel := context.WithTimeout(ctx, s.target.Timeouts.Connect)
	defer cancel()
	var all sync.WaitGroup
	for _, server := range s.servers {
		uses := func(label string) bool {
			return slices.ContainsFunc(jobs, func(j *Job) bool { return j.server == server.Server && j.Skipped == "" && j.Has(label) })
		}
		all.Go(func() {
			var httpErr, sipErr error
			var both sync.WaitGroup
			if uses("xcap") {
				both.Go(func() { httpErr = server.client.Probe(probing) })
			}
			if uses("sip") && server.Address != nil {
				both.Go(func() {
					if sipErr = s.network.probe(probing, *server.Address); sipErr == nil && s.network.external != nil {
						s.learnSignature(probing, server)
					}
				})
			}
			if both.Wait(); ctx.Err() == nil {
				s.markUnreachable(server, httpErr, sipErr)
			}
		})
	}
	all.Wait()
}

func (s *Stage) markUnreachable(server *server, httpErr, sipErr error) {
	var causes []string
	describe := func(address string, err error, section, key string) {
		if errors.Is(err, context.DeadlineExceeded) {
			err = fmt.Errorf("no connection to %s within %s", address, s.target.Timeouts.Connect)
		}
		if err != nil && !strings.Contains(err.Error(), address) {
			err = fmt.Errorf("%s: %w", address, err)
		}
		if err != nil {
			causes = append(causes, fmt.Sprintf("%v (%s, %s)", err, key, s.target.Where(section, key)))
		}
	}
	if httpErr != nil {
		describe(server.Root.Host, httpErr, server.Kind, "xcap_root")
	}
	if proxy := s.target.Core.Proxy(); sipErr != nil && proxy != nil {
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
	s.problem(cause)
}

// httpSilence finds out, after a request went unanswered, whether the whole server is gone. If so it returns the cause.
func (s *Stage) httpSilence(ctx context.Context, server *server, request string, failure error) string {
	return server.http.examine(func() string {
		_, err := server.client.Do(ctx, httpwire.Request{Method: http.MethodGet, Target: server.Root.EscapedPath() + "/xcap-caps/global/index"}, nil)
		if err == nil || ctx.Err() != nil {
			return ""
		}
		return s.wentSilent("XCAP", server.Root.Host, request, failure)
	})
}

// sipSilence is httpSilence for SIP.
func (s *Stage) sipSilence(ctx context.Context, server *server, request string, failure error) string {
	return server.sip.examine(func() string {
		probing, cancel := context.WithTimeout(ctx, s.target.Timeouts.Connect)
		defer cancel()
		dialog := s.network.dialog(*server.Address, owner{transcript: &transcript{}}, s.login(s.target.Pool.Cast(0).Identity("server")))
		defer s.network.forget(dialog)
		_, response, err := dialog.Send(probing, s.ping(server))
		// A core that is not ours answers for a server that it cannot reach.
		gone := err == nil && s.network.external.made(response) && (response.Status == 408 || response.Status >= 500)
		if response != nil && !gone || ctx.Err() != nil {
			return ""
		}
		return s.wentSilent("SIP", s.firstHop(server).String(), request, failure)
	})
}

func (s *Stage) ping(server *server) sipua.Request {
	uri, _, _ := server.RequestURI("proxy")
	return sipua.Request{Method: "OPTIONS", URI: uri, From: s.target.Pool.Cast(0).Identity("server").ID}
}

// firstHop is where the requests for a server leave the harness for.
func (s *Stage) firstHop(server *server) *sipnet.Addr {
	return cmp.Or(s.target.Core.Proxy(), server.Address)
}

// sipClosed finds out whether the absence of a NOTIFY is that of the whole server.
func (s *Stage) sipClosed(ctx context.Context, server *server, request string) string {
	if s.network.external != nil {
		return s.sipSilence(ctx, server, request, errors.New("no NOTIFY came through the SIP core"))
	}
	probing, cancel := context.WithTimeout(ctx, s.target.Timeouts.Connect)
	defer cancel()
	err := s.network.probe(probing, *server.Address)
	return server.sip.examine(func() string {
		if err == nil || ctx.Err() != nil {
			return ""
		}
		return s.wentSilent("SIP", server.Address.String(), request, err)
	})
}

func (s *Stage) wentSilent(protocol, address, request string, failure error) string {
	cause := s.secrets.String(fmt.Sprintf("the %s server at %s does not answer; the last request before that was %s (%v)", protocol, address, request, failure))
	s.problem(cause)
	return cause
}
