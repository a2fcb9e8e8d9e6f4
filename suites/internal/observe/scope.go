package observe

import (
	"slices"

	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// scope says what a proxy on the way does to the evidence for a requirement.
type scope int

const (
	// ofEnd is about what a proxy passes on as it is.
	ofEnd scope = iota
	// ofHop is about what each sender writes anew.
	ofHop
	// ofEither is about what a proxy edits, so that either may have broken it.
	ofEither
	// ofRoute is about what a proxy uses up.
	ofRoute
)

const subscribedOnly = "rfc5875/4.6/subscribed-only"

func scopeOf(requirement string) scope {
	switch requirement {
	case "rfc3261/18.3/content-length", "rfc3261/18.1.1/via-transport":
		return ofHop
	case "rfc3261/7/message-syntax", "rfc3261/8.2.6.2/response-fields", "rfc3261/12.1.1/record-route", "rfc3903/6/record-route":
		return ofEither
	case "rfc3261/12.2.1.1/route-set", "rfc3261/12.2.1.1/remote-target", "rfc3261/8.1.2/next-hop":
		return ofRoute
	}
	return ofEnd
}

// presumes reports whether a SUBSCRIBE or a NOTIFY that the capture lacks could excuse a breach.
func presumes(h judge.Held) bool {
	return slices.Contains([]string{
		"rfc3261/8.1.1.8/contact", "rfc3261/8.1.2/next-hop", "rfc3261/12.2.1.1/cseq", "rfc3261/12.2.1.1/remote-target", "rfc3261/12.2.1.1/route-set",
		"rfc5874/3/change-etags", "rfc5874/3/only-changes", "rfc5874/6/etag-chain", subscribedOnly,
		"rfc6665/3.2.1/notify-media-type", "rfc6665/4.2.1.4/timeout-reason", "rfc6665/4.2.1/no-unsolicited-notify",
		"rfc6665/4.2.2/expires-not-lengthened", "rfc6665/4.4.1/stays-terminated",
	}, h.Requirement)
}
