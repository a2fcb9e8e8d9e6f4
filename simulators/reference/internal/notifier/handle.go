package notifier

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

const (
	eventPackage = "xcap-diff"
	methods      = "SUBSCRIBE, OPTIONS"
	// defaultExpires is that of RFC 5875 4.5. All are in seconds.
	defaultExpires = 3600
	minExpires     = 2
	maxExpires     = 7 * 24 * 3600
)

// Handle answers any request but ACK.
func (n *Notifier) Handle(req Request) Answer {
	switch {
	case req.Method == "CANCEL" && n.knowsTransaction(req.Message):
		return req.Answer(200) // and it has no effect (RFC 6665 4.6)
	case req.Method == "NOTIFY" || req.Method == "CANCEL":
		return req.Answer(481)
	case req.Method != "SUBSCRIBE" && req.Method != "OPTIONS":
		return req.Answer(405, "Allow", methods)
	case req.Has("Require"):
		return req.Answer(420, "Unsupported", strings.Join(req.Values("Require"), ", "))
	case req.Method == "OPTIONS":
		return req.Answer(200, "Allow", methods, "Allow-Events", eventPackage)
	case sipmsg.BareValue(req.Get("Event")) != eventPackage:
		return req.Answer(489, "Allow-Events", eventPackage)
	case !acceptsDiff(req.Message):
		return req.Answer(406)
	}
	return n.subscribe(req)
}

func (n *Notifier) subscribe(req Request) Answer {
	seconds, ok := grantedExpires(req.Message)
	if !ok || !canJoinDialog(req.Message) {
		return req.Answer(400)
	}
	if seconds > 0 && seconds < minExpires {
		return req.Answer(423, "Min-Expires", strconv.Itoa(minExpires))
	}
	var s *subscription
	var status int
	cause := Resubscribed
	if req.ToTag() == "" {
		// No other goroutine knows the subscription yet, so its token is checked without the lock.
		s, status = n.open(req)
		cause = Subscribed
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if cause == Resubscribed {
		s, status = n.renew(req)
	}
	if n.ctx.Err() != nil {
		status = 503
	}
	if status != 200 {
		return req.Answer(status)
	}
	s.unanswered = slices.ContainsFunc(s.grant.Allowed, func(r Resource) bool { return r.Source != nil })
	n.activate(s, time.Duration(seconds)*time.Second, cause)

	resp := respond(req.Message, 200, s.id.localTag)
	for _, route := range req.Values("Record-Route") {
		resp.Add("Record-Route", route)
	}
	resp.Add("Contact", s.contact)
	resp.Add("Expires", strconv.FormatUint(seconds, 10))
	resp.Add("Allow-Events", eventPackage)
	return Answer{Response: resp, Then: n.locked(func() {
		s.unanswered = false
		n.pump(s)
	})}
}

func (n *Notifier) open(req Request) (*subscription, int) {
	uri, err := sipmsg.ParseURI(req.URI)
	if err != nil {
		return nil, 400
	}
	procedure := n.config.Procedure(uri)
	if procedure == nil {
		return nil, 404
	}
	grant, status := procedure(req.Message, nil)
	return &subscription{dialog: newDialog(req, uri.User, n.config.HostPort), procedure: procedure, grant: grant}, status
}

// renew leaves the subscription as it was, unless it returns 200.
func (n *Notifier) renew(req Request) (*subscription, int) {
	s := n.byDialog[dialogOf(req.Message, req.ToTag())]
	if s == nil {
		return nil, 481
	}
	sequence, _ := req.CSeq()
	if sequence < s.remoteSequence {
		return nil, 500 // RFC 3261 12.2.2
	}
	s.remoteSequence = sequence
	grant, status := s.procedure(req.Message, &s.grant)
	if status == 200 {
		n.unindex(s)
		s.grant = grant
		s.retarget(req)
	}
	return s, status
}

// knowsTransaction reports whether a CANCEL is for the latest SUBSCRIBE of a subscription.
func (n *Notifier) knowsTransaction(cancel *sipmsg.Message) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	for id, s := range n.byDialog {
		if id.callID == cancel.CallID() && s.latest.Branch() == cancel.Branch() {
			return true
		}
	}
	return false
}

func acceptsDiff(req *sipmsg.Message) bool {
	return !req.Has("Accept") || slices.ContainsFunc(req.Values("Accept"), func(value string) bool {
		return slices.Contains([]string{xcapdiff.MediaType, "application/*", "*/*"}, strings.ToLower(sipmsg.BareValue(value)))
	})
}

func grantedExpires(req *sipmsg.Message) (seconds uint64, ok bool) {
	if !req.Has("Expires") {
		return defaultExpires, true
	}
	asked, err := strconv.ParseUint(req.Get("Expires"), 10, 64)
	return min(asked, maxExpires), err == nil || errors.Is(err, strconv.ErrRange)
}

// Answer is Respond with nothing to follow.
func (r Request) Answer(status int, fields ...string) Answer {
	return Answer{Response: Respond(r.Message, status, fields...)}
}

// Respond makes a final response that creates no dialog, with header fields given as names and values in turn.
func Respond(req *sipmsg.Message, status int, fields ...string) *sipmsg.Message {
	resp := respond(req, status, sipmsg.Token())
	for field := range slices.Chunk(fields, 2) {
		resp.Add(field[0], field[1])
	}
	return resp
}

func respond(req *sipmsg.Message, status int, tag string) *sipmsg.Message {
	resp := sipmsg.NewResponse(req, status, reason(status))
	if resp.ToTag() == "" {
		resp.Set("To", req.Get("To")+";tag="+tag)
	}
	return resp
}

func reason(status int) string {
	return map[int]string{
		200: "OK",
		400: "Bad Request",
		403: "Forbidden",
		404: "Not Found",
		405: "Method Not Allowed",
		406: "Not Acceptable",
		412: "Conditional Request Failed",
		415: "Unsupported Media Type",
		420: "Bad Extension",
		423: "Interval Too Brief",
		481: "Call/Transaction Does Not Exist",
		489: "Bad Event",
		500: "Server Internal Error",
		503: "Service Unavailable",
	}[status]
}
