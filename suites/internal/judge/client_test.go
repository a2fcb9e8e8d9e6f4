package judge

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	ueIDs     = "Via: SIP/2.0/UDP ua;branch=z9hG4bKs%[1]d\nFrom: <sip:ua@h>;tag=subscriber\nCall-ID: c\nCSeq: %[1]d SUBSCRIBE\nExpires: 60\n"
	ueService = "P-Preferred-Service: " + mcs.ICSI + "\n"
	ueToken   = "--b\nContent-Type: application/vnd.3gpp.mcptt-info+xml\n\n<mcpttinfo><mcptt-access-token>***</mcptt-access-token></mcpttinfo>\n"
	ueList    = "--b\nContent-Type: application/resource-lists+xml\n\n" +
		`<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="a/users/u/"/></list></resource-lists>` + "\n"
	ueBody = "Content-Type: multipart/mixed;boundary=b\n\n" + ueToken + ueList + "--b--\n"
)

func ueOpens(edits ...string) flow {
	return sent(false, "SUBSCRIBE sip:cms@h SIP/2.0\n"+fmt.Sprintf(ueIDs, 1)+"To: <sip:cms@h>\nMax-Forwards: 70\nEvent: xcap-diff\n"+
		"Contact: <sip:ua@ua>"+mcs.ContactParams+"\n"+ueService+ueBody, edits...)
}

func ueRefreshes(number int, edits ...string) flow {
	return sent(false, "SUBSCRIBE sip:n SIP/2.0\n"+fmt.Sprintf(ueIDs, number)+
		"To: <sip:cms@h>;tag=n\nMax-Forwards: 70\nEvent: xcap-diff\nRoute: <sip:p;lr>\nContact: <sip:ua@ua>\n\n", edits...)
}

func ueGranted(number int, edits ...string) flow {
	return sent(true, "SIP/2.0 200 OK\n"+fmt.Sprintf(ueIDs, number)+"To: <sip:cms@h>;tag=n\nRecord-Route: <sip:p;lr>\nContact: <sip:n>\n\n", edits...)
}

// ueTold is a NOTIFY and its answer.
func ueTold(number int, state, status string, edits ...string) flow {
	ids := fmt.Sprintf(notifyIDs, number)
	return append(sent(true, "NOTIFY sip:ua@ua SIP/2.0\n"+ids+"Max-Forwards: 70\nEvent: xcap-diff\nRecord-Route: <sip:p;lr>\nContact: <sip:n>\n"+
		"Subscription-State: "+state+"\n\n", edits...), sent(false, "SIP/2.0 "+status+" X\n"+ids+"\n")...)
}

// asked is an XCAP request and its response.
func asked(line, rest string, status int, challenge string) flow {
	method, uri, _ := strings.Cut(line, " ")
	request := transcript.Entry{Theirs: "cms", Message: wire.Message{Protocol: wire.HTTP, Transport: wire.TLS, Raw: []byte(line + " HTTP/1.1\r\nHost: h\r\n" + rest)}}
	response := request
	response.Inbound, response.HTTP = true, &transcript.Exchange{
		Request:  &Message{Message: sipmsg.Message{Method: method, URI: uri}},
		Response: &Message{Message: sipmsg.Message{Status: status, Headers: []sipmsg.Header{{Name: "WWW-Authenticate", Value: challenge}}}},
	}
	return flow{request, response}
}

var loadedCatalogue = sync.OnceValues(func() (*scenarios.Catalogue, error) { return scenarios.Load() })

// blame lists the last parts of the requirements that a client breaks. One that only warns ends in a question mark.
func blame(t *testing.T, messages flow, known bool) string {
	catalogue, err := loadedCatalogue()
	if err != nil {
		t.Fatal(err)
	}
	s := &Standing{Catalogue: catalogue, MissionCritical: func(transcript.Entry) bool { return known }}
	for _, check := range catalogue.ClientChecks {
		s.Add(check, nil)
	}
	s.InspectClients("test", func(string) *url.URL { return &url.URL{} }, messages)
	var names []string
	for _, check := range catalogue.ClientChecks {
		result := reports.Result{ID: check.ID, Verdict: reports.Skipped}
		if s.Conclude(&result); result.Verdict == reports.Error {
			t.Fatal(result.Reason)
		}
		for _, c := range result.Checks {
			if c.Verdict != reports.Pass {
				names = append(names, c.Requirement[strings.LastIndex(c.Requirement, "/")+1:]+map[reports.Verdict]string{reports.Warn: "?"}[c.Verdict])
			}
		}
	}
	return strings.Join(names, " ")
}

