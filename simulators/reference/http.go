package reference

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// webServer carries XCAP and the identity server over HTTP/1.1.
type webServer struct {
	listener net.Listener
	// root is where this machine reaches the XCAP root.
	root string
	// caPEM is nil without TLS.
	caPEM   []byte
	effects tamper.Effects
	server  *http.Server
	running sync.WaitGroup
}

func listenHTTP(options Options) (*webServer, error) {
	effects, _, err := options.resolve()
	if err != nil {
		return nil, err
	}
	address := cmp.Or(options.HTTP, freeLoopbackPort)
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("listen for HTTP on %s: %w", address, err)
	}
	reached := *listener.Addr().(*net.TCPAddr)
	if reached.IP.IsUnspecified() {
		reached.IP = net.IPv4(127, 0, 0, 1)
	}
	root := url.URL{Scheme: "http", Host: reached.String(), Path: xcap.RootPath}
	w := &webServer{listener: listener, effects: effects}
	if !options.PlainHTTP {
		hosts := []string{"localhost", reached.IP.String()}
		if advertised, err := url.Parse(options.AdvertiseXCAPRoot); err == nil && advertised.Host != "" {
			hosts = append(hosts, advertised.Hostname())
		}
		var certificate tls.Certificate
		if certificate, w.caPEM, err = newCertificate(hosts); err != nil {
			return nil, errors.Join(fmt.Errorf("make a certificate: %w", err), listener.Close())
		}
		w.listener = tls.NewListener(listener, effects.TLS(&tls.Config{Certificates: []tls.Certificate{certificate}}))
		root.Scheme = "https"
	}
	w.root = root.String()
	return w, nil
}

func (w *webServer) serve(key *accesstoken.Key, handler http.Handler) {
	documents, identity := w.effects.Paths(handler), idms.NewProvider(key)
	w.server = &http.Server{
		Handler: http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
			// A ServeMux would clean the paths of XCAP requests.
			if strings.HasPrefix(r.URL.Path, idms.Path+"/") {
				identity.ServeHTTP(out, r)
			} else {
				documents.ServeHTTP(out, r)
			}
		}),
		ReadTimeout:  time.Minute,
		WriteTimeout: time.Minute,
		IdleTimeout:  time.Hour,
		// A client that hangs up in the handshake is no news.
		ErrorLog:  log.New(io.Discard, "", 0),
		ConnState: w.count,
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
	err := w.server.Close()
	w.running.Wait()
	return err
}
