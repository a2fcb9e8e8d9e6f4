package judge

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// subscribe reads a SUBSCRIBE, and returns the earlier messages that its findings rest on.
func (c *clientModel) subscribe(f *followed, request *passage) []transcript.Entry {
	body, initial := readBody(f), f.ToTag() == ""
	oneEvent(f)
	f.found["reachable"] = reachable(f.Message)
	call, evidence := c.inCall(f, body)
	request.answered = call.asked(f)
	// What only lacks its To tag is no initial request.
	if initial = initial && call.first.Raw != nil && call.first.Time.Equal(f.Time); !strings.EqualFold(sipmsg.BareValue(f.Get("Event")), "xcap-diff") {
		return evidence
	}
	body.readList(f)
	if accepted := f.Values("Accept"); len(accepted) > 0 {
		f.found["accepts-diff"] = unless(!slices.ContainsFunc(accepted, func(r string) bool { return inMediaRange(xcapdiff.MediaType, r) }),
			"Accept "+quote(strings.Join(accepted, ", ")), f.Get("Accept"))
	}
	unsure := false
	if initial && (c.known(f.entry) || showsMissionCritical(f.Raw)) {
		call.role, unsure = c.roleOf(f, body)
		call.keyed = body.mikey()
	}
	f.mark(cmp.Or(call.role, "from-plain-client"), initial || call.role != "")
	f.mark("opens", initial)
	// A CMC's duties are those of a request that changes its list. A bare refresh has none.
	f.mark("renews", !initial && !endsAtOnce(f.Message) && (body.list != nil || call.role == "server-to-cms"))
	f.found["has-icsi"], f.found["has-feature-tag"] = service(f.Message), featureTag(f.Message)
	if body.opaque {
		return evidence
	}
	body.protection(f, initial, call.keyed)
	if !initial {
		return evidence
	}
	f.found["has-token"] = lenient(body.token(), unsure)
	auid := auidOf(f.URI)
	if auid == "" && call.role != "server-to-cms" {
		// A list that cannot be read is a fault of its own.
		empty := len(body.entries) == 0 && !body.hidden && f.found["flat-list"].value != false
		f.found["has-list"] = lenient(unless(empty, "no entry of a resource list, and no auid in the Request-URI", ""), unsure)
	}
	// A core may drop the parameter, as in TS 24.484 table A.2.3-2.
	if u, known := usage.ByAUID(auid); auid != "" || request.hops == 1 {
		f.found["names-service"] = unless(auid == "" || known && !strings.HasSuffix(u.Name, "service-config"), "the Request-URI "+quote(f.URI), f.URI)
	}
	return evidence
}

func oneEvent(f *followed) {
	events := f.Values("Event")
	f.found["one-event"] = unless(len(events) != 1 || sipmsg.BareValue(events[0]) == "", field(f.Message, "Event").reading("Event").shown, f.Get("Event"))
}

// reachable only warns of an address such as 0.0.0.0, which a core that mends Contacts for NAT gets over.
func reachable(m *Message) reading {
	r := oneContact(nil, m)
	uri, _ := sipmsg.ParseURI(uriIn(m.First("Contact")))
	if ip, err := netip.ParseAddr(uri.Host); r.value == true && err == nil && ip.IsUnspecified() {
		return lenient(unless(true, "a Contact at "+uri.Host, uri.Host), true)
	}
	return r
}

func auidOf(uri string) string {
	_, rest, _ := strings.Cut(uri, ";auid=")
	auid, _, _ := strings.Cut(rest, ";")
	return auid
}

// roleOf tells who sends an initial SUBSCRIBE to a Mission Critical server, as the name of a guard.
// A request that a server may send is a server's, unless something shows a UE. unsure is set where it would be wrong for both.
func (c *clientModel) roleOf(f *followed, body *clientBody) (role string, unsure bool) {
	ofGroups := func(uri string) bool {
		return strings.Contains(uri, "org.openmobilealliance.groups") || strings.Contains(strings.ToLower(uri), gktpAUID)
	}
	named := append([]string{auidOf(f.URI)}, body.entries...)
	toGMS := f.entry.Theirs == "gms" || slices.ContainsFunc(named, ofGroups)
	if slices.ContainsFunc(named, func(uri string) bool { return strings.Contains(uri, "org.3gpp.mc") && !ofGroups(uri) }) {
		toGMS = false
	}
	ue, server := "from-cmc", "server-to-cms"
	if toGMS {
		ue, server = "from-gmc", "server-to-gms"
	}
	from := uriIn(f.Get("From"))
	identity, _ := sipmsg.ParseURI(cmp.Or(uriIn(f.First("P-Asserted-Identity")), from))
	onBehalf := body.element("mcptt-calling-user-id") != nil || body.element("mcptt-calling-group-id") != nil
	asserts := f.Has("P-Asserted-Identity") || f.Has("P-Asserted-Service")
	switch {
	case body.element("mcptt-access-token") != nil, body.mikey():
		c.users.put(from, true)
		return ue, false
	case slices.Contains([]string{"server", "unlisted-server", "partner"}, f.entry.Ours):
		return server, false
	case f.Has("P-Preferred-Identity"), f.Has("P-Preferred-Service") && !asserts, c.users.get(from), body.info != nil && !onBehalf:
		return ue, false
	case identity.User == "" && identity.Host != "" && identity.Scheme != "tel", asserts && (onBehalf || toGMS || auidOf(f.URI) != ""):
		return server, false
	}
	return ue, body.list == nil && len(f.Values("Via")) > 1
}