func TestAClientIsBlamedForItsFaultAlone(t *testing.T) {
	t.Parallel()
	all := func(flows ...flow) flow { return slices.Concat(flows...) }
	begun := all(ueOpens(), ueGranted(1), ueTold(1, "active", "200"))
	then := func(flows ...flow) flow { return all(begun, all(flows...)) }
	anew := func(wait time.Duration) flow { return ueOpens("Call-ID: c", "Call-ID: d", "bKs1", "bKx").after(wait) }
	behindCore := []string{"Via: ", "Via: SIP/2.0/UDP p;branch=z9hG4bKp, ", "P-Preferred-Service", "P-Asserted-Identity: <sip:ua@h>\nP-Asserted-Service"}
	plain := []string{ueToken, "", ueService, "", mcs.ContactParams, ""}
	unanswered := ueTold(1, "active", "200")[:1]
	const profile, bearer = "/x/org.3gpp.mcptt.user-profile/users/sip:u@h/p.xml", "Authorization: Bearer ***\r\n"
	for _, c := range []struct {
		name, want string
		flow       flow
	}{
		{"bare refresh", "", then(ueRefreshes(2), ueGranted(2))},
		{"no token", "access-token", ueOpens(ueToken, "")},
		{"no ICSI", "icsi", ueOpens(ueService, "")},
		{"no feature tag", "feature-tag", ueOpens(mcs.ContactParams, "")},
		{"only the feature tag", "access-token icsi", ueOpens(ueToken, "", ueService, "")},
		{"neither token nor list", "access-token list-or-auid", ueOpens(ueBody, "\n")},
		{"behind a core", "", ueOpens(behindCore...)},
		{"no token behind a core", "access-token", ueOpens(append(behindCore, ueToken, "")...)},
		{"a server", "", ueOpens(append(behindCore, "sip:cms@h SIP", "sip:cms@h;auid=org.3gpp.mcptt.service-config SIP", ueBody, "\n")...)},
		{"a server whose auid the core drops", "", ueOpens("<sip:ua@h>;tag", "<sip:as.h>;tag", behindCore[0], behindCore[1], "P-Preferred-Service", "P-Asserted-Identity: <sip:as.h>\nP-Asserted-Service", ueBody, "\n")},
		{"a GMC", "client-token", ueOpens(ueToken, "", "a/users/u/", "org.openmobilealliance.groups/global/byGroupID/g", ueService, ueService+"P-Preferred-Identity: <sip:ua@h>\n")},
		{"a plain client", "", ueOpens(plain...)},
		{"another event", "", ueOpens("xcap-diff", "reg", ueBody, "\n")},
		{"a list of ICSIs, not encoded", "", ueOpens(mcs.ContactParams, `;+g.3gpp.icsi-ref="urn:x,`+mcs.ICSI+`"`)},
		{"a collection without its slash", "client-entries", ueOpens("users/u/", "users/u")},
		{"a Contact at no address", "client-contact?", ueOpens("ua@ua>", "ua@0.0.0.0>")},
		{"a challenge", "", all(ueOpens(), ueGranted(1, "200", "407"), ueOpens("CSeq: 1", "CSeq: 2", "bKs1", "bKs2"))},
		{"both sides of a core", "", all(ueOpens(), ueOpens(behindCore...), ueGranted(1))},
		{"refresh to the PSI", "", then(ueRefreshes(2, "sip:n SIP", "sip:cms@h SIP"))},
		{"old target", "client-remote-target", then(ueTold(2, "active", "200", "<sip:n>", "<sip:m>"), ueRefreshes(2).after(40*time.Second))},
		{"late refresh", "client-refresh?", then(ueRefreshes(2).after(70 * time.Second))},
		{"late after a shortening", "client-refresh?", then(ueTold(2, "active;expires=5", "200"), ueRefreshes(2).after(10*time.Second))},
		{"a refresh was missed", "", then(ueRefreshes(3).after(70 * time.Second))},
		{"481 to the last NOTIFY", "", then(ueRefreshes(2, ": 60", ": 0"), ueGranted(2), ueTold(2, "terminated", "481"))},
		{"481 to a running subscription", "client-accepts?", then(ueTold(2, "active", "481"))},
		{"481 to another's NOTIFY", "", then(ueTold(2, "active", "489", "xcap-diff", "other"))},
		{"refresh after the end", "client-terminated", then(ueTold(2, "terminated", "200"), ueRefreshes(2))},
		{"refresh across the end", "", then(ueTold(2, "terminated", "200")[:1], ueRefreshes(2))},
		{"refresh after 481", "client-terminated", then(ueRefreshes(2), ueGranted(2, "200", "481"), ueRefreshes(3))},
		{"refresh after 500", "", then(ueRefreshes(2), ueGranted(2, "200", "500"), ueRefreshes(3))},
		{"too soon", "client-retry-after?", then(ueTold(2, "terminated;reason=probation;retry-after=9", "200"), anew(time.Second))},
		{"after the wait", "", then(ueTold(2, "terminated;reason=probation;retry-after=9", "200"), anew(9*time.Second))},
		{"after rejected", "client-gives-up?", then(ueTold(2, "terminated;reason=rejected", "200"), anew(time.Second))},
		{"after deactivated", "", then(ueTold(2, "terminated;reason=deactivated;retry-after=9", "200"), anew(0))},
		{"no answer", "client-answers", all(ueOpens(), ueGranted(1), unanswered, unanswered, unanswered)},
		{"a slow answer", "", all(ueOpens(), ueGranted(1), unanswered, unanswered, ueTold(1, "active", "200"))},
		{"a token", "", asked("GET "+profile, bearer+"\r\n", 200, "")},
		{"no bearer token", "client-identity", asked("GET "+profile, "\r\n", 401, "Bearer")},
		{"served without one", "client-identity?", asked("GET "+profile, "\r\n", 200, "")},
		{"asked for a password", "", asked("GET "+profile, "\r\n", 401, "Digest realm=x")},
		{"before the login", "", asked("GET /x/org.3gpp.mcptt.ue-init-config/users/u/u", "\r\n", 200, "")},
		{"plain XCAP", "", asked("GET /x/resource-lists/users/u/index", "\r\n", 403, "")},
		{"no XCAP", "", asked("PUT /a[1]", "\r\n", 403, "")},
		{"a cut body", "", asked("PUT "+profile+"/~~/a/@b", bearer+"Content-Type: application/xcap-att+xml\r\nContent-Length: 9\r\n\r\n\"a", 200, "")},
		{"an unquoted value", "client-body", asked("PUT "+profile+"/~~/a/@b", bearer+"Content-Type: application/xcap-att+xml\r\nContent-Length: 1\r\n\r\na", 409, "")},
	} {
		if got := blame(t, c.flow, false); got != c.want {
			t.Errorf("%s: breaks %q, want %q", c.name, got, c.want)
		}
	}
	if got := blame(t, ueOpens(plain...), true); got != "access-token feature-tag icsi" {
		t.Errorf("a plain client of a Mission Critical server breaks %q", got)
	}
}

func TestAMissingMessageIsNoFaultOfTheClient(t *testing.T) {
	t.Parallel()
	moved := []string{"<sip:n>", "<sip:m>"}
	toMoved := []string{"sip:n SIP", "sip:m SIP"}
	later := func(messages flow, seconds time.Duration) flow {
		for i := range messages {
			messages[i].Time = messages[i].Time.Add(seconds * time.Second)
		}
		return messages
	}
	sound := slices.Concat(ueOpens(), ueGranted(1), ueTold(1, "active;expires=60", "200"), ueTold(2, "active", "200", moved...),
		later(slices.Concat(ueRefreshes(2, toMoved...), ueGranted(2, moved...)), 50),
		later(slices.Concat(ueRefreshes(3, toMoved...), ueGranted(3, moved...), ueTold(3, "terminated", "200", moved...)), 100))
	for from := range sound {
		for _, part := range []flow{sound[from:], sound[:from], slices.Concat(sound[:from], sound[from+1:])} {
			if got := blame(t, part, true); got != "" {
				t.Errorf("%d messages, cut at %d: breaks %q", len(part), from, got)
			}
		}
	}
}
