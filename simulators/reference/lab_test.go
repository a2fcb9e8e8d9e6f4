package reference

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/mcs/pocsettings"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
)

const (
	firstUser     = "sip:user1@example.com"
	firstProfiles = "org.3gpp.mcptt.user-profile/users/" + firstUser + "/"
)

// handset is a client with one socket, which writes an address in Via and Contact that leads nowhere.
type handset struct {
	*WithT
	servers         *Servers
	conn            net.Conn
	stream          *sipmsg.Stream
	transport, user string
	reactions       chan Reaction

	mu   sync.Mutex
	seen []string
}

func newHandset(t *testing.T, transport string, lab Lab) *handset {
	t.Parallel()
	h := &handset{WithT: NewWithT(t), transport: transport, user: firstUser, reactions: make(chan Reaction, 16)}
	lab.Core, lab.OnReaction = freeLoopbackPort, func(r Reaction) { h.reactions <- r }
	lab.OnMessage = func(m wire.Passing) {
		h.mu.Lock()
		defer h.mu.Unlock()
		line, _, _ := strings.Cut(string(m.Raw), "\r\n")
		h.seen = append(h.seen, line)
	}
	var err error
	h.servers, err = Start(Options{PlainHTTP: true, Lab: &lab})
	h.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { h.servers.Close() })
	h.conn, err = net.Dial(transport, h.servers.core.LocalAddr().String())
	h.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { h.conn.Close() })
	h.Expect(h.conn.SetDeadline(time.Now().Add(time.Minute))).To(Succeed())
	h.stream = sipmsg.NewStream(h.conn)
	return h
}

func (h *handset) token(id string) string {
	return cms.BearerToken(h.servers.vouchedFor(http.Header{}, id))
}

func (h *handset) request(method, uri string, fields ...string) *sipmsg.Message {
	m := &sipmsg.Message{Method: method, URI: uri}
	fields = append([]string{
		"Max-Forwards", "70", "From", "<" + h.user + ">;tag=a", "To", "<" + h.user + ">", "Call-ID", sipmsg.Token(), "CSeq", "1 " + method, "Contact", "<sip:me@0.0.0.0:9>",
	}, fields...)
	for i := 0; i < len(fields); i += 2 {
		m.Set(fields[i], fields[i+1])
	}
	return m
}

func (h *handset) info(id string) sipmsg.Part {
	return sipmsg.Part{ContentType: mcpttinfo.MediaType, Body: fmt.Appendf(nil, `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>`+
		`<mcptt-access-token><mcpttString>%s</mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>%s`, h.token(id), strings.Repeat(" ", 1000))}
}

func (h *handset) subscription(psi, id, entry string) *sipmsg.Message {
	m := h.request("SUBSCRIBE", psi, "Event", "xcap-diff", "P-Preferred-Service", mcs.ICSI)
	m.SetParts(h.info(id), sipmsg.Part{ContentType: "application/resource-lists+xml",
		Body: []byte(`<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="` + entry + `"/></list></resource-lists>`)})
	return m
}

func (h *handset) next() *sipmsg.Message {
	raw, err := h.stream.Next()
	h.Expect(err).NotTo(HaveOccurred())
	return sipmsg.Salvage(raw)
}

func (h *handset) ask(m *sipmsg.Message) *sipmsg.Message {
	m.Set("Via", "SIP/2.0/"+strings.ToUpper(h.transport)+" 0.0.0.0:9;branch=z9hG4bK"+sipmsg.Token())
	h.Expect(h.conn.Write(m.Bytes())).Error().NotTo(HaveOccurred())
	return h.next()
}

func (h *handset) answerNotify(status int) *sipmsg.Message {
	notify := h.next()
	h.Expect(notify.Method).To(Equal("NOTIFY"))
	h.Expect(h.conn.Write(sipmsg.NewResponse(notify, status, "Answer").Bytes())).Error().NotTo(HaveOccurred())
	return notify
}

// subscribe returns a refresh with no body.
func (h *handset) subscribe() *sipmsg.Message {
	res := h.ask(h.subscription(cms.ProxyPSI, firstUser, firstProfiles))
	h.Expect(res.Status).To(Equal(200))
	h.Expect(res.Values("Record-Route")).To(ConsistOf(ContainSubstring(h.servers.core.LocalAddr().String())))
	h.Expect(string(h.answerNotify(200).Body)).To(ContainSubstring("mcptt-user-profile-1.xml"))
	contact, _ := sipmsg.ParseAddress(res.Get("Contact"))
	return h.request("SUBSCRIBE", contact.URI, "Event", "xcap-diff", "To", res.Get("To"), "Call-ID", res.CallID(), "CSeq", "2 SUBSCRIBE", "Route", res.Get("Record-Route"))
}

