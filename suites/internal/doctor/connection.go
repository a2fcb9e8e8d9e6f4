package doctor

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const capabilitiesPath = "xcap-caps/global/index"

// reachXCAP reports whether the server answers HTTP.
func (d *doctor) reachXCAP(ctx context.Context) bool {
	const subject = "XCAP"
	root, key := d.server.Root, d.key("xcap_root")
	// Under TLS 1.3 a demand for a client certificate shows only with the first request.
	response, err := d.server.Client.Do(ctx, httpwire.Request{Method: http.MethodGet, Target: root.EscapedPath() + "/" + capabilitiesPath}, nil)
	failure, _ := errors.AsType[*httpwire.Error](err)
	connected := failure == nil || failure.Kind != httpwire.Unreachable
	otherScheme := *root
	switch _, notTLS := errors.AsType[tls.RecordHeaderError](err); {
	case failure != nil && failure.Kind == httpwire.ProxyFailed:
		d.explainProxy(failure)
	case root.Scheme == "http" && connected && (err != nil || response.Status == http.StatusBadRequest) && d.speaks(ctx, "https"):
		otherScheme.Scheme, otherScheme.Host = "https", d.xcapAddress()
		d.advise(Faulty, subject, root.Host+" does not take plain HTTP", "That port speaks TLS.", d.set(key, otherScheme.String()))
		d.moveRoot(&otherScheme)
		return d.reachXCAP(ctx)
	case err == nil && root.Scheme == "https":
		d.say(Healthy, subject, "%s answers over TLS, with a certificate that is trusted", root.Host)
		return true
	case err == nil:
		d.say(Healthy, subject, "%s answers over plain HTTP", root.Host)
		return true
	case d.explainTLS(subject, err):
	// Some plain servers answer a handshake with silence or a close.
	case root.Scheme == "https" && connected && (notTLS || d.speaks(ctx, "http")):
		otherScheme.Scheme, otherScheme.Host = "http", d.xcapAddress()
		d.advise(Faulty, subject, err.Error(), "That port does not speak TLS.", d.set(key, otherScheme.String()))
	case connected:
		d.advise(Faulty, subject, err.Error(), "Something listens there, but gives no HTTP answer. "+d.slowHint()+".", d.at(key, "check the port in %s", key))
	default:
		d.advise(Faulty, subject, err.Error(), unreachableCause(err), d.at(key, "check the host and port in %s", key))
	}
	return false
}

func (d *doctor) explainProxy(failure *httpwire.Error) {
	const subject = "HTTP proxy"
	switch refusal, answered := errors.AsType[httpwire.Refusal](failure); {
	case !answered:
		d.advise(Faulty, subject, failure.Error(), "The proxy is down, speaks the other of http and https, or has a certificate that tls.ca_file does not cover.", d.at("http.proxy", "check http.proxy.url"))
	case refusal.Status == http.StatusProxyAuthRequired, refusal.Status == http.StatusUnauthorized:
		d.advise(Faulty, subject, failure.Error(), "The proxy wants a password, and got none that it takes.", d.set("http.proxy.login", "the scheme, username and password that it knows"))
	default:
		d.advise(Faulty, subject, failure.Error(), "The proxy cannot reach the server, or may not.", d.at(d.key("xcap_root"), "check %s, and the proxy's rules", d.key("xcap_root")))
	}
}

// moveRoot lets the probes go on at another root of the same host. A run would not get there, and nothing is written there.
func (d *doctor) moveRoot(root *url.URL) {
	d.block(need{what: xcapSide}, "the XCAP root is wrong")
	d.useRoot(root)
}

func (d *doctor) useRoot(root *url.URL) {
	moved := *d.server.Server
	moved.Root = root
	d.server.Client.Close()
	d.server.Server, d.server.Client = &moved, lab.NewClient(d.target, root, d.target.Timeouts.HTTP)
	clear(d.fetched)
}

// findRoot looks above a root at which nothing is found, and at the usual ones. It reports whether the probes go on at one.
func (d *doctor) findRoot(ctx context.Context) bool {
	declared, key := d.server.Root, d.key("xcap_root")
	seen := "404 for " + usageNames(d.server.Declared) + " and xcap-caps"
	own := strings.TrimSuffix(declared.Path, "/")
	for _, candidate := range []string{strings.TrimSuffix(path.Dir("/"+strings.TrimPrefix(own, "/")), "/"), own + "/xcap-root", "/xcap-root", "/xcap", ""} {
		root := *declared
		root.Path, root.RawPath = candidate, ""
		d.useRoot(&root)
		if slices.ContainsFunc(d.locateAll(ctx), func(u *target.Usage) bool { return d.witness(ctx, u) != "" }) {
			d.advise(Faulty, "documents", seen, "The path of the XCAP root is wrong: documents are served below another.", d.set(key, root.String()))
			d.moveRoot(&root)
			return true
		}
	}
	d.useRoot(declared)
	d.block(need{what: xcapSide}, "no document is found below the XCAP root")
	d.advise(Faulty, "documents", seen, "The path of the XCAP root is wrong, or nothing is provisioned.", d.at(key, "check the path in %s", key))
	return false
}

