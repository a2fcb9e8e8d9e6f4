package engine

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
)

// How often in a row one kind of wait may be in vain. A kind that has worked gets more,
// since a server may be silent only to the odd requests of some neighbouring scenarios.
const (
	maxStalls       = 4
	maxStallsProven = 10
)

// More SIP than this in one scenario is still judged, but costs too much to take in every scenario.
const (
	heavyMessages = 200
	heavyBytes    = 2 << 20
)

// The kinds that are not named after a request.
const (
	kindNotify = "the first NOTIFY"
	kindDialog = "SIP scenarios"
)

// stalls keeps a server that is up, but always hangs on one kind of request or answers it with too much,
// from costing each scenario a time-out or a flood.
type stalls struct {
	mu    sync.Mutex
	kinds map[string]streak
}

type streak struct {
	length int
	proven bool
	// cause is set once the run has given up on the kind.
	cause string
}

// cause says why one of some kinds is no longer waited for, or "".
func (s *stalls) cause(kinds ...string) (cause string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, kind := range kinds {
		cause = cmp.Or(cause, s.kinds[kind].cause)
	}
	return cause
}

// clear notes a success. One that was under way when the run gave up takes that back.
func (s *stalls) clear(kinds ...string) {
	for _, kind := range kinds {
		s.update(kind, func(k *streak) { *k = streak{proven: true} })
	}
}

func (s *stalls) update(kind string, change func(*streak)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.kinds == nil {
		s.kinds = map[string]streak{}
	}
	k := s.kinds[kind]
	change(&k)
	s.kinds[kind] = k
}

// note counts a failure. It returns the cause if this is the one with which the run gives up on the kind.
func (s *stalls) note(server, kind, failure string) (cause string) {
	s.update(kind, func(k *streak) {
		if k.length++; k.length == maxStallsProven && k.proven || k.length == maxStalls && !k.proven {
			cause = fmt.Sprintf("the run has stopped waiting for %s at the %s, after %d times in a row: %s", kind, server, k.length, failure)
			k.cause = cause
		}
	})
	return cause
}

// stalled counts a failure against some kinds, the widest first.
func (e *execution) stalled(failure string, kinds ...string) {
	for _, kind := range kinds {
		if cause := e.server.stalls.note(partyName(e.server.Kind, ""), kind, failure); cause != "" {
			e.stage.problem(cause)
		}
		if e.server.stalls.cause(kind) != "" {
			return
		}
	}
}

// httpKinds are a request's method, and that method on its application usage. Raw bytes have none: a server may rightly wait for more.
func (e *execution) httpKinds(request httpwire.Request) []string {
	if request.Raw != nil {
		return nil
	}
	auid, _, _ := strings.Cut(strings.TrimPrefix(request.Target, e.server.Root.EscapedPath()+"/"), "/")
	return []string{request.Method, request.Method + " on " + auid}
}

// futile says why a scenario would only flood us, or leave a document that cannot be removed, or "".
func (e *execution) futile() string {
	var kinds []string
	if e.job.Has("sip") {
		kinds = append(kinds, kindDialog)
	}
	if slices.ContainsFunc(e.job.documents, func(d plannedDocument) bool { return !d.usage.Provisioned }) {
		kinds = append(kinds, http.MethodDelete)
	}
	return e.server.stalls.cause(kinds...)
}

func overflow() string {
	return fmt.Sprintf("more than the %d messages or %d MiB that one scenario keeps", maxMessages, maxBytes>>20)
}

// flood counts a scenario that got too much SIP. It returns a halt if some messages went unrecorded, and so unchecked.
func (e *execution) flood() error {
	if e.transcript.overflowed() {
		cause := "the server floods us with " + overflow()
		if len(e.subscriptions)+len(e.users) > 0 {
			e.stalled(cause, kindDialog)
		}
		return inconclusive(nil, "%s", cause)
	}
	if count, size := e.transcript.receivedSIP(); count > heavyMessages || size > heavyBytes {
		e.stalled(fmt.Sprintf("the server sent more than %d SIP messages or %d MiB of them in one scenario", heavyMessages, heavyBytes>>20), kindDialog)
	} else if len(e.users) > 0 && count > 0 || slices.ContainsFunc(e.subscriptions, func(s *subscription) bool { return len(s.notifications) > 0 }) {
		e.server.stalls.clear(kindDialog)
	}
	return nil
}
