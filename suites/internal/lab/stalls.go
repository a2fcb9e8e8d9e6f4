package lab

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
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
func (v *Visit) stalled(failure string, kinds ...string) {
	if v.Starved() != "" {
		return
	}
	for _, kind := range kinds {
		if cause := v.Server.stalls.note(transcript.PartyName(v.Server.Kind, ""), kind, failure); cause != "" {
			v.Problem(cause)
		}
		if v.Server.stalls.cause(kind) != "" {
			return
		}
	}
}

// httpKinds are a request's method, and that method on its application usage. Raw bytes have none: a server may rightly wait for more.
func (v *Visit) httpKinds(request httpwire.Request) []string {
	if request.Raw != nil {
		return nil
	}
	auid, _, _ := strings.Cut(strings.TrimPrefix(request.Target, v.Server.Root.EscapedPath()+"/"), "/")
	return []string{request.Method, request.Method + " on " + auid}
}

// Futile says why work that needs some sides of the server is not worth starting, or "". creates is for work
// that leaves a document to be removed.
func (v *Visit) Futile(use Use, creates bool) string {
	var causes [4]string
	if use.XCAP {
		causes[0] = v.Server.http.down()
	}
	if use.SIP {
		causes[1], causes[2] = v.Server.sip.down(), v.Server.stalls.cause(kindDialog)
	}
	if creates {
		causes[3] = v.Server.stalls.cause(http.MethodDelete)
	}
	return cmp.Or(causes[:]...)
}

// Flooded counts a visit that got too much SIP. It returns a halt if some messages went unrecorded, and so unchecked.
func (v *Visit) Flooded() error {
	if overflow := v.Transcript.Overflow(); overflow != "" {
		cause := "the server floods us with " + overflow
		if len(v.calls) > 0 {
			v.stalled(cause, kindDialog)
		}
		return transcript.Inconclusive(nil, "%s", cause)
	}
	if count, size := v.Transcript.ReceivedSIP(); count > heavyMessages || size > heavyBytes {
		v.stalled(fmt.Sprintf("the server sent more than %d SIP messages or %d MiB of them in one scenario", heavyMessages, heavyBytes>>20), kindDialog)
	} else if v.notified || v.Server.Root == nil && count > 0 {
		v.Server.stalls.clear(kindDialog)
	}
	return nil
}

// record counts how often a server has sent one kind of message that was waited for, and how often it has not.
type record struct{ came, missed atomic.Int32 }

func (r *record) note(came bool) {
	if came {
		r.came.Add(1)
	} else {
		r.missed.Add(1)
	}
}

// hopeless reports a message that has never come, in enough tries.
func (r *record) hopeless() bool { return r.came.Load() == 0 && r.missed.Load() >= 2 }
