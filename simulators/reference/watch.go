package reference

import (
	"bytes"
	"io"
	"net"
	"net/http"
	"net/http/httputil"
	"net/netip"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// maxWatched is the most of a request's body that is handed on. The servers refuse more.
const maxWatched = 1 << 20

type sipTap = func(wire.Message, *sipmsg.Message)

func (s *Servers) isWatched() bool { return s.setup.lab.OnMessage != nil || s.provoker != nil }

func (s *Servers) see(m wire.Passing) {
	if s.setup.lab.OnMessage != nil {
		s.setup.lab.OnMessage(m)
	}
}

// clientTap is for a socket whose peers are all clients. It is nil if nobody watches.
func (s *Servers) clientTap() sipTap {
	if !s.isWatched() {
		return nil
	}
	return func(record wire.Message, m *sipmsg.Message) {
		passing := wire.Passing{
			Time: record.Time, Protocol: wire.SIP, Transport: record.Transport, Raw: bytes.Clone(record.Raw), Problem: record.Problem,
			Source: concrete(record.Local, record.Remote), Destination: record.Remote,
		}
		if record.Inbound {
			passing.Source, passing.Destination = passing.Destination, passing.Source
		}
		s.see(passing)
		if m == nil && record.Inbound {
			s.say("what came from " + record.Remote.String() + " is no SIP message: " + record.Problem)
		} else if s.provoker != nil && m != nil && !record.Retransmission {
			s.provoker.SeeSIP(passing, m, record.Inbound)
		}
	}
}

// serverTap leaves out the connection from the core, whose other side has been seen.
func (s *Servers) serverTap() sipTap {
	tap := s.clientTap()
	if tap == nil {
		return nil
	}
	var core atomic.Value
	return func(record wire.Message, m *sipmsg.Message) {
		if inner := s.inner.Load(); inner != nil && m != nil && m.IsRequest() && strings.HasSuffix(sipmsg.BareValue(m.First("Via")), " "+*inner) {
			core.Store(record.Remote)
		}
		if record.Transport != wire.TCP || core.Load() != record.Remote {
			tap(record, m)
		}
	}
}

// concrete stands in for a wildcard, with the loopback address of the peer's family.
func concrete(local, peer netip.AddrPort) netip.AddrPort {
	switch {
	case !local.Addr().IsUnspecified():
		return local
	case peer.Addr().Is4():
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), local.Port())
	}
	return netip.AddrPortFrom(netip.IPv6Loopback(), local.Port())
}

// watched hands on each exchange as net/http has read it, the response before the client can have it.
func (s *Servers) watched(next http.Handler) http.Handler {
	if !s.isWatched() {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(net.Addr)
		remote, _ := netip.ParseAddrPort(r.RemoteAddr) // net/http wrote it
		passing := wire.Passing{Protocol: wire.HTTP, Transport: wire.TCP, Source: wire.Unmap(remote), Destination: wire.TCPAddr(local), Exchange: s.exchanges.Add(1)}
		if r.TLS != nil {
			passing.Transport = wire.TLS
		}
		passing.Raw, passing.Cut = dump(r)
		passing.Time = time.Now()
		s.see(passing)
		path, _, _, _ := xcapnode.Split(strings.TrimPrefix(r.URL.EscapedPath(), xcap.RootPath+"/"))
		if doc, ok := xcap.ParseSelector(path); ok && r.Method == http.MethodGet && s.provoker != nil {
			s.provoker.SeeGET(passing, doc)
		}

		held := &heldResponse{ResponseWriter: w}
		if next.ServeHTTP(held, r); held.status == 0 {
			return // a fault has taken the connection
		}
		w.Header().Set("Date", time.Now().UTC().Format(http.TimeFormat))
		res := http.Response{
			StatusCode: held.status, ProtoMajor: 1, ProtoMinor: 1, Header: w.Header(), Request: r,
			ContentLength: int64(held.body.Len()), Body: io.NopCloser(bytes.NewReader(held.body.Bytes())),
		}
		var raw bytes.Buffer
		_ = res.Write(&raw) // both ends are in memory
		passing.Time, passing.Source, passing.Destination, passing.Raw, passing.Cut = time.Now(), passing.Destination, passing.Source, raw.Bytes(), false
		s.see(passing)
		w.WriteHeader(held.status)
		_, _ = w.Write(held.body.Bytes()) // the client has gone
	})
}

// dump returns a request's bytes, and leaves its body to be read again.
func dump(r *http.Request) (raw []byte, cut bool) {
	body, err := io.ReadAll(io.LimitReader(r.Body, maxWatched+1))
	copied := *r
	copied.Body = io.NopCloser(bytes.NewReader(body))
	raw, _ = httputil.DumpRequest(&copied, true) // the body is in memory
	r.Body = io.NopCloser(io.MultiReader(bytes.NewReader(body), r.Body))
	return raw, err != nil || len(body) > maxWatched
}

// heldResponse keeps a response back.
type heldResponse struct {
	http.ResponseWriter
	status int
	body   bytes.Buffer
}

func (h *heldResponse) WriteHeader(status int) {
	if h.status == 0 {
		h.status = status
	}
}

func (h *heldResponse) Write(b []byte) (int, error) {
	h.WriteHeader(http.StatusOK)
	return h.body.Write(b)
}

func (h *heldResponse) Unwrap() http.ResponseWriter { return h.ResponseWriter }

// handshakeLog picks from the log of net/http the TLS handshakes that failed. A client that merely hangs up is no news.
type handshakeLog func(string)

func (say handshakeLog) Write(line []byte) (int, error) {
	text, failed := strings.CutPrefix(strings.TrimSpace(string(line)), "http: TLS handshake error ")
	if failed && (strings.Contains(text, "tls:") || strings.Contains(text, "HTTP request")) {
		say("TLS failed " + text + "; a client must use https and trust the CA file, unless serve has --plain-http")
	}
	return len(line), nil
}
