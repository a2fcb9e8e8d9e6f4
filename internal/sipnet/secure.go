package sipnet

import (
	"bytes"
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"io"
	"net"
	"time"

	"github.com/mcxspec/mcxspec/internal/wire"
)

// handshakeRecord is the first byte of every TLS connection, and of no SIP message.
const handshakeRecord = 0x16

// SelfSigned makes a certificate for a host that has none.
func SelfSigned(host string) (tls.Certificate, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return tls.Certificate{}, err
	}
	template := &x509.Certificate{Subject: pkix.Name{CommonName: "mcxspec"}, NotBefore: time.Now().AddDate(0, 0, -1), NotAfter: time.Now().AddDate(0, 1, 0)}
	if ip := net.ParseIP(host); ip != nil {
		template.IPAddresses = []net.IP{ip}
	} else {
		template.DNSNames = []string{host}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}, err
}

// serverTLS presents the client certificate if there is one. It is nil for an endpoint that speaks no TLS.
func serverTLS(client *tls.Config, hostPort string) (*tls.Config, error) {
	if client == nil {
		return nil, nil
	}
	config := &tls.Config{Certificates: client.Certificates, MinVersion: tls.VersionTLS12}
	if len(config.Certificates) > 0 {
		return config, nil
	}
	host, _, _ := net.SplitHostPort(hostPort)
	certificate, err := SelfSigned(host)
	config.Certificates = []tls.Certificate{certificate}
	return config, err
}

// replayed is a connection whose first byte has been looked at.
type replayed struct {
	net.Conn
	reader io.Reader
}

func (r replayed) Read(b []byte) (int, error) { return r.reader.Read(b) }

// admitEither tells TLS from TCP, so that one port serves both.
func (e *Endpoint) admitEither(socket net.Conn) {
	defer context.AfterFunc(e.ctx, func() { socket.Close() })()
	first := make([]byte, 1)
	if _, err := io.ReadFull(socket, first); err != nil {
		socket.Close()
		return
	}
	conn := replayed{socket, io.MultiReader(bytes.NewReader(first), socket)}
	if first[0] != handshakeRecord {
		e.admit(wire.TCP, conn)
		return
	}
	ctx, cancel := context.WithTimeout(e.ctx, e.config.patience)
	defer cancel()
	secure := tls.Server(conn, e.serverTLS)
	if err := secure.HandshakeContext(ctx); err != nil {
		socket.Close()
		if e.config.HandshakeFailed != nil && e.ctx.Err() == nil {
			e.config.HandshakeFailed(wire.TCPAddr(socket.RemoteAddr()), err)
		}
		return
	}
	e.admit(wire.TLS, secure)
}