// alsoUntrusted finds the unknown authority that a wrong name or date hides, since those are verified first.
func (d *doctor) alsoUntrusted(err error) bool {
	failure, ok := errors.AsType[*tls.CertificateVerificationError](err)
	if !ok || len(failure.UnverifiedCertificates) == 0 {
		return false
	}
	leaf := failure.UnverifiedCertificates[0]
	options := x509.VerifyOptions{Roots: d.target.TLSConfig.RootCAs, Intermediates: x509.NewCertPool(), CurrentTime: leaf.NotAfter}
	if time.Now().Before(leaf.NotAfter) {
		options.CurrentTime = time.Time{}
	}
	for _, certificate := range failure.UnverifiedCertificates[1:] {
		options.Intermediates.AddCert(certificate)
	}
	_, hidden := leaf.Verify(options)
	return errors.As(hidden, new(x509.UnknownAuthorityError)) && !errors.As(err, new(x509.UnknownAuthorityError))
}

func (d *doctor) xcapAddress() string {
	root := d.server.Root
	if root.Port() != "" {
		return root.Host
	}
	return net.JoinHostPort(root.Hostname(), map[string]string{"http": "80", "https": "443"}[root.Scheme])
}

// speaks tries the other scheme on the same port, with no credentials.
func (d *doctor) speaks(ctx context.Context, scheme string) bool {
	origin := *d.server.Root
	origin.Scheme, origin.Host = scheme, d.xcapAddress()
	client := lab.NewClient(d.target, &origin, d.target.Timeouts.Connect)
	defer client.Close()
	response, err := client.Do(ctx, httpwire.Request{Method: http.MethodGet, Target: origin.EscapedPath() + "/" + capabilitiesPath}, nil)
	if scheme == "http" {
		return err == nil && response.Status != http.StatusBadRequest // which is how a TLS server turns plain HTTP down
	}
	_, certified := errors.AsType[*tls.CertificateVerificationError](err)
	return err == nil || certified || tlsAlert(err) != ""
}

// tlsAlert returns the alert that the peer sent, or "". crypto/tls has no exported type for it.
func tlsAlert(err error) string {
	if failure, ok := errors.AsType[*net.OpError](err); ok && failure.Op == "remote error" {
		return failure.Err.Error()
	}
	return ""
}

// explainTLS reports an error if it is one of TLS.
func (d *doctor) explainTLS(subject string, err error) bool {
	var cause, change string
	if wrong, ok := errors.AsType[x509.HostnameError](err); ok {
		names := slices.Clone(wrong.Certificate.DNSNames)
		for _, ip := range wrong.Certificate.IPAddresses {
			names = append(names, ip.String())
		}
		cause, change = "The certificate has no subject alternative name.", "give the server a certificate for "+wrong.Host
		if len(names) > 0 {
			cause = fmt.Sprintf("The certificate is for %s, not for %s.", strings.Join(names, ", "), wrong.Host)
			change = d.set("tls.server_name", strings.Replace(names[0], "*", d.server.Kind, 1))
		}
	} else if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		cause = fmt.Sprintf("The certificate is valid only from %s to %s.", invalid.Cert.NotBefore.Format(time.DateOnly), invalid.Cert.NotAfter.Format(time.DateOnly))
		change = "renew the server's certificate, or correct this machine's clock"
	} else if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		cause, change = "The certificate comes from an authority that is not trusted.", d.trustAuthority()
	} else if alert := tlsAlert(err); strings.Contains(alert, "certificate") || strings.Contains(alert, "handshake failure") {
		cause, change = "The server demands a client certificate, and got none that it trusts.", d.offerCertificate()
		if !strings.Contains(alert, "certificate") {
			cause = "The server demands a client certificate, or shares no cipher suite with us."
		}
	} else {
		return false
	}
	d.advise(Faulty, subject, err.Error(), cause, change)
	if d.alsoUntrusted(err) {
		d.advise(Faulty, subject, "the certificate is signed by an unknown authority", "That authority is not trusted.", d.trustAuthority())
	}
	return true
}

func (d *doctor) trustAuthority() string {
	return d.set("tls.ca_file", "a PEM file with that authority's certificate")
}

func (d *doctor) offerCertificate() string {
	return d.set("tls.certificate_file", "a certificate that the server trusts, and tls.key_file to its key")
}

func unreachableCause(err error) string {
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return "The host name does not resolve."
	}
	if failure, ok := errors.AsType[net.Error](err); ok && failure.Timeout() {
		return "The host is down, or a firewall drops the packets."
	}
	return "The server is not running, or listens on another address or port."
}
