// Package lab is what a run, the doctor and a load share: the network, HTTP clients, tokens, keys, hooks and the servers' health.
// It knows nothing of scenarios.
package lab

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/wire/redact"
	"github.com/mcxspec/mcxspec/suites/internal/custody"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Lab is safe for concurrent use.
type Lab struct {
	Target  *target.Target
	Secrets redact.Set
	Keeper  *custody.Keeper

	servers map[string]*Server
	network *network
	tokens  *tokens
	large   httpwire.Budget
	// keys holds each protected dialog's *csk.Key by Call-ID.
	keys sync.Map
	// unready and readOnly say why nothing is played, or nothing that writes.
	unready, readOnly string
	operatorGone      health
	pulse             pulse
	closed            chan struct{}
	// interrupted ends with the context of the run, which a write's own does not.
	interrupted <-chan struct{}

	mu                sync.Mutex
	problems, notices []string
	operator          Operator
}

// Operator is the way to whoever started the run. Each function may be nil.
type Operator struct {
	// OnProblem hears once of each problem that concerns the whole run.
	OnProblem func(string)
	// OnWait hears what the run waits for.
	OnWait func(string)
	Prompt func(ctx context.Context, request string) error
}

// Server is a server under test, and what is known of its health.
type Server struct {
	*target.Server
	// Client is nil for a server without an XCAP root.
	Client                   *httpwire.Client
	http, sip                health
	stalls                   stalls
	httpPace, sipPace        pace
	lastNotify, changeNotify record
}

// XCAPRoot is empty for a server without one.
func (s *Server) XCAPRoot() *url.URL { return cmp.Or(s.Root, &url.URL{}) }

// SIPMode says what a lab does with its SIP side.
type SIPMode int

// Unrecorded spares a load the cost of transcripts.
const (
	NoSIP SIPMode = iota
	Recorded
	Unrecorded
)

// Open sets up the sockets for a target. It sends nothing, and fails only if it cannot listen for SIP.
func Open(t *target.Target, operator Operator, mode SIPMode) (_ *Lab, err error) {
	l := &Lab{Target: t, servers: map[string]*Server{}, tokens: newTokens(t), operator: operator}
	l.Keeper = custody.New(t, custody.Voice{Problem: l.Problem, Notice: l.notice})
	// A hook may print a secret that the run has not used yet.
	for _, secret := range t.Secrets() {
		l.Secrets.Add(target.BareToken(secret))
		l.Secrets.Add(secret)
	}
	for _, described := range t.Servers {
		server := &Server{Server: described}
		if l.servers[described.Kind] = server; described.Root != nil {
			server.Client = NewClient(t, described.Root, t.Timeouts.HTTP)
		}
		if described.Address != nil && mode != NoSIP && l.network == nil {
			if l.network, err = openNetwork(t, mode == Recorded); err != nil {
				return nil, err
			}
		}
	}
	l.pulse.last, l.closed = time.Now(), make(chan struct{})
	go l.pulse.watch(l.closed)
	return l, nil
}

// Server returns the server of a kind, or nil.
func (l *Lab) Server(kind string) *Server { return l.servers[kind] }

// Prepare finds out what can go ahead, given what is used of each kind of server. Finish must follow.
// The set-up hook comes first, since it may start the servers.
func (l *Lab) Prepare(ctx context.Context, uses map[string]Use, writes bool) {
	l.interrupted = ctx.Done()
	if l.unready = l.runHookOfRun(ctx, "set_up", l.Target.Hooks.SetUp); l.unready == "" {
		l.preflight(ctx, uses)
	}
	if writes {
		if l.readOnly = l.Keeper.Unrestored(ctx, l.Connect); l.readOnly != "" {
			l.Problem(l.readOnly)
		}
	}
}

// Barred says why Prepare rules some work out, or "".
func (l *Lab) Barred(writes bool) string {
	if writes {
		return cmp.Or(l.unready, l.readOnly)
	}
	return l.unready
}

// Finish settles the documents that are not back and runs the clean-up hook, even after ctx has ended.
func (l *Lab) Finish(ctx context.Context) {
	l.Keeper.Settle(ctx)
	l.runHookOfRun(context.WithoutCancel(ctx), "clean_up", l.Target.Hooks.CleanUp)
}

// Close releases every socket and goroutine.
func (l *Lab) Close() {
	close(l.closed)
	for _, server := range l.servers {
		if server.Client != nil {
			server.Client.Close()
		}
	}
	if l.network != nil {
		l.network.close()
	}
	l.Keeper.Close()
}

// Problems returns what went wrong with the run as a whole.
func (l *Lab) Problems() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.problems)
}

// Problem notes something that concerns the whole run.
func (l *Lab) Problem(text string) {
	text = l.Secrets.String(text)
	l.mu.Lock()
	defer l.mu.Unlock()
	if slices.Contains(l.problems, text) {
		return
	}
	l.problems = append(l.problems, text)
	if l.operator.OnProblem != nil {
		l.operator.OnProblem(text)
	}
}

// Waiting tells the operator what the run waits for, even if that was said before.
func (l *Lab) Waiting(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.operator.OnWait != nil {
		l.operator.OnWait(text)
	}
}

func (l *Lab) notice(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.operator.OnWait != nil && !slices.Contains(l.notices, text) {
		l.notices = append(l.notices, text)
		l.operator.OnWait(text)
	}
}
