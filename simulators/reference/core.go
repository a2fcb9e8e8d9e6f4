package reference

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/keyring"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
	"github.com/mcxspec/mcxspec/simulators/sipcore"
)

func (s *Servers) startCore() (err error) {
	if s.setup.lab.Core == "" {
		return nil
	}
	s.core, err = sipcore.StartFront(sipcore.FrontConfig{
		Listen: s.setup.lab.Core, Tap: s.clientTap(), Route: s.route, User: s.publicIdentity, Refused: s.refused,
		Application: s.mcptt.Addr(wire.TCP), ApplicationPSI: mcptt.PSI,
	})
	if err == nil {
		s.inner.Store(new(s.core.Inner()))
	}
	return err
}

func (s *Servers) publicIdentity(uri string) (string, error) {
	if user, known := s.setup.folder.Roster.Find(uri); known {
		return user.SIPURI, nil
	}
	return "", s.unknownUser(uri)
}

// route goes by the PSI. The CMS is known by the user part alone, as it is to those who reach it directly.
func (s *Servers) route(req *sipmsg.Message) (sipnet.Addr, error) {
	uri, _ := sipmsg.ParseURI(req.URI) // what is no URI is no PSI
	psi, domain := cms.Canonical(req.URI), s.setup.GMSDomain
	_, toUser := s.setup.folder.Roster.Find(req.URI)
	base, auid, direct := strings.Cut(req.URI, ";auid=")
	base = strings.TrimSuffix(base, "/")
	switch {
	case psi == gmsPSI(domain) || psi == gmsProxyPSI(domain):
		return s.gms.sip.Addr(wire.TCP), nil
	case psi == mcptt.PSI || toUser && req.Method == "PUBLISH":
		return s.mcptt.Addr(wire.TCP), nil
	case cms.DoorAt(uri) != 0:
		return s.cms.sip.Addr(wire.TCP), nil
	case direct && (base == s.cms.xcapRoot || cms.Canonical(base) == keyring.CMS):
		// TS 24.484 6.3.13.2.2 a has the XCAP root itself as the Request-URI, which is no SIP URI.
		req.URI = cms.DirectPSI + ";auid=" + auid
		return s.cms.sip.Addr(wire.TCP), nil
	}
	return sipnet.Addr{}, fmt.Errorf("no server has the PSI %.100s; SUBSCRIBE goes to %s (CMS) or %s (GMS), and PUBLISH to %s or the user",
		req.URI, cms.ProxyPSI, gmsProxyPSI(domain), mcptt.PSI)
}

func (s *Servers) refused(req, res *sipmsg.Message, from sipnet.Addr, cause string) {
	if cause = cmp.Or(cause, res.Get("Warning"), likelyCause(req, res.Status)); cause != "" {
		cause = ": " + cause
	}
	s.say(fmt.Sprintf("%.20s from %s got %d %s%s", req.Method, from, res.Status, res.Reason, cause))
}

// likelyCause says what a server wanted of a client's SUBSCRIBE, which its answer does not.
func likelyCause(req *sipmsg.Message, status int) string {
	switch {
	case req.Method != "SUBSCRIBE":
		return ""
	case status == 403 && req.ToTag() == "" && !strings.Contains(strings.ToLower(strings.Join(req.Values("P-Preferred-Service"), ",")), mcs.ICSI):
		return "it needs P-Preferred-Service: " + mcs.ICSI
	case status == 403:
		return "it needs a valid token in <mcptt-access-token>, and an entry in the resource list that the token's user may read"
	case status == 400:
		return "it needs a Contact, a From tag, and a well-formed resource list and mcptt-info in a multipart/mixed body"
	case status == 489:
		return "it needs Event: xcap-diff"
	}
	return ""
}
