package cmc

import (
	"bytes"
	"context"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mikey/csk"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
)

// Subscriber makes the requests of a subscription in its own name: a Client, or an MCS server.
type Subscriber interface {
	Request(method, uri string) sipua.Request
	Subscribe(mcs.Subscription) sipua.Request
}

// Subscription is a subscriber's side of one subscription to changes of documents (TS 24.484 6.3.13.2, RFC 6665 4.1).
type Subscription struct {
	Dialog *sipua.Dialog
	// URI is the Request-URI of the initial request, and Resources the list that was last accepted.
	URI       string
	Resources []string
	// Expiry is when the subscription runs out, and Replaced when it would have without its last refresh.
	Expiry, Replaced time.Time
	// Key is set once a request has been protected.
	Key *csk.Key
	// Fetch gets the content that a NOTIFY only points to (RFC 4483).
	Fetch func(ctx context.Context, url string) ([]byte, error)
	// Notifications are the NOTIFYs read so far.
	Notifications []Notification

	eventID string
}

// Notification is a NOTIFY with the state that it carries.
type Notification struct {
	sipua.Notify
	// Content is the xcap-diff document: the body, a part of it, or what an indirect body points to.
	Content []byte
	// Diff is nil if there is no content, or it is Unreadable.
	Diff       *xcapdiff.Diff
	Unreadable string
	// Protection is nil without a Key.
	Protection *csk.Protection
}

// Within makes a request one of this subscription. A later SUBSCRIBE gets the id without which it would be
// for another (RFC 6665 8.2.1), and a protected one accepts a signed NOTIFY, which has two parts (3.2.1).
func (s *Subscription) Within(request sipua.Request) sipua.Request {
	return request.Then(func(m *sipmsg.Message) {
		if s.eventID != "" && m.Has("Event") {
			m.Set("Event", m.Get("Event")+";id="+s.eventID)
		}
		if s.Key != nil && m.Has("Accept") {
			m.Set("Accept", m.Get("Accept")+", multipart/mixed, "+xmlprotect.SignatureMediaType)
		}
	})
}

// Accepted takes in a 2xx to a SUBSCRIBE. It reports false if time was asked for, and none was granted.
func (s *Subscription) Accepted(request, response *sipmsg.Message) (running bool) {
	_, params := sipmsg.SplitParams(request.Get("Event"))
	s.eventID, _ = params.Get("id")
	asked, granted := sipua.Granted(request, response, time.Hour) // RFC 5875 4.5
	s.Replaced, s.Expiry = s.Expiry, time.Now().Add(granted)
	return granted > 0 || asked == 0
}

// Unsubscribe makes the request that ends the subscription.
func (s *Subscription) Unsubscribe(as Subscriber) sipua.Request {
	request := as.Subscribe(mcs.Subscription{URI: s.URI, Resources: s.Resources})
	// If our own list cannot be protected, the request goes without one, which ends the subscription as well.
	request.Parts, _ = s.Key.Protect(request.Parts)
	return s.Within(request).Then(func(m *sipmsg.Message) { m.Set("Expires", "0") })
}

// AwaitEnd returns when the last NOTIFY has come, or ctx ends.
func (s *Subscription) AwaitEnd(ctx context.Context) {
	var err error
	for next := len(s.Dialog.Notifies()); err == nil && s.Dialog.Active(); next++ {
		_, err = s.Dialog.AwaitNotify(ctx, next)
	}
}

// Read adds the NOTIFYs that have come to Notifications.
func (s *Subscription) Read(ctx context.Context) {
	for _, notify := range s.Dialog.Notifies()[len(s.Notifications):] {
		parts, protection, err := s.Key.Open(notify.Message)
		n := Notification{Notify: notify, Content: notify.Message.Body, Protection: protection}
		if err == nil && len(parts) > 0 {
			n.Content, err = s.content(ctx, parts)
		}
		if err == nil && len(bytes.TrimSpace(n.Content)) > 0 {
			n.Diff, err = xcapdiff.Parse(n.Content)
		}
		if err != nil {
			n.Unreadable = err.Error()
		}
		s.Notifications = append(s.Notifications, n)
	}
}

// content finds the state among the parts of a NOTIFY. A wrong media type is no reason not to read on.
func (s *Subscription) content(ctx context.Context, parts []sipmsg.Part) ([]byte, error) {
	for _, part := range parts {
		if sipmsg.SameMediaType(part.ContentType, xcapdiff.MediaType) {
			return part.Body, nil
		}
		if sipmsg.SameMediaType(part.ContentType, sipmsg.ExternalBody) && s.Fetch != nil {
			_, params := sipmsg.SplitParams(part.ContentType)
			url, _ := params.Get("URL")
			return s.Fetch(ctx, url)
		}
	}
	return parts[0].Body, nil
}
