package reference

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// webServer carries XCAP and the identity server over HTTP/1.1.
type webServer struct {
	listener net.Listener
	// root is where this machine reaches the XCAP root.
	root    *url.URL
	effects tamper.Effects
	server  *http.Server
	running sync.WaitGroup
}

func listenHTTP(address string, effects tamper.Effects) (*webServer, error) {
	address = cmp.Or(address, freeLoopbackPort)
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("listen for HTTP on %s: %w", address, err)
	}
	reached := *listener.Addr().(*net.TCPAddr)
	if reached.IP.IsUnspecified() {
		reached.IP = net.IPv4(127, 0, 0, 1)
	}
	return &webServer{listener: listener, effects: effects, root: &url.URL{Scheme: "http", Host: reached.String(), Path: xcap.RootPath}}, nil
}

// secure puts the servers behind TLS, with one certificate, and returns its CA.
func secure(advertisedRoot string, servers ...*webServer) (caPEM []byte, err error) {
	hosts := []string{"localhost"}
	if advertised, err := url.Parse(advertisedRoot); err == nil && advertised.Host != "" {
		hosts = append(hosts, advertised.Hostname())
	}
	for _, w := range servers {
		hosts = append(hosts, w.root.Hostname())
	}
	certificate, caPEM, err := newCertificate(slices.Compact(hosts))
	if err != nil {
		return nil, fmt.Errorf("make a certificate: %w", err)
	}
	for _, w := range servers {
		w.listener = tls.NewListener(w.listener, w.effects.TLS(&tls.Config{Certificates: []tls.Certificate{certificate}}))
		w.root.Scheme = "https"
	}
	return caPEM, nil
}

// beside returns a free port on the host of an address, which may be empty.
func beside(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return net.JoinHostPort(host, "0")
	}
	return freeLoopbackPort
}

// serveWeb starts to answer. owner names whom a request for a document stands for when authorisation is off.
func (s *Servers) serveWeb(w *webServer, handler xcap.Handler, owner func(xcap.Selector) string) {
	documents, identity := s.authorised(w, handler, owner), idms.NewProviderOf(s.setup.key, s.logIn)
	w.server = &http.Server{
		Handler: s.watched(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
			// A ServeMux would clean the paths of XCAP requests.
			if strings.HasPrefix(r.URL.Path, idms.Path+"/") {
				identity.ServeHTTP(out, r)
			} else {
				documents.ServeHTTP(out, r)
			}
		})),
		ReadTimeout:  time.Minute,
		WriteTimeout: time.Minute,
		IdleTimeout:  time.Hour,
		ErrorLog:     log.New(handshakeLog(s.say), "", 0),
		ConnState:    w.count,
	}
	// Serve only ends with Close, or with a listener that is beyond repair.
	w.running.Go(func() { _ = w.server.Serve(w.listener) })
}

// count lets close wait for the connections, which http.Server.Close does not.
func (w *webServer) count(_ net.Conn, state http.ConnState) {
	switch state {
	case http.StateNew:
		w.running.Add(1)
	case http.StateClosed, http.StateHijacked:
		w.running.Done()
	}
}

func (w *webServer) close() error {
	if w == nil {
		return nil
	}
	if w.server == nil {
		return w.listener.Close()
	}
	err := w.server.Close()
	w.running.Wait()
	return err
}
