package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"
)

const soon = time.Hour

// selfSigned returns in PEM a certificate for loopback that ends after a time, and its key.
func selfSigned(ends time.Duration) (certificate, key string) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{NotBefore: time.Now().AddDate(-1, 0, 0), NotAfter: time.Now().Add(ends), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	encode := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	return encode("CERTIFICATE", must(x509.CreateCertificate(rand.Reader, template, template, public, private))),
		encode("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(private)))
}

func TestDoctorOnCertificates(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		ends    time.Duration
		demand  tls.ClientAuthType
		version uint16
		said    string
	}{
		{-soon, tls.NoClientCert, tls.VersionTLS13, "valid only from.*renew"},
		{soon, tls.RequireAnyClientCert, tls.VersionTLS13, "demands a client certificate"},
		{soon, tls.RequireAnyClientCert, tls.VersionTLS12, "demands a client certificate"},
	} {
		certificate, key := selfSigned(c.ends)
		server := httptest.NewUnstartedServer(http.NotFoundHandler())
		server.Config.ErrorLog = log.New(io.Discard, "", 0)
		server.TLS = &tls.Config{Certificates: []tls.Certificate{must(tls.X509KeyPair([]byte(certificate), []byte(key)))}, ClientAuth: c.demand, MaxVersion: c.version}
		server.StartTLS()
		t.Cleanup(server.Close)
		wantDiagnosis(t, fmt.Sprintf("format: 1\ncms: {xcap_root: %q}\ntls: {ca: %q}\n", server.URL, certificate)+patientTimeouts, c.said)
	}
}
