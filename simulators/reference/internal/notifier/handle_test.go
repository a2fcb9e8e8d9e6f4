package notifier

import (
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

func TestATooBriefRefreshLeavesTheDeadline(t *testing.T) {
	withSubscriber(t, func(s *subscriber) {
		s.subscribe("1", 423)
		s.subscribe("2", 200)
		s.expect(0, "active;expires=2", "", s.etag())
		s.answers <- true
		s.subscribe("1", 423)
		s.expect(2, "terminated;reason=timeout", "", "")
	})
}

func TestOnlyACancelOfAKnownSubscribeGets200(t *testing.T) {
	withSubscriber(t, func(s *subscriber) {
		s.subscribe("600", 200)
		for callID, want := range map[string]int{"c": 200, "other": 481} {
			cancel := &sipmsg.Message{Method: "CANCEL"}
			cancel.Add("Call-ID", callID)
			if got := s.notifier.Handle(Request{Message: cancel}).Response.Status; got != want {
				t.Errorf("Call-ID %s: got %d, want %d", callID, got, want)
			}
		}
		s.subscribe("600", 200)
	})
}
