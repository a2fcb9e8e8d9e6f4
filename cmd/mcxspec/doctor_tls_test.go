package main

import (
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"
)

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