func (h *handset) xcap(method, path, token, body string) (int, string) {
	req, _ := http.NewRequest(method, h.servers.cms.xcapRoot+"/"+path, strings.NewReader(body))
	if req.Header.Set("Content-Type", "application/resource-lists+xml"); token != "" {
		req.Header.Set("Authorization", "Bearer "+token)
	}
	res, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(req)
	h.Expect(err).NotTo(HaveOccurred())
	defer res.Body.Close()
	read, _ := io.ReadAll(res.Body)
	return res.StatusCode, string(read)
}

func (h *handset) wantReactions(want ...string) {
	for _, one := range want {
		var r Reaction
		h.Eventually(h.reactions, time.Minute).Should(Receive(&r))
		h.Expect(r.Duty.Name+" "+string(r.Verdict)).To(Equal(one), r.Actual)
	}
}

func TestCoreServesAClientThatHidesItsAddress(t *testing.T) {
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			h := newHandset(t, transport, Lab{})
			register := h.request("REGISTER", "sip:example.com", "Expires", "4294967295")
			register.SetParts(h.info(firstUser))
			res := h.ask(register)
			h.Expect([]string{res.Get("Contact"), res.Get("Expires"), res.Get("P-Associated-URI"), res.Get("Service-Route")}).To(HaveExactElements(
				"<sip:me@0.0.0.0:9>;expires=600000", "600000", "<"+firstUser+">", ContainSubstring(";lr")))
			h.Expect(h.ask(h.request("REGISTER", "sip:example.com")).Status).To(Equal(200))

			publish := h.request("PUBLISH", mcptt.PSI, "Event", pocsettings.Event, "From", "<sip:anonymous@anonymous.invalid>;tag=a")
			publish.SetParts(sipmsg.Part{ContentType: pocsettings.MediaType, Body: []byte(`<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="a"/></poc-settings>`)})
			h.Expect(h.ask(publish).Status).To(Equal(200), "the registration vouches for it, and has brought the token")

			h.Expect(h.ask(h.subscribe()).Status).To(Equal(200))
			h.answerNotify(200)
			h.Expect(h.ask(h.subscription(gmsProxyPSI(cms.Domain), "sip:user7@example.com", "org.openmobilealliance.groups/global/byGroupID/sip:patrol@example.com")).Status).To(Equal(200))
			h.Expect(string(h.answerNotify(200).Body)).To(ContainSubstring("new-etag"))
			h.Expect(h.ask(h.subscription(gmsProxyPSI(cms.Domain), firstUser, "org.openmobilealliance.groups/users/"+firstUser+"/")).Status).To(Equal(200))
			h.Expect(string(h.answerNotify(200).Body)).To(ContainSubstring("/patrol.xml"))
			h.Expect(h.ask(h.subscription(gmsProxyPSI(cms.Domain), "sip:user7@example.com", "org.openmobilealliance.groups/users/"+firstUser+"/")).Status).To(Equal(403))
			h.Expect(h.ask(h.subscription(h.servers.cms.xcapRoot+";auid=org.3gpp.mcptt.ue-config", firstUser, "")).Status).To(Equal(200))
			h.Expect(string(h.answerNotify(200).Body)).To(ContainSubstring("/ue1"))

			h.Expect(h.ask(h.request("REGISTER", "sip:example.com", "Contact", "*", "Expires", "0")).Has("Contact")).To(BeFalse())
			publish.Set("From", "<"+firstUser+">;tag=a")
			h.Expect(h.ask(publish).Status).To(Equal(404), "the binding has gone with the registration")
		})
	}
}

