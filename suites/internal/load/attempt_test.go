package load

import (
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

func TestProvenNotifyIsAsStrictAsParsing(t *testing.T) {
	t.Parallel()
	diff := func(etag string) []byte {
		return (&xcapdiff.Diff{Entries: []xcapdiff.Entry{{Kind: xcapdiff.Document, Sel: "a", NewETag: etag}}}).Bytes()
	}
	sound := &sipmsg.Message{Method: "NOTIFY", Body: diff("e1"), Headers: []sipmsg.Header{
		{Name: "From", Value: "<sip:cms>;tag=r"}, {Name: "To", Value: "<sip:a>;tag=l"}, {Name: "Call-ID", Value: "c"},
		{Name: "Event", Value: "xcap-diff"}, {Name: "Subscription-State", Value: "active"}, {Name: "Content-Type", Value: xcapdiff.MediaType},
	}}
	id := dialogID{"c", "l", "r"}
	for name, change := range map[string]func(*sipmsg.Message){
		"same":       func(*sipmsg.Message) {},
		"other tag":  func(m *sipmsg.Message) { m.Set("From", "<sip:cms>;tag=x") },
		"event":      func(m *sipmsg.Message) { m.Set("Event", "presence") },
		"pending":    func(m *sipmsg.Message) { m.Set("Subscription-State", "pending") },
		"terminated": func(m *sipmsg.Message) { m.Set("Subscription-State", "terminated") },
		"type":       func(m *sipmsg.Message) { m.Set("Content-Type", "text/plain") },
		"new ETag":   func(m *sipmsg.Message) { m.Body = diff("e2") },
		"cut body":   func(m *sipmsg.Message) { m.Body = m.Body[:len(m.Body)-3] },
	} {
		var proven provenNotify
		if n, cause := proven.read(sound, id); n.etag != "e1" {
			t.Fatalf("the sound NOTIFY gives %+v, %q", n, cause)
		}
		next := sound.Clone()
		change(next)
		want, wantCause := readNotify(next, id)
		if got, cause := proven.read(next, id); got != want || cause != wantCause {
			t.Errorf("%s: got %+v, %q; want %+v, %q", name, got, cause, want, wantCause)
		}
	}
}
