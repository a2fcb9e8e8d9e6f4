package observe

import (
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
)

// noteToken follows whether a subscriber is a UE that has shown the server no token. A server needs none, so a sender
// is a UE only if some hop of its request says so, or the same identities have come with a token before.
func (o *Observer) noteToken(d *dialog, h *hop) {
	m, shown := h.SIP, judge.CredentialsOf(h.Entry)
	sender := brief(uriIn(m.Get("From")) + " " + uriIn(m.First("P-Asserted-Identity")))
	switch {
	case !shown.None:
		if d.tokenless = nil; shown.Token {
			remember(o.bearers, sender, true)
		}
	case m.ToTag() == "" && (o.bearers[sender] || slices.ContainsFunc(h.requests, func(r *hop) bool { return r.SIP != nil && judge.CredentialsOf(r.Entry).OfUE })):
		d.tokenless = &h.Entry
	}
}

// judgeToken holds what a NOTIFY reports of a document against the lack of a token.
func (o *Observer) judgeToken(d *dialog, h *hop, about *document, auid string, entry xcapdiff.Entry) {
	guarded := about.Document != nil && !about.public && (strings.HasPrefix(auid, "org.3gpp.mc") || auid == groupsAUID)
	stated := o.stated(about.kind)
	if d.tokenless == nil || !d.critical || !guarded || entry.NewETag == "" || stated != nil && !stated.Checks("subscribe") {
		return
	}
	for _, check := range judge.ToldWithoutToken(o.Catalogue, about.kind, *d.tokenless, h.Entry, entry.Sel) {
		o.record(d.unit, d.server, check)
	}
}
