package reference

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// gmsServer is the running GMS. What has not started is nil.
type gmsServer struct {
	web    *webServer
	sip    *sipServer
	server *gms.GMS
}

func gmsPSI(domain string) string { return "sip:gms." + domain }

func gmsProxyPSI(domain string) string { return "sip:subscription-proxy@gms." + domain }

func (s *Servers) startGMS() (err error) {
	g, effects, domain := &s.gms, s.setup.onGMS, s.setup.GMSDomain
	if g.sip, err = listenSIP(cmp.Or(s.setup.GMSSIP, beside(s.setup.SIP)), effects.Off().Enforces(tamper.OnePort), s.serverTap()); err != nil {
		return err
	}
	g.server = gms.New(gms.Config{
		Domain: domain, PSI: gmsPSI(domain), ProxyPSI: gmsProxyPSI(domain),
		GMSs: []string{gms.PartnerPSI}, Servers: []string{cms.ListedServer}, Roster: s.setup.folder.Roster, Collections: s.setup.Lab != nil,
		Edition: usage.Edition(s.setup.Edition), Key: s.setup.key, Keyring: keyring.New(effects.Off()),
		XCAPRoot: g.web.root.String(), Endpoint: g.sip.Endpoint, Send: effects.Sender(g.sip.send),
		Off: effects.Off(), Tag: effects.Tag(), Review: effects.Review, Procedures: effects.Procedures,
	})
	for _, partner := range s.setup.Partners {
		err = errors.Join(err, s.AddPartner(partner))
	}
	wrapped := tamper.Server{Store: g.server.Store(), Key: s.setup.key}
	s.serveWeb(g.web, effects.HTTP(wrapped, g.server.Handle), func(doc xcap.Selector) string { return cmp.Or(g.server.Store().Home(doc).XUI, cms.Admin) })
	g.sip.offer = g.server.Offer
	g.sip.serve(effects.SIP(wrapped, g.server.HandleSIP))
	return err
}

func (g *gmsServer) close() error {
	if g.server != nil {
		g.server.Close()
	}
	return errors.Join(g.web.close(), g.sip.close())
}

// AsPartner returns what another GMS must know of this one. It trusts no CA of ours, so this one needs Options.PlainHTTP.
func (s *Servers) AsPartner() string {
	return fmt.Sprintf("%s,%s,%s", s.setup.GMSDomain, s.gms.web.root, s.gms.sip.Addr(wire.UDP))
}

// AddPartner puts a GMS on the authorised list, and routes the groups of its domain to it.
// It is given as DOMAIN,XCAP-ROOT,SIP-ADDRESS and, unless that is sip:gms.DOMAIN, its identity after another comma.
func (s *Servers) AddPartner(partner string) error {
	domain, route, err := parseRoute(partner)
	if err != nil {
		return fmt.Errorf("the partner %q: %w", partner, err)
	}
	s.gms.server.AddPartner(domain, route)
	return nil
}

func parseRoute(partner string) (domain string, route gms.Route, err error) {
	fields := strings.Split(partner, ",")
	if len(fields) != 3 && len(fields) != 4 {
		return domain, route, errors.New("write DOMAIN,XCAP-ROOT,SIP-ADDRESS or DOMAIN,XCAP-ROOT,SIP-ADDRESS,PSI")
	}
	domain, route.XCAPRoot = strings.ToLower(fields[0]), strings.TrimSuffix(fields[1], "/")
	route.PSI = append(fields, gmsPSI(domain))[3]
	if !domainName.MatchString(domain) {
		return domain, route, fmt.Errorf("%q is no domain name", fields[0])
	}
	if !isHTTP(route.XCAPRoot) {
		return domain, route, fmt.Errorf("%q is no http or https URL", fields[1])
	}
	if uri, err := sipmsg.ParseURI(route.PSI); err != nil || uri.Scheme != "sip" {
		return domain, route, fmt.Errorf("%q is no SIP URI", route.PSI)
	}
	route.SIP, err = sipnet.ParseAddr(fields[2])
	return domain, route, err
}

func isHTTP(text string) bool {
	root, err := url.Parse(text)
	return err == nil && root.Host != "" && (root.Scheme == "http" || root.Scheme == "https")
}
