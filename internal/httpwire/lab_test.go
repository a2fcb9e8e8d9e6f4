package httpwire

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/wire"
)

func urlOf(server *httptest.Server) *url.URL {
	parsed, _ := url.Parse(server.URL)
	return parsed
}

func clientOf(t *testing.T, config Config, handler http.HandlerFunc) *Client {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	if config.Origin == nil {
		config.Origin = urlOf(server)
	} else {
		config.Proxy.URL = urlOf(server)
	}
	client := New(config)
	t.Cleanup(client.Close)
	return client
}

func kindOf(err error) Kind {
	if failure, ok := errors.AsType[*Error](err); ok {
		return failure.Kind
	}
	return 0
}

func packed[W io.WriteCloser](pack func(io.Writer) W, plain string) string {
	var out bytes.Buffer
	w := pack(&out)
	io.WriteString(w, plain)
	w.Close()
	return out.String()
}

func TestNoEvidenceStaysCompressed(t *testing.T) {
	const plain = "<a>a secret, a secret, a secret</a>"
	zipped := packed(gzip.NewWriter, plain)
	bare := func(w io.Writer) *flate.Writer { packer, _ := flate.NewWriter(w, 1); return packer }
	for name, c := range map[string]struct {
		coding, body string
		kind         Kind
	}{
		"gzip": {"GZIP", zipped, 0}, "deflate": {"deflate", packed(zlib.NewWriter, plain), 0}, "bare": {"deflate", packed(bare, plain), 0},
		"twice": {"gzip, deflate", packed(zlib.NewWriter, zipped), 0}, "cut": {"gzip", zipped[:len(zipped)-4], Malformed},
		"unknown": {"br", "packed", Undecodable}, "bomb": {"gzip", packed(gzip.NewWriter, strings.Repeat("a", maxBody+1)), TooLarge},
	} {
		t.Run(name, func(t *testing.T) {
			g, evidence := NewWithT(t), ""
			response, err := clientOf(t, Config{}, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Encoding", c.coding)
				io.WriteString(w, c.body)
			}).Do(t.Context(), Request{Method: "GET", Target: "/"}, func(m wire.Message) { evidence = string(m.Raw) })
			if g.Expect(kindOf(err)).To(Equal(c.kind), "%v", err); c.kind != 0 {
				g.Expect(evidence).To(MatchRegexp(`\r\n\r\n\[\d+ compressed bytes are left out\]$`))
				return
			}
			g.Expect(string(response.Body)).To(Equal(plain))
			g.Expect(evidence).To(And(ContainSubstring("\nMcxspec-Received-Content-Encoding: "), HaveSuffix("\r\nContent-Length: 35\r\n\r\n"+plain)))
		})
	}
	NewWithT(t).Expect(string(withoutCompressed([]byte("HTTP/1.1 200 OK\r\n\r\n"+zipped)))).To(HaveSuffix("left out]"), "gzip that no field announces")
}

func TestDigestReusesANonceAndRepeatsOnlyWhatWasChallenged(t *testing.T) {
	var mu sync.Mutex
	var seen []string
	current, always := "a", ""
	answer := regexp.MustCompile(` nonce="(\w)".*qop=auth, nc=0*(\d)`)
	client := clientOf(t, Config{}, func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		parts := append(answer.FindStringSubmatch(r.Header.Get("Authorization")), "", "", "")
		if seen = append(seen, r.Method+parts[1]+parts[2]); parts[1] != current || always != "" {
			w.Header().Set("WWW-Authenticate", fmt.Sprintf(`Bearer, digest realm="r", nonce=%q, qop="auth,auth-int", stale=%t`, current, always != "refuse" && parts[1] != ""))
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	for _, c := range []struct {
		nonce, always, requests string
		status                  int
	}{
		{"a", "", "GET PUTa1", 200}, {"a", "", "PUTa2", 200}, {"b", "", "PUTa3 PUTb1", 200},
		{"b", "stale", "PUTb2 PUTb1 PUTb1 PUTb1", 401}, {"b", "refuse", "GET PUTb1", 401},
	} {
		mu.Lock()
		current, always, seen = c.nonce, c.always, nil
		mu.Unlock()
		response, err := client.Do(t.Context(), Request{Method: "PUT", Target: "/", Login: &Login{Username: "u", Password: "p"}}, nil)
		NewWithT(t).Expect(response, err).To(HaveField("Status", c.status))
		mu.Lock()
		NewWithT(t).Expect(strings.Join(seen, " ")).To(Equal(c.requests))
		mu.Unlock()
	}
}

func TestAProxysOwnAnswerIsNotTheServers(t *testing.T) {
	client := clientOf(t, Config{Origin: &url.URL{Scheme: "http", Host: "cms.invalid"}, Proxy: &Proxy{}}, func(w http.ResponseWriter, r *http.Request) {
		var status int
		if fmt.Sscanf(r.RequestURI, "http://cms.invalid/%d", &status); r.URL.RawQuery == "via" {
			w.Header().Set("Via", "1.1 p")
		}
		w.WriteHeader(status)
	})
	for _, c := range []struct {
		path string
		kind Kind
	}{{"404", 0}, {"407", ProxyFailed}, {"502", ProxyFailed}, {"503", ProxyFailed}, {"500?via", 0}, {"500", ProxyFailed}, {"403", ProxyFailed}} {
		_, err := client.Do(t.Context(), Request{Method: "GET", Target: "/" + c.path}, nil)
		NewWithT(t).Expect(kindOf(err)).To(Equal(c.kind), c.path)
	}
}

func TestTunnelThroughAProxyUnderTLS(t *testing.T) {
	g := NewWithT(t)
	origin := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		io.WriteString(w, r.RequestURI+" "+user+" "+password+r.Header.Get("Proxy-Authorization"))
	}))
	defer origin.Close()
	proxy := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.Header.Get("Proxy-Authorization"), fmt.Sprintf("uri=%q", urlOf(origin).Host)) {
			w.Header().Set("Proxy-Authenticate", `Digest realm="r", nonce="n"`)
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		far, _ := net.Dial("tcp", urlOf(origin).Host)
		defer far.Close()
		near, _, _ := http.NewResponseController(w).Hijack()
		defer near.Close()
		io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go io.Copy(near, far)
		io.Copy(far, near)
	}))
	defer proxy.Close()
	trust := &tls.Config{RootCAs: origin.Client().Transport.(*http.Transport).TLSClientConfig.RootCAs}
	get := func(login *Login) (*Response, error) {
		client := New(Config{Origin: urlOf(origin), TLS: trust, Proxy: &Proxy{URL: urlOf(proxy), Login: login}})
		defer client.Close()
		return client.Do(t.Context(), Request{Method: "GET", Target: "/a", Login: &Login{Basic: true, Username: "u", Password: "p"}}, nil)
	}
	g.Expect(get(&Login{Username: "x", Password: "y"})).To(And(HaveField("Body", []byte("/a u p")), HaveField("TLS", "1.3")))
	g.Expect(get(nil)).Error().To(MatchError(MatchRegexp("HTTP proxy .* answered 407")))
}
