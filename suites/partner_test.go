package suites

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

const partnerSection = "partner: {id: 'sip:gms.example.net', group_id: 'sip:{unique}.{xcap_port}.{sip_port}@example.net'}"

// callingServer does what a GET of /xcap/ERRAND,…/GROUP says at the group's partner, and answers with the last status that it got.
func callingServer(t *testing.T) (section string) {
	sip, err := sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
		status := 200
		if string(in.Message.Body) == "unwelcome" {
			status = 481
		}
		_ = in.Respond(sipmsg.NewResponse(in.Message, status, "So"))
	}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { sip.Close() })
	errand := regexp.MustCompile(`^/xcap/(.*)/(sip:.*\.(\d+)\.(\d+)@example.net)$`)
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		status, parts := http.StatusOK, errand.FindStringSubmatch(r.URL.Path)
		if parts == nil {
			return
		}
		for name := range strings.SplitSeq(parts[1], ",") {
			switch name {
			case "idle":
			case "subscribe", "subscribe-elsewhere":
				contact := "<sip:" + sip.HostPort() + ">"
				if name != "subscribe" {
					contact = "<sip:contact.invalid:1>"
				}
				m := &sipmsg.Message{Method: "SUBSCRIBE", URI: "sip:gms.example.net"}
				for name, value := range map[string]string{
					"From": "<sip:gms>;tag=1", "To": "<sip:partner>", "Call-ID": sipmsg.Token(), "CSeq": "1 SUBSCRIBE", "Contact": contact, "Event": "xcap-diff",
				} {
					m.Add(name, value)
				}
				m.SetParts(sipmsg.Part{ContentType: "text/a", Body: []byte("<a/>")}, sipmsg.Part{ContentType: "text/b", Body: []byte("<b>" + parts[2] + "</b>")})
				to, _ := sipnet.ParseAddr("udp:127.0.0.1:" + parts[4])
				if response, err := sip.Request(r.Context(), m, to); err == nil {
					status = response.Status
				}
			default:
				uri := "http://127.0.0.1:" + parts[3] + "/xcap/"
				if name != "nameless" {
					uri += strings.ReplaceAll(parts[2], "@", "%40")
				}
				response, err := http.Post(uri, "text/xml", strings.NewReader("<"+name+"/>"))
				if status = http.StatusBadGateway; err == nil {
					_, _ = io.Copy(io.Discard, response.Body)
					response.Body.Close()
					status = response.StatusCode
				}
			}
		}
		w.Header().Set("Partner-Status", fmt.Sprint(status))
	}))
	t.Cleanup(web.Close)
	return fmt.Sprintf("gms: {xcap_root: '%s/xcap', sip: '%s'}\n", web.URL, sip.Addr(wire.UDP))
}

// partnerScenario is a scenario with steps in which REQ stands for a requirement at the level must.
func partnerScenario(id, steps string) string {
	return fmt.Sprintf("---\nformat: 1\nid: own/%s\ntitle: A test\nlabels: [gms]\nsteps:%s\n", id, strings.ReplaceAll(steps, "REQ", "requirement: rfc3261/12.1.1/contact"))
}

func loadOwn(t *testing.T, text string) (*scenarios.Catalogue, error) {
	file := filepath.Join(t.TempDir(), "own.yaml")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return scenarios.Load(file)
}

const reached = `
- {user: get, path: check/$partner.group}
- {partner: receive, control: {received: true}}`

