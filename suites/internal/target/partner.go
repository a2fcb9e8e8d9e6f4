package target

import (
	"cmp"
	"crypto/tls"
	"errors"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
)

// PartnerKeys describe the simulated partner GMS.
type PartnerKeys struct {
	ID              string `key:"id,required" doc:"Its public service identity, which is on the server's list of authorised GMSs."`
	GroupID         string `key:"group_id" doc:"The ID of a group that the server routes to it; {unique}, {xcap_port} and {sip_port} are filled in. Without it, the partner only sends."`
	XCAPListen      string `key:"xcap_listen" doc:"The local host:port at which it takes HTTP. The default is a free port on the address that leads to the server."`
	SIPListen       string `key:"sip_listen" doc:"The local host:port at which it takes SIP, on UDP and TCP. The default is a free port on that address too."`
	XCAPRoot        string `key:"xcap_root" doc:"The XCAP root URI that the server knows it by. The default is /xcap at xcap_listen."`
	SIP             string `key:"sip" doc:"The host:port that the server knows its SIP side by, for Via and Contact. The default is sip_listen."`
	Certificate     string `key:"certificate" doc:"A server certificate in PEM, with which it takes HTTPS in place of HTTP."`
	CertificateFile string `key:"certificate_file" doc:"A file of the same."`
	Key             string `key:"key" doc:"Its private key in PEM. The default is the one that stands with the certificate."`
	KeyFile         string `key:"key_file" doc:"A file of the same."`

	certificate *tls.Certificate
}

// Receives reports whether the server routes requests to the partner. A target without a partner has nil keys.
func (p *PartnerKeys) Receives() bool { return p != nil && p.GroupID != "" }

// ServerCertificate is nil for a partner that takes plain HTTP.
func (p *PartnerKeys) ServerCertificate() *tls.Certificate { return p.certificate }

// Group returns the ID of one of the partner's groups.
func (p *PartnerKeys) Group(unique string, xcapPort, sipPort uint16) string {
	return strings.NewReplacer("{unique}", unique, "{xcap_port}", strconv.Itoa(int(xcapPort)), "{sip_port}", strconv.Itoa(int(sipPort))).Replace(p.GroupID)
}

// Root returns the XCAP root of a partner that listens at an address.
func (p *PartnerKeys) Root(listening netip.AddrPort) string {
	root := url.URL{Scheme: "http", Host: listening.String(), Path: "/xcap"}
	if p.certificate != nil {
		root.Scheme = "https"
	}
	return cmp.Or(strings.TrimRight(p.XCAPRoot, "/"), root.String())
}

// ListsAtPSI reports whether a SUBSCRIBE to the server's public service identity names its documents in a resource list
// (TS 24.481 6.3.13.3.2.3). If not, the Request-URI names their AUID (TS 24.484 6.3.13.2.3).
func (s *Server) ListsAtPSI() bool { return s.Kind == "gms" }

// loadPartner needs the pool.
func (t *Target) loadPartner() error {
	if t.Partner == nil {
		return nil
	}
	t.Pool.partner = Identity{Pos: t.Where("partner", "id"), ID: t.Partner.ID}
	return errors.Join(t.checkPartnerID(), t.checkPartnerGroup(), t.checkPartnerAddresses(), t.loadPartnerCertificate())
}

func (t *Target) checkPartnerID() error {
	p := &t.Pool
	if _, err := sipmsg.ParseURI(p.partner.ID); err != nil {
		return p.partner.Pos.Errorf("%q is not a URI such as sip:gms.partner.example.net", p.partner.ID)
	}
	others := slices.Concat([]Identity{p.fixed.UnlistedServer, p.fixed.Server, p.fixed.Admin}, p.Users)
	if slices.ContainsFunc(others, func(other Identity) bool { return other.ID == p.partner.ID }) {
		return p.partner.Pos.Errorf(twoActors, p.partner.ID)
	}
	return nil
}

func (t *Target) checkPartnerGroup() error {
	p, pos := t.Partner, t.Where("partner", "group_id")
	if !p.Receives() {
		if *p != (PartnerKeys{ID: p.ID}) {
			return t.Where("partner").Errorf("without group_id the partner does not listen, so its other keys would have no effect")
		}
		return nil
	}
	if err := checkTemplate(pos, p.GroupID, "unique", "xcap_port", "sip_port"); err != nil {
		return err
	}
	if _, err := sipmsg.ParseURI(p.Group("x", 1, 1)); err != nil || !strings.Contains(p.GroupID, "{unique}") {
		return pos.Errorf("group_id takes a URI with {unique}, such as sip:{unique}@partner.example.net, not %q", p.GroupID)
	}
	return nil
}

func (t *Target) checkPartnerAddresses() error {
	p := t.Partner
	for _, side := range []struct{ key, listen, placeholder string }{{"xcap_listen", p.XCAPListen, "{xcap_port}"}, {"sip_listen", p.SIPListen, "{sip_port}"}} {
		_, digits, err := net.SplitHostPort(cmp.Or(side.listen, ":0"))
		port, bad := strconv.ParseUint(digits, 10, 16)
		switch pos := t.Where("partner", side.key); {
		case err != nil || bad != nil:
			return pos.Errorf("%s takes host:port or :port, not %q", side.key, side.listen)
		case port == 0 && p.Receives() && !strings.Contains(p.GroupID, side.placeholder):
			return pos.Errorf("the server could not find a port that changes with each run: give %s a port", side.key)
		}
	}
	if _, err := sipnet.ParseAddr("udp:" + p.SIP); p.SIP != "" && err != nil {
		return t.Where("partner", "sip").Errorf("sip takes host:port, not %q", p.SIP)
	}
	if root, err := url.Parse(p.XCAPRoot); p.XCAPRoot != "" && (err != nil || root.Scheme != "http" && root.Scheme != "https" || root.Hostname() == "") {
		return t.Where("partner", "xcap_root").Errorf("xcap_root takes a URI such as https://gms.partner.example.net/xcap, not %q", p.XCAPRoot)
	}
	return nil
}

func (t *Target) loadPartnerCertificate() (err error) {
	p := t.Partner
	p.certificate, err = t.loadKeyPair("partner", "partner's", TLSKeys{Certificate: p.Certificate, CertificateFile: p.CertificateFile, Key: p.Key, KeyFile: p.KeyFile})
	return err
}