func TestCoreRefusesAndSaysWhatIsRight(t *testing.T) {
	h := newHandset(t, "tcp", Lab{})
	res := h.ask(h.subscription("sip:cms@example.org", firstUser, firstProfiles))
	h.Expect(res.Get("Warning")).To(ContainSubstring(cms.ProxyPSI))
	h.Expect(h.ask(h.request("REGISTER", "sip:example.com", "To", "<sip:bob@example.com>")).Get("Warning")).To(ContainSubstring(firstUser))
	asserting := h.subscription(cms.ProxyPSI, firstUser, firstProfiles)
	asserting.Del("P-Preferred-Service")
	asserting.Add("P-Asserted-Service", mcs.ICSI)
	h.ask(asserting)
	h.xcap("GET", firstProfiles+"mcptt-user-profile-1.xml", "", "")
	h.mu.Lock()
	defer h.mu.Unlock()
	h.Expect(h.seen).To(HaveExactElements(HavePrefix("SUBSCRIBE"), "SIP/2.0 404 Not Found", HavePrefix("REGISTER"), "SIP/2.0 403 Forbidden",
		HavePrefix("SUBSCRIBE"), "SIP/2.0 403 Forbidden", HavePrefix("GET /xcap/"), "HTTP/1.1 403 Forbidden"), "each message once, as the client saw it")
}

func TestReactionsAreJudged(t *testing.T) {
	anew := func(h *handset, _ *sipmsg.Message) { h.subscribe() }
	refresh := func(h *handset, m *sipmsg.Message) {
		if h.ask(m).Status == 200 {
			h.answerNotify(200)
		}
	}
	fetch := func(h *handset, _ *sipmsg.Message) {
		h.xcap("GET", firstProfiles+"mcptt-user-profile-1.xml", h.token(firstUser), "")
	}
	for _, c := range []struct {
		line, state string
		react       func(*handset, *sipmsg.Message)
		want        string
	}{
		{"change", "active", fetch, "fetch pass"},
		{"change user1", "active", nil, "fetch note"},
		{"shorten 60", "active;expires=", refresh, "refresh pass"},
		{"shorten 1", "active;expires=", nil, "refresh warn"},
		{"end", "terminated;reason=deactivated", anew, "resubscribe pass"},
		{"end deactivated", "terminated;reason=deactivated", nil, "resubscribe warn"},
		{"end rejected", "terminated;reason=rejected", anew, "give-up warn"},
		{"end noresource", "terminated;reason=noresource", nil, "give-up pass"},
		{"end probation:60", "terminated;reason=probation;retry-after=60", anew, "wait warn"},
		{"end timeout", "terminated;reason=timeout", refresh, "terminated fail"},
	} {
		t.Run(c.line, func(t *testing.T) {
			wait := time.Minute
			if c.react == nil {
				wait = 2 * time.Second
			}
			h := newHandset(t, "tcp", Lab{Wait: wait})
			h.Expect(h.servers.Provoke(c.line)).To(MatchError(ContainSubstring("no subscription")))
			renewal := h.subscribe()
			h.Expect(h.servers.Provoke(c.line)).To(Succeed())
			h.Expect(h.answerNotify(200).Get("Subscription-State")).To(HavePrefix(c.state))
			if c.react != nil {
				c.react(h, renewal)
			}
			h.wantReactions("answer pass", c.want)
		})
	}
}

func TestEachNewSubscriptionIsProvoked(t *testing.T) {
	h := newHandset(t, "tcp", Lab{Provoke: []string{"shorten=60", "end=deactivated"}, Wait: time.Minute})
	renewal := h.subscribe()
	h.answerNotify(200)
	h.Expect(h.ask(renewal).Status).To(Equal(200))
	h.answerNotify(200)
	h.answerNotify(481)
	h.subscribe()
	h.wantReactions("answer pass", "refresh pass", "answer note", "resubscribe pass")
}

func writeFolder(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, name)
		NewWithT(t).Expect(os.MkdirAll(filepath.Dir(path), 0o700)).To(Succeed())
		NewWithT(t).Expect(os.WriteFile(path, []byte(content), 0o600)).To(Succeed())
	}
	return dir
}

