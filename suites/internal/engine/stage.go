// Package engine schedules scenarios, has the actors play their steps, and collects the verdicts.
package engine

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/keys/redact"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Stage is what all scenarios of a run share: sockets, the identity server and the backups.
type Stage struct {
	target    *target.Target
	servers   map[string]*server
	network   *network
	partner   partnerListener
	tokens    *tokens
	protector *protector
	secrets   redact.Set
	keeper    *custody.Keeper

	// unready and readOnly say why no scenario is played, or none that writes.
	unready, readOnly string
	operatorGone      health
	large             httpwire.Budget
	archive           archive

	mu       sync.Mutex
	problems []string
	operator Operator
}

// Operator is the way to whoever started the run. Each function may be nil.
type Operator struct {
	// OnProblem hears once of each problem that concerns the whole run.
	OnProblem func(string)
	// OnWait hears once of each thing that the run waits for.
	OnWait func(string)
	Prompt func(ctx context.Context, request string) error
}

// server is a server under test, and what is known of its health.
type server struct {
	*target.Server
	// client is nil for a server without an XCAP root.
	client    *httpwire.Client
	http, sip health
	stalls    stalls
}

// root is the XCAP root. That of a server without one is empty.
func (s *server) root() *url.URL { return cmp.Or(s.Root, &url.URL{}) }

// OpenXCAP sets up the actors without their SIP side.
func OpenXCAP(t *target.Target, operator Operator) *Stage {
	s := &Stage{target: t, servers: map[string]*server{}, tokens: newTokens(t), protector: newProtector(t), operator: operator}
	s.learnSecrets()
	s.keeper = custody.New(t, custody.Voice{Problem: s.problem, Notice: s.notice})
	for _, described := range t.Servers {
		s.servers[described.Kind] = &server{Server: described}
		if described.Root != nil {
			s.servers[described.Kind].client = httpwire.New(httpwire.Config{Origin: described.Root, TLS: t.TLSConfig, Timeout: t.Timeouts.HTTP})
		}
	}
	return s
}

// Open sets up the actors for a target.
func Open(t *target.Target, operator Operator) (*Stage, error) {
	s := OpenXCAP(t, operator)
	if slices.ContainsFunc(t.Servers, func(described *target.Server) bool { return described.Address != nil }) {
		var err error
		if s.network, err = openNetwork(t, (*network).tap); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Close releases every socket and goroutine.
func (s *Stage) Close() {
	for _, server := range s.servers {
		if server.client != nil {
			server.client.Close()
		}
	}
	if s.network != nil {
		s.network.close()
	}
	s.partner.close()
	s.keeper.Close()
}

// Problems returns what went wrong with the run as a whole.
func (s *Stage) Problems() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.problems)
}

func (s *Stage) problem(text string) {
	text = s.secrets.String(text)
	s.mu.Lock()
	defer s.mu.Unlock()
	if slices.Contains(s.problems, text) {
		return
	}
	s.problems = append(s.problems, text)
	if s.operator.OnProblem != nil {
		s.operator.OnProblem(text)
	}
}

func (s *Stage) notice(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.operator.OnWait != nil {
		s.operator.OnWait(text)
	}
}

// partingTime is how long the end of a dialog is waited for.
func (s *Stage) partingTime() time.Duration {
	timeouts := s.target.Timeouts
	return min(timeouts.SIP, timeouts.Connect+timeouts.Settle)
}

// cleanUpContext outlives an interruption, since what was changed must be put back.
func cleanUpContext(ctx context.Context) context.Context { return context.WithoutCancel(ctx) }
