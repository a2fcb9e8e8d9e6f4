package load

import (
	"bytes"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// dialogID is what tells a subscription's NOTIFYs from others (RFC 6665 4.4.1).
type dialogID struct{ callID, localTag, remoteTag string }

// notice is what a NOTIFY says.
type notice struct {
	terminated bool
	// etag is the document's latest. It is "" in a NOTIFY without state, which may come first (RFC 6665 4.2.1.2).
	etag string
}

// readNotify checks a NOTIFY. cause is "" for a sound one.
func readNotify(m *sipmsg.Message, id dialogID) (n notice, cause string) {
	event, state := sipmsg.BareValue(m.Get("Event")), sipmsg.BareValue(m.Get("Subscription-State"))
	switch state = strings.ToLower(state); {
	case m.CallID() != id.callID || m.ToTag() != id.localTag || m.FromTag() != id.remoteTag:
		return n, foreignNotify
	case event != "xcap-diff":
		return n, "NOTIFY without Event: xcap-diff"
	case state == "terminated":
		return notice{terminated: true}, ""
	case state != "active" && state != "pending":
		return n, "NOTIFY without a valid Subscription-State"
	case state == "pending" || len(bytes.TrimSpace(m.Body)) == 0:
		return n, ""
	}
	n.etag, cause = latestETag(m)
	return n, cause
}

func latestETag(m *sipmsg.Message) (etag, cause string) {
	if m.Get("Content-Type") == xcapdiff.MediaType {
		return diffETag(m.Body)
	}
	parts, _ := m.Parts() // what cannot be split has no diff
	for _, part := range parts {
		if sipmsg.SameMediaType(part.ContentType, xcapdiff.MediaType) {
			return diffETag(part.Body)
		}
	}
	return "", "NOTIFY with a body that is no " + xcapdiff.MediaType
}

func diffETag(body []byte) (etag, cause string) {
	if etag, ok := plainETag(body); ok {
		return etag, ""
	}
	return parsedETag(body)
}

func parsedETag(body []byte) (etag, cause string) {
	diff, err := xcapdiff.Parse(body)
	if err != nil {
		return "", "NOTIFY with a diff that cannot be read"
	}
	for _, entry := range diff.Entries {
		if entry.Kind == xcapdiff.Document && entry.Sel != "" {
			etag = judge.BareETag(entry.NewETag)
		}
	}
	if etag == "" && len(diff.Entries) > 0 {
		return "", "NOTIFY names no document with an ETag"
	}
	return etag, ""
}
