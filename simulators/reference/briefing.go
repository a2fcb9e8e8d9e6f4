package reference

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/accesstoken/oidc"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
)

// CA returns the certificate in PEM that a client must trust, or nil without TLS.
func (s *Servers) CA() []byte { return s.caPEM }

// Listening returns every address that is bound for others.
func (s *Servers) Listening() []netip.AddrPort {
	all := []netip.AddrPort{
		wire.TCPAddr(s.cms.web.listener.Addr()), s.cms.sip.LocalAddr(), s.mcptt.LocalAddr(), wire.TCPAddr(s.gms.web.listener.Addr()), s.gms.sip.LocalAddr(),
	}
	if s.core != nil {
		all = append(all, s.core.LocalAddr())
	}
	return all
}

// Briefing returns what else than the Summary a client must be told, in the same form.
// caFile is where CA is saved, and tokenCommand lacks only the MCPTT ID. Either may be empty.
func (s *Servers) Briefing(caFile, tokenCommand string) string {
	var out strings.Builder
	row := func(label string, lines ...string) {
		fmt.Fprintf(&out, "%-10s %s\n", label, strings.Join(lines, "\n           "))
	}
	roster := s.setup.folder.Roster
	if s.core != nil {
		row("Core", fmt.Sprintf("%s, UDP and TCP: send all SIP here; REGISTER needs no password", s.core.LocalAddr()))
	} else {
		row("Core", "none, so the servers want P-Asserted-Identity and -Service; --core ADDR adds one")
	}
	row("PSIs", cms.ProxyPSI+" (CMS)", gmsProxyPSI(s.setup.GMSDomain)+" (GMS)", mcptt.PSI+" (MCPTT server)")
	row("Users", s.users())
	var documents []string
	for _, doc := range s.cms.policy.Samples(1) {
		if !strings.Contains(doc.AUID, ".mcvideo.") && !strings.Contains(doc.AUID, ".mcdata.") {
			documents = append(documents, doc.String())
		}
	}
	row("Documents", append(documents, gms.ByGroupID(gms.GroupsAUID, s.sampleGroup()).String()+" (GMS)")...)
	if count := len(s.setup.folder.Documents); count > 0 {
		row("", fmt.Sprintf("and %d from %s", count, s.setup.lab.Data))
	}
	if caFile != "" {
		row("CA file", caFile)
	}
	password := "the password " + idms.Password
	if roster != nil {
		password = "the password in users.yaml, or else " + idms.Password
	}
	row("Login", s.issuer()+"/authorize and "+s.issuer()+"/token", "any client ID and redirect URI; code flow with PKCE (S256) and acr_values="+oidc.PasswordACR,
		"the MCPTT ID as the user name, and "+password)
	row("Scopes", strings.Join([]string{accesstoken.ScopeOpenID, accesstoken.ScopePTTService, accesstoken.ScopePTTConfig, accesstoken.ScopePTTGroup}, " "))
	switch s.setup.lab.HTTPAuth {
	case digestAuth:
		row("HTTP auth", "Digest in the realm "+realm+", as "+strings.TrimPrefix(roster.User(1).ID, "sip:")+" with the password of the login; or a bearer token")
	case noAuth:
		row("HTTP auth", "off")
	default:
		row("HTTP auth", "Authorization: Bearer TOKEN")
	}
	if tokenCommand != "" {
		row("Token", tokenCommand+" "+roster.User(1).ID)
	}
	return out.String()
}