func TestPartner(t *testing.T) {
	t.Parallel()
	cases := map[string]struct {
		steps string
		want  reports.Verdict
	}{
		"flow": {`
- partner: script
  answers:
    - {matching: {xpath: {/refused: {present: true}}}, status: 403}
    - {matching: {method: SUBSCRIBE}, notify: {body: <first/>}}
- {user: get, path: "check,subscribe,refused/$partner.group", expect: {REQ, header: {Partner-Status: "403"}}}
- {partner: receive, matching: {method: SUBSCRIBE}, request: dialog, save: {group: {xpath: /b, body-part: text/b}},
   expect: {REQ, body-part: {text/b: {xpath: {/b: $partner.group}}}}}
- {partner: receive, save: {uri: {uri: true}}, expect: {REQ, method: POST, uri: /xcap/$group, body: <check/>, came-before: dialog}}
- {partner: receive, expect: {REQ, uri: $uri, body: <refused/>, came-after: dialog}}
- {partner: notify, request: dialog, body: <second/>, expect: {REQ, status: 200}}`, reports.Pass},
		"none-comes": {reached + `
- {user: get, path: idle/$partner.group}
- {partner: receive, expect: {REQ, received: false}}`, reports.Pass},
		"one-comes": {reached + `
- {user: get, path: check/$partner.other-group}
- {partner: receive, expect: {REQ, received: false}}`, reports.Fail},
		"missing": {`
- {user: get, path: check/$partner.group}
- {partner: receive, matching: {method: SUBSCRIBE}, expect: {REQ, header: {Event: {present: false}}}}`, reports.Fail},
		"wrong-part": {`
- {user: get, path: subscribe/$partner.group}
- {partner: receive, expect: {REQ, body-part: {text/a: {xpath: {/b: {present: true}}}}}}`, reports.Fail},
		"wrong-order": {`
- {user: get, path: "subscribe,check/$partner.group"}
- {partner: receive, matching: {method: POST}, request: check}
- {partner: receive, expect: {REQ, came-after: check}}`, reports.Fail},
		"notify-refused": {`
- {user: get, path: subscribe/$partner.group}
- {partner: notify, body: unwelcome, expect: {REQ, status: 200}}`, reports.Fail},
		"notify-misdirected": {`
- {user: get, path: subscribe-elsewhere/$partner.group}
- {partner: notify, body: unwelcome, expect: {REQ, status: 200}}`, reports.Inconclusive},
		"no-dialog": {reached + `
- {partner: notify, expect: {REQ, status: 200}}`, reports.Inconclusive},
	}
	var text string
	for id, c := range cases {
		text += partnerScenario(id, c.steps)
	}
	catalogue, err := loadOwn(t, text+partnerScenario("riddle", reached+`
- {user: get, path: nameless/$partner.group}
- {partner: receive, expect: {REQ, received: false}}`))
	if err != nil {
		t.Fatal(err)
	}
	server := callingServer(t)
	run := func(partner string, ids ...string) func(id string) reports.Result {
		target, err := ParseTarget([]byte("format: 1\ntimeouts: {notify: 50ms, quiet: 50ms}\n" + server + partner))
		if err != nil {
			t.Fatal(err)
		}
		report, err := Run(t.Context(), target, catalogue, Options{Selection: Selection{IDs: ids}})
		if err != nil {
			t.Fatal(err)
		}
		return func(id string) reports.Result {
			return report.Results[slices.IndexFunc(report.Results, func(r reports.Result) bool { return r.ID == "own/"+id })]
		}
	}
	var ids []string
	for id := range cases {
		ids = append(ids, "own/"+id)
	}
	result := run(partnerSection, ids...)
	for id, c := range cases {
		if result(id).Verdict != c.want {
			t.Errorf("want %s:\n%s", c.want, reports.Explain(result(id)))
		}
	}
	checkFlow(t, result("flow"))
	if r := run(partnerSection, "own/riddle")("riddle"); r.Verdict != reports.Inconclusive || !strings.Contains(r.Reason, "names no scenario") {
		t.Errorf("a request that is nobody's:\n%s", reports.Explain(r))
	}
	for partner, reason := range map[string]string{"": "no partner section", "partner: {id: 'sip:gms.example.net'}": "no partner.group_id"} {
		if r := run(partner, "own/flow")("flow"); r.Verdict != reports.Skipped || !strings.Contains(r.Reason, reason) {
			t.Errorf("with %q: %s, %s", partner, r.Verdict, r.Reason)
		}
	}
}

