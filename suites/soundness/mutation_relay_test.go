package soundness_test

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/netip"
	"net/url"
	"sync"
	"sync/atomic"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// mutator may change a message of the server. The label counts it among its kind: NOTIFY-2, SUBSCRIBE-1-200.
type mutator func(label string, m *sipmsg.Message)

// mutationRelay stands before one server, for SIP over UDP or for HTTP.
type mutationRelay struct {
	udp     *net.UDPConn
	web     *httptest.Server
	reading sync.WaitGroup

	mu     sync.Mutex
	mutate mutator
	labels map[string]string // by transaction, so that a retransmission has the same fate
	counts map[string]int    // by kind
}

func (r *mutationRelay) close() {
	if r.web != nil {
		r.web.Close()
		return
	}
	r.udp.Close()
	r.reading.Wait()
}

func (r *mutationRelay) pass(transaction, method string, m *sipmsg.Message) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if transaction == "" || r.labels[transaction] == "" {
		r.counts[method]++
		r.labels[transaction] = fmt.Sprint(method, "-", r.counts[method])
	}
	label := r.labels[transaction]
	if !m.IsRequest() {
		label = fmt.Sprint(label, "-", m.Status)
	}
	r.mutate(label, m)
}

// serveSIP returns the relay's address. The server takes that for the core's, so that its NOTIFYs come this way too.
func (r *mutationRelay) serveSIP(address string) string {
	r.udp = orFail(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	server, own := netip.MustParseAddrPort(address), r.udp.LocalAddr().String()
	r.reading.Go(func() {
		var core netip.AddrPort
		for buffer := make([]byte, 1<<16); ; {
			n, from, err := r.udp.ReadFromUDPAddrPort(buffer)
			if err != nil {
				return
			}
			if from != server {
				core = from
				_, _ = r.udp.WriteToUDPAddrPort(bytes.ReplaceAll(buffer[:n], []byte(core.String()), []byte(own)), server)
			} else if m, err := sipmsg.Parse(bytes.ReplaceAll(buffer[:n], []byte(own), []byte(core.String()))); err == nil {
				r.pass(m.CallID()+m.Get("CSeq"), mutationKind(m), m)
				_, _ = r.udp.WriteToUDPAddrPort(m.Bytes(), core)
			}
		}
	})
	return own
}

// mutationKind tells apart the messages for which the rules differ. Our requests count from 1.
func mutationKind(m *sipmsg.Message) string {
	number, method := m.CSeq()
	switch {
	case method == "SUBSCRIBE" && number > 1:
		return "re-SUBSCRIBE"
	case sipmsg.BareValue(m.Get("Subscription-State")) == "terminated":
		return "last-NOTIFY"
	}
	return method
}

// listenHTTP returns the XCAP root that the server is to name.
func (r *mutationRelay) listenHTTP() string {
	r.web = httptest.NewUnstartedServer(nil)
	return "http://" + r.web.Listener.Addr().String() + "/relayed"
}

func (r *mutationRelay) serveHTTP(root string) {
	proxy := httputil.NewSingleHostReverseProxy(orFail(url.Parse(root)))
	proxy.Transport = &http.Transport{DisableKeepAlives: true, DisableCompression: true}
	var up atomic.Bool
	r.web.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		answer := httptest.NewRecorder()
		http.StripPrefix("/relayed", proxy).ServeHTTP(answer, request)
		m := &sipmsg.Message{Status: answer.Code, Reason: http.StatusText(answer.Code), Body: answer.Body.Bytes()}
		for name := range answer.Header() {
			m.Add(name, answer.Header().Get(name))
		}
		// The first request only shows that the server is up, and belongs to no scenario.
		if up.Swap(true) {
			r.pass("", request.Method, m)
		}
		m.Add("Connection", "close")
		// net/http would mend the fields.
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			_, _ = conn.Write(bytes.Replace(m.Bytes(), []byte("SIP/2.0"), []byte("HTTP/1.1"), 1))
			conn.Close()
		}
	})
	r.web.Start()
}
