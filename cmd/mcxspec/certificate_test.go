package main

import (
	"bufio"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/idms"
)

func toPEM(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

const soon = time.Hour

// selfSigned returns in PEM a certificate for loopback that ends after a time, and its key.
func selfSigned(ends time.Duration) (certificate, key string) {
	private := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: rand.Text()}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().AddDate(-1, 0, 0), NotAfter: time.Now().Add(ends),
	}
	return toPEM("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, private.Public(), private))),
		toPEM("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}

func TestClientCertificate(t *testing.T) {
	t.Parallel()
	certificate, key := selfSigned(soon)
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM([]byte(certificate))
	provider := idms.NewProvider(must(accesstoken.GenerateKey(accesstoken.ES256)))
	scenarios := tokenScenarios(t)

	for name, c := range map[string]struct {
		listen, keys string
		want         reports.Verdict
	}{
		"inline":         {"127.0.0.1:0", fmt.Sprintf(", certificate: %q, key: %q", certificate, key), reports.Pass},
		"files and IPv6": {"[::1]:0", fmt.Sprintf(", certificate_file: %q, key_file: %q", writeFile(t, "c.pem", certificate), writeFile(t, "k.pem", key)), reports.Pass},
		"one file":       {"127.0.0.1:0", fmt.Sprintf(", certificate_file: %q", writeFile(t, "both.pem", key+certificate)), reports.Pass},
		"none":           {"127.0.0.1:0", "", reports.Inconclusive},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			listener, err := net.Listen("tcp", c.listen)
			if err != nil {
				t.Skipf("cannot listen on %s: %v", c.listen, err)
			}
			server := &httptest.Server{
				Listener: listener, EnableHTTP2: true,
				TLS: &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: trusted, NextProtos: []string{"h2", "http/1.1"}},
				Config: &http.Server{ErrorLog: log.New(io.Discard, "", 0), Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					if strings.HasPrefix(r.URL.Path, idms.Path) {
						provider.ServeHTTP(w, r)
					} else if r.Host == listener.Addr().String() {
						serveSample(w, r)
					} else {
						w.WriteHeader(http.StatusMisdirectedRequest)
					}
				})},
			}
			server.StartTLS()
			defer server.Close()
			target := fmt.Sprintf("format: 1\ncms: {xcap_root: %q}\ntls: {ca: %q%s}\ntokens: {oidc: {issuer: %q}, default: {oidc: {password_env: PASSWORD}}}\n",
				server.URL+"/xcap", toPEM("CERTIFICATE", server.Certificate().Raw), c.keys, server.URL+idms.Path)
			if c.keys == "" {
				// Without a login, the refusal comes from the XCAP root.
				target, _, _ = strings.Cut(target, "tokens:")
			}
			run := playWith(t, environment{"PASSWORD=" + idms.Password}.mcxspec, "--target", writeFile(t, "target.yaml", target), "--scenarios", scenarios, "cms/token/valid")
			NewWithT(t).Expect(run.result(t, "cms/token/valid").Verdict).To(Equal(c.want), run.stdout)
		})
	}

	t.Run("SIP", func(t *testing.T) {
		t.Parallel()
		web := httptest.NewTLSServer(http.HandlerFunc(serveSample))
		defer web.Close()
		listener := must(tls.Listen("tcp", "127.0.0.1:0", &tls.Config{Certificates: web.TLS.Certificates, ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: trusted}))
		var heard atomic.Bool
		var serving sync.WaitGroup
		serving.Go(func() {
			for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
				serving.Go(func() {
					defer conn.Close()
					if line, _ := bufio.NewReader(conn).ReadString('\n'); strings.HasPrefix(line, "SUBSCRIBE ") {
						heard.Store(true)
					}
				})
			}
		})
		target := fmt.Sprintf("format: 1\ncms: {xcap_root: %q, sip: 'tls:%s'}\ntls: {ca: %q, certificate: %q}\ntimeouts: {sip: 1s}\n",
			web.URL+"/xcap", listener.Addr(), toPEM("CERTIFICATE", web.Certificate().Raw), key+certificate)
		run := playScenarios(t, "--target", writeFile(t, "target.yaml", target), "cms/authorization/proxy/forged-token")
		listener.Close()
		serving.Wait()
		NewWithT(t).Expect(heard.Load()).To(BeTrue(), run.stdout)
	})
}