// checkFlow wants the partner's messages between the client's request and its response, and the evidence to follow them.
func checkFlow(t *testing.T, result reports.Result) {
	var requests []string
	for _, m := range result.Messages {
		word, _, _ := strings.Cut(string(m.Raw), " ")
		if !m.Retransmission && (!strings.Contains(word, "/") || m.To.Name == "GMC (user)") && word != "NOTIFY" {
			requests = append(requests, m.From.Name+">"+m.To.Name+" "+word)
		}
	}
	want := []string{"GMC (user)>GMS GET", "GMS>partner GMS POST", "GMS>partner GMS SUBSCRIBE", "GMS>partner GMS POST", "GMS>GMC (user) HTTP/1.1"}
	if !slices.Equal(requests, want) {
		t.Errorf("the flow is %q", requests)
	}
	for i, start := range []string{"GET", "SUBSCRIBE", "POST", "POST", "NOTIFY"} {
		if raw := result.Messages[result.Checks[i].Evidence[0]].Raw; !strings.HasPrefix(string(raw), start) {
			t.Errorf("the evidence of check %d is %s", i, raw)
		}
	}
	for _, text := range []string{"<first/>", "Subscription-State: terminated"} {
		if !slices.ContainsFunc(result.Messages, func(m reports.Message) bool { return strings.Contains(string(m.Raw), text) }) {
			t.Errorf("no NOTIFY holds %s", text)
		}
	}
}

func TestMistakesWithThePartnerAreRefused(t *testing.T) {
	t.Parallel()
	mistakes := map[string]string{
		"cannot reach the partner": "{partner: receive, expect: {REQ, received: false}}",
		"only the partner":         "{user: receive, expect: {REQ, received: true}}",
		"for a receive step":       "{user: get, path: a, expect: {REQ, received: true}}",
		"conditions on a request":  "{partner: receive, expect: {REQ, status: not 500}}",
		"unknown request":          "{partner: receive, expect: {REQ, came-after: check}}",
		"matching cannot hold":     "{partner: receive, matching: {received: true}, expect: {REQ, received: true}}",
		"nothing to judge":         "{partner: script, expect: {REQ, status: 200}}",
		"sees only the response":   "{partner: notify, expect: {REQ, notified: true}}",
	}
	var text string
	for words, step := range mistakes {
		text += partnerScenario(strings.ReplaceAll(words, " ", "-"), "\n- {user: get, path: a, control: accepted}\n- "+step)
	}
	catalogue, err := loadOwn(t, text)
	if err != nil {
		t.Fatal(err)
	}
	for words := range mistakes {
		if err := stepKinds().Verify(catalogue.Scenario("own/" + strings.ReplaceAll(words, " ", "-"))); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestMistakesInThePartnerSectionNameTheirLine(t *testing.T) {
	t.Parallel()
	const id, group = "id: 'sip:p.example.net', ", "group_id: 'sip:{unique}@example.net', "
	const fixed = id + group + "xcap_listen: ':8080', sip_listen: ':5070', "
	for keys, words := range map[string]string{
		fixed:                                     "",
		"id: partner":                             "is not a URI",
		"id: 'sip:admin@example.com'":             "plays two actors",
		id + "sip_listen: ':5070'":                "without group_id",
		id + "group_id: 'sip:group@example.net'":  "with {unique}",
		id + "group_id: 'sip:{uniq}@example.net'": "unknown placeholder",
		id + group:                                "give xcap_listen a port",
		id + group + "xcap_listen: '8080'":        "takes host:port",
		fixed + "sip: 'udp:p.example.net:5060'":   "sip takes host:port",
		fixed + "xcap_root: p.example.net":        "xcap_root takes a URI",
		fixed + "certificate: none":               "certificate and its key cannot be used",
	} {
		_, err := ParseTarget([]byte("format: 1\ngms: {xcap_root: 'http://127.0.0.1/xcap'}\npartner: {" + keys + "}"))
		if words == "" != (err == nil) || err != nil && (!strings.Contains(err.Error(), words) || !strings.Contains(err.Error(), ":3")) {
			t.Errorf("%s: got %v, want %q", keys, err, words)
		}
	}
}
