// Package variations lists choices that the specifications allow and the reference servers do not usually make.
// They show that no check fails a server for making one.
package variations

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// Variation is one legal choice.
type Variation struct {
	Name string
	// Basis is the clause that leaves the choice open.
	Basis, Description string
	// Effect is the mechanism. Only the reference servers can use it.
	Effect tamper.Effect
}

// All returns every variation, in the order in which they act on what is sent: content, then spelling, then transport.
func All() []Variation {
	return []Variation{
		{"content-hash-etags", "RFC 4825 8.5", "An ETag is a hash of the document, so an old body brings its old tag back.",
			tamper.Effect{Tag: func(body []byte) string { return fmt.Sprintf("%.16x", sha256.Sum256(body)) }}},
		{"refuse-mixed-list", "TS 24.484 6.3.13.3.2", "A list that names a forbidden document gets 403, even if others are allowed.",
			tamper.Effect{Refuse: isMixed}},
		{"shortened-expires", "RFC 6665 4.2.1.1", "No subscription is granted more than five minutes.", tamper.OnSubscribe(shorten)},
		{"no-patching-only", "RFC 5875 4.3", "No NOTIFY has a patch, whatever mode was asked for. This departs from a SHOULD, and warns.",
			tamper.OnSubscribe(forgetMode)},
		{"no-phrase", "RFC 4825 11.1", "An error report has no phrase.", onReport(dropPhrase)},
		{"xcap-root-with-slash", "RFC 5874 3", "The xcap-root of a diff ends in a slash.", onDiff(endRootInSlash)},
		{"equal-first-etags", "RFC 5874 3", "The NOTIFY after a SUBSCRIBE gives each ETag as both previous-etag and new-etag.",
			onDiff(func(n notifier.Notification, diff *xcapdiff.Diff) {
				for i := 0; i < len(diff.Entries) && n.Cause != notifier.Changed; i++ {
					diff.Entries[i].PreviousETag = diff.Entries[i].NewETag
				}
			})},
		{"other-prefixes", "Namespaces in XML 6", "Diffs and error reports use a prefix in place of the default namespace.", otherPrefixes()},
		{"content-indirection", "RFC 4483", "If the SUBSCRIBE accepts it, a NOTIFY points to its diff, below the XCAP root.", indirection()},
		{"empty-first-notify", "RFC 6665 4.2.1.2", "An active NOTIFY without a body comes before the state.", announce("active")},
		{"pending-first-notify", "RFC 6665 4.2.1.2", "A pending NOTIFY without a body comes before the state.", announce("pending")},
		{"notify-before-200", "RFC 6665 4.1.2.4", "The NOTIFY overtakes the 200 to its SUBSCRIBE.", notifyFirst()},
		{"compact-headers", "RFC 3261 7.3.3", "SIP headers have their one-letter names.", onHeader(compact)},
		{"folded-headers", "RFC 3261 7.3.1", "SIP headers run over several lines.", onHeader(fold)},
		{"large-notify-over-tcp", "RFC 3261 18.1.1", "A NOTIFY of about 1300 bytes or more goes over TCP, even in a dialog over UDP.",
			onNotify(largeOverTCP)},
		{"notify-from-other-port", "RFC 3261 18.1.1", "NOTIFYs over UDP leave from another port than the one that takes SUBSCRIBEs.",
			tamper.Effect{Off: rule.Off{tamper.OnePort}}},
	}
}

// Named returns the variations with these names, in the order of All. The name "all" stands for every one.
func Named(names []string) ([]Variation, error) {
	all, known := All(), []string{"all"}
	for _, variation := range all {
		known = append(known, variation.Name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown variation %q%s", name, nearest.Hint(name, known))
		}
	}
	return slices.DeleteFunc(all, func(v Variation) bool { return !slices.Contains(names, v.Name) && !slices.Contains(names, "all") }), nil
}

// isMixed spares a collection, whose forbidden members the subscriber has not named.
func isMixed(grant notifier.Grant) bool {
	return len(grant.Allowed) < len(grant.Asked) &&
		!slices.ContainsFunc(grant.Asked, func(r notifier.Resource) bool { return r.Document.IsFolder() })
}
