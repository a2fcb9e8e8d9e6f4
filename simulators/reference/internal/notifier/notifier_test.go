package notifier

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// subscriber has one dialog about one document, on the fake clock of a synctest bubble.
type subscriber struct {
	t        *testing.T
	notifier *Notifier
	store    *xcap.Store
	doc      xcap.Selector
	began    time.Time
	to       string
	notifies chan Notification
	answers  chan bool
	// resources are what the next SUBSCRIBE is granted.
	resources []Resource
}

func withSubscriber(t *testing.T, test func(*subscriber)) {
	synctest.Test(t, func(t *testing.T) {
		s := &subscriber{
			t: t, doc: xcap.Selector{AUID: "a", Path: "index"}, began: time.Now(), to: "<sip:cms>",
			store:    xcap.NewStore(func(xcap.Selector) []byte { return []byte("first") }),
			notifies: make(chan Notification, 8), answers: make(chan bool),
		}
		s.resources = []Resource{{Sel: "sel", Document: s.doc}}
		allow := func(*sipmsg.Message, *Grant) (Grant, int) {
			return Grant{Allowed: s.resources}, 200
		}
		s.notifier = New(Config{
			Store: s.store, HostPort: "127.0.0.1:5060", Procedure: func(sipmsg.URI) Procedure { return allow },
			Send: func(ctx context.Context, n Notification) Outcome {
				s.notifies <- n
				select {
				case delivered := <-s.answers:
					if delivered {
						return Delivered
					}
					return Refused
				case <-ctx.Done():
					return Unreachable
				}
			},
		})
		defer s.notifier.Close()
		test(s)
	})
}

func (s *subscriber) subscribe(expires string, wantStatus int, routes ...string) {
	s.t.Helper()
	m := &sipmsg.Message{Method: "SUBSCRIBE", URI: "sip:cms"}
	for name, value := range map[string]string{
		"From": "<sip:ue>;tag=1", "To": s.to, "Call-ID": "c", "CSeq": "1 SUBSCRIBE",
		"Contact": "<sip:ue.example.com>", "Event": "xcap-diff", "Expires": expires,
	} {
		m.Add(name, value)
	}
	for _, route := range routes {
		m.Add("Record-Route", route)
	}
	answer := s.notifier.Handle(Request{m, sipnet.Addr{Transport: wire.UDP, Host: "127.0.0.9", Port: 9}})
	if answer.Response.Status != wantStatus {
		s.t.Fatalf("got %d, want %d", answer.Response.Status, wantStatus)
	}
	if wantStatus == 200 {
		s.to = answer.Response.Get("To")
		answer.Then()
	}
}

func (s *subscriber) etag() string { return s.store.Get(s.doc).ETag }

func (s *subscriber) write(body []byte) string {
	doc, _ := s.store.Swap(s.doc, s.store.Get(s.doc), body)
	return doc.ETag
}

// expect waits for a NOTIFY, and leaves it unanswered.
func (s *subscriber) expect(second float64, state, previous, current string) {
	s.t.Helper()
	n := <-s.notifies
	var entry xcapdiff.Entry
	if diff, err := xcapdiff.Parse(n.Body); err == nil && len(diff.Entries) == 1 {
		entry = diff.Entries[0]
	}
	got := fmt.Sprintln(time.Since(s.began).Seconds(), n.Get("Subscription-State"), entry.PreviousETag, entry.NewETag)
	if want := fmt.Sprintln(second, state, previous, current); got != want {
		s.t.Fatalf("got %swant %s", got, want)
	}
}

func (s *subscriber) expectSilence() {
	s.t.Helper()
	select {
	case n := <-s.notifies:
		s.t.Fatalf("got %s", n.Bytes())
	case <-time.After(20 * time.Second):
	}
}

func TestChangesAreThrottledAndChained(t *testing.T) {
	withSubscriber(t, func(s *subscriber) {
		first := s.etag()
		s.subscribe("600", 200)
		s.expect(0, "active;expires=600", "", first)
		s.answers <- true
		s.write([]byte("skipped"))
		second := s.write([]byte("second"))
		s.expect(5, "active;expires=595", first, second)
		s.answers <- true
		s.write(nil)
		s.expect(10, "active;expires=590", second, "")
		s.answers <- true
		s.expectSilence()
		created := s.write([]byte("again"))
		s.expect(30, "active;expires=570", "", created)
	})
}

func TestOneNotifyInFlight(t *testing.T) {
	withSubscriber(t, func(s *subscriber) {
		s.subscribe("600", 200)
		s.expect(0, "active;expires=600", "", s.etag())
		second := s.write([]byte("second"))
		s.subscribe("600", 200)
		third := s.write([]byte("third"))
		s.expectSilence()
		s.answers <- true
		s.expect(20, "active;expires=580", "", second)
		s.answers <- true
		s.expect(25, "active;expires=575", second, third)
	})
}

func TestRefreshThenExpiry(t *testing.T) {
	withSubscriber(t, func(s *subscriber) {
		for _, second := range []float64{0, 20} {
			s.subscribe("30", 200)
			s.expect(second, "active;expires=30", "", s.etag())
			s.answers <- true
			s.expectSilence()
		}
		s.expect(50, "terminated;reason=timeout", "", "")
		s.subscribe("30", 481)
	})
}

func TestFetchAndFailedNotifyLeaveNothing(t *testing.T) {
	for expires, state := range map[string]string{"0": "terminated;reason=timeout", "10": "active;expires=10"} {
		withSubscriber(t, func(s *subscriber) {
			s.subscribe(expires, 200)
			s.expect(0, state, "", s.etag())
			s.answers <- expires == "0"
			s.write([]byte("second"))
			s.expectSilence()
			s.subscribe("10", 481)
			if len(s.notifier.byDocument) > 0 {
				s.t.Error("the index still holds the subscription")
			}
		})
	}
}

func TestRouting(t *testing.T) {
	for want, routes := range map[string][]string{
		"udp:127.0.0.9:9 sip:ue.example.com []":                                                    nil,
		"udp:127.0.0.9:9 sip:ue.example.com [<sip:core.example.com;lr>]":                           {"<sip:core.example.com;lr>"},
		"tcp:127.0.0.2:5060 sip:ue.example.com [<sip:127.0.0.2;transport=TCP;lr> <sip:second;lr>]": {"<sip:127.0.0.2;transport=TCP;lr>, <sip:second;lr>"},
		"udp:127.0.0.2:7 sip:127.0.0.2:7 [<sip:ue.example.com>]":                                   {"<sip:127.0.0.2:7>"},
	} {
		withSubscriber(t, func(s *subscriber) {
			s.subscribe("60", 200, routes...)
			n := <-s.notifies
			if got := fmt.Sprintf("%s %s %s", n.To, n.URI, n.Values("Route")); got != want {
				s.t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}
