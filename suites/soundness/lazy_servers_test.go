package soundness_test

import (
	"crypto/sha256"
	"fmt"
	"html"
	"io"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
)

const constraintFailure = `<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error"><constraint-failure/></xcap-error>`

func answerAll(status int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }
}

// serveSample invents a document of the usage that the path names, whoever asks and whatever follows.
func serveSample(w http.ResponseWriter, r *http.Request, stored []byte) {
	segments := strings.Split(r.URL.Path+"///", "/")
	u, known := usage.ByAUID(segments[2])
	if !known {
		return
	}
	if stored == nil {
		stored = u.Sample(usage.Subject{Edition: usage.DefaultEdition, User: segments[4], Domain: "example.com"})
	}
	w.Header().Set("Content-Type", u.MediaType)
	w.Header().Set("ETag", fmt.Sprintf(`"%.8x"`, sha256.Sum256(stored)))
	w.Write(stored)
}

func answerWrites(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			serveSample(w, r, nil)
			return
		}
		w.Header().Set("Content-Type", "application/xcap-error+xml")
		w.WriteHeader(status)
		io.WriteString(w, body)
	}
}

// blindStore keeps any body under its whole path. It knows no identities, nodes or preconditions.
type blindStore struct {
	mu     sync.Mutex
	bodies map[string][]byte
}

func (s *blindStore) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	s.mu.Lock()
	defer s.mu.Unlock()
	switch stored := s.bodies[r.URL.Path]; {
	case r.Method == http.MethodDelete:
		s.bodies[r.URL.Path] = []byte{}
	case r.Method != http.MethodGet:
		s.bodies[r.URL.Path] = body
	case stored != nil && len(stored) == 0:
		w.WriteHeader(http.StatusNotFound)
	default:
		serveSample(w, r, stored)
	}
}

// lazyNotifier gives every request one status and nothing else. With entries it follows each SUBSCRIBE with one NOTIFY.
type lazyNotifier struct {
	status  int
	entries func(subscribe *sipmsg.Message) []string
}

// defaultDocuments are those of the first user and organisation, whoever asks for whatever.
func defaultDocuments(*sipmsg.Message) []string {
	return []string{"org.3gpp.mcptt.service-config/global/org1/service-config.xml", "org.3gpp.mcptt.user-profile/users/sip:user1@example.com/mcptt-user-profile-1.xml"}
}

func echoedEntries(subscribe *sipmsg.Message) (sels []string) {
	for _, match := range regexp.MustCompile(`uri="([^"]*)"`).FindAllSubmatch(subscribe.Body, -1) {
		sels = append(sels, html.UnescapeString(string(match[1])))
	}
	return sels
}

func (n lazyNotifier) start(t *testing.T, root string) string {
	var self atomic.Pointer[sipnet.Endpoint]
	var notifies sync.WaitGroup
	endpoint := orFail(sipnet.Listen(sipnet.Config{Listen: "127.0.0.1:0", Handle: func(in *sipnet.Incoming) {
		request, response := in.Message, sipmsg.NewResponse(in.Message, n.status, http.StatusText(n.status))
		if request.ToTag() == "" {
			response.Set("To", request.Get("To")+";tag=lazy")
		}
		if request.Method != "SUBSCRIBE" || n.entries == nil {
			_ = in.Respond(response) // the harness reports a lost answer
			return
		}
		response.Set("Contact", "<sip:"+self.Load().HostPort()+">")
		response.Set("Expires", "600")
		_ = in.Respond(response)
		notifies.Go(func() { n.notify(t, self.Load(), root, request, response) })
	}}))
	self.Store(endpoint)
	t.Cleanup(func() { endpoint.Close(); notifies.Wait() })
	return endpoint.HostPort()
}

// notify sends to the top Via.
func (n lazyNotifier) notify(t *testing.T, from *sipnet.Endpoint, root string, subscribe, response *sipmsg.Message) {
	body := fmt.Sprintf(`<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="%s/">`, root)
	for _, sel := range n.entries(subscribe) {
		body += `<document sel="` + html.EscapeString(sel) + `" new-etag="lazy"/>`
	}
	contact, _ := sipmsg.ParseAddress(subscribe.First("Contact"))
	via, _ := sipmsg.ParseVia(subscribe.First("Via"))
	number, _ := subscribe.CSeq()
	notify := &sipmsg.Message{Method: "NOTIFY", URI: contact.URI, Body: []byte(body + "</xcap-diff>")}
	for _, field := range [][2]string{
		{"Max-Forwards", "70"}, {"From", response.Get("To")}, {"To", subscribe.Get("From")}, {"Call-ID", subscribe.CallID()}, {"CSeq", fmt.Sprint(number, " NOTIFY")},
		{"Contact", response.Get("Contact")}, {"Event", "xcap-diff"}, {"Subscription-State", "active;expires=600"}, {"Content-Type", "application/xcap-diff+xml"},
	} {
		notify.Add(field[0], field[1])
	}
	_, _ = from.Request(t.Context(), notify, sipnet.Addr{Transport: wire.UDP, Host: via.Host, Port: via.Port}) // a lazy server does not care
}