const (
	alice      = "sip:alice@acme.example"
	usersYAML  = "format: 1\nusers:\n  - {id: " + alice + ", sip_uri: 'sip:1001@ims.example', password: secret}\n  - id: sip:bob@acme.example\n"
	aliceLists = "resource-lists/users/sip%3Aalice@acme.example/"
	emptyLists = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="mine"/></resource-lists>`
)

func TestOwnUsersAndDocuments(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(`<?xml version="1.0" encoding="UTF-16"?>` + "\r\n" + emptyLists)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	groups, _ := usage.ByName("mcptt-group")
	h := newHandset(t, "udp", Lab{Data: writeFolder(t, map[string]string{
		"users.yaml": "\ufeff" + usersYAML, aliceLists + "friends": string(wide), aliceLists + "friends~": "", "README.md": "", ".git/HEAD": "",
		"org.openmobilealliance.groups/global/byGroupID/sip%3Afire@acme.example": string(groups.Sample(usage.Subject{ID: "sip:fire@acme.example", User: alice})),
	})})
	h.Expect(h.ask(h.request("REGISTER", "sip:ims.example")).Status).To(Equal(403), "the built-in users are gone")
	h.user = "sip:1001@ims.example"
	h.Expect(h.ask(h.request("REGISTER", "sip:ims.example")).Status).To(Equal(200))
	h.Expect(h.ask(h.subscription(cms.ProxyPSI, alice, aliceLists)).Status).To(Equal(200))
	h.Expect(string(h.answerNotify(200).Body)).To(And(ContainSubstring("/friends"), ContainSubstring("/index")))
	h.Expect(h.ask(h.subscription(gmsProxyPSI("acme.example"), alice, "org.openmobilealliance.groups/global/byGroupID/sip:fire@acme.example")).Status).To(Equal(200))

	for _, doc := range h.servers.cms.policy.Samples(2) {
		status, _ := h.xcap("GET", doc.String(), h.token("sip:bob@acme.example"), "")
		h.Expect(status).To(Equal(200), doc.String())
	}
	_, initial := h.xcap("GET", "org.3gpp.mcptt.ue-init-config/users/sip:ue1/ue1", h.token(alice), "")
	h.Expect(initial).To(And(ContainSubstring(">"+h.servers.cms.xcapRoot+"<"), ContainSubstring(alice)))
	for id, want := range map[string]int{alice: 201, "sip:bob@acme.example": 403} {
		status, _ := h.xcap("PUT", aliceLists+"new", h.token(id), emptyLists)
		h.Expect(status).To(Equal(want))
	}
	for password, want := range map[string]bool{"secret": true, "reference-password": false} {
		_, ok := h.servers.logIn("alice", password)
		h.Expect(ok).To(Equal(want))
	}
}

func TestAuthorisationCanBeOff(t *testing.T) {
	h := newHandset(t, "udp", Lab{HTTPAuth: "off"})
	status, _ := h.xcap("PUT", "resource-lists/users/"+firstUser+"/index", "rubbish", emptyLists)
	_, read := h.xcap("GET", "resource-lists/users/"+firstUser+"/index", "", "")
	h.Expect([]any{status, read}).To(HaveExactElements(200, emptyLists))
}

func TestMistakesInALabAreNamed(t *testing.T) {
	t.Parallel()
	data := func(name, content string) Lab {
		files := map[string]string{"users.yaml": usersYAML}
		files[name] = content
		return Lab{Data: writeFolder(t, files)}
	}
	for want, lab := range map[string]Lab{
		`users.yaml:5: .*line 4`:                 data("users.yaml", usersYAML+"  - id: sip:bob@acme.example\n"),
		`users.yaml:5: .*"carol" is not`:         data("users.yaml", usersYAML+"  - id: carol\n"),
		`users.yaml:5.*pasword`:                  data("users.yaml", usersYAML+"    pasword: x\n"),
		`users.yaml:1.*format`:                   data("users.yaml", "format: 2\n"),
		`users.yml: .*rename`:                    data("users.yml", ""),
		`index:2: `:                              data(aliceLists+"index", "<a>\n</b>"),
		`other:2: .*lst`:                         data(aliceLists+"other", strings.Replace(emptyLists, "<list", "\n<lst", 1)),
		`index: sip:eve@acme.example is no user`: data("resource-lists/users/sip%3Aeve@acme.example/index", emptyLists),
		`resource-list.*resource-lists`:          data("resource-list/global/index", emptyLists),
		`stray.xml: a document lies at`:          data("stray.xml", emptyLists),
		`holds neither`:                          {Data: t.TempDir()},
		`digest.*"basic"`:                        {HTTPAuth: "basic"},
		`must come last`:                         {Provoke: []string{"end", "change"}},
		`"soon" is no number`:                    {Provoke: []string{"shorten=soon"}},
	} {
		NewWithT(t).Expect(Start(Options{Lab: &lab})).Error().To(MatchError(MatchRegexp(want)))
	}
}
