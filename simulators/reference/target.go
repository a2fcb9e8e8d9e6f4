package reference

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/gms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/mcptt"
)

// unlistedServer is an identity that is not on the authorised server list.
const unlistedServer = "sip:stranger@example.net"

// Target returns a target file for the servers. It holds access tokens, or the private key that signs them.
func (s *Servers) Target() []byte {
	var out bytes.Buffer
	line := func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) }
	block := func(text []byte) {
		for row := range bytes.Lines(text) {
			out.WriteString("    " + string(row))
		}
	}
	line("format: 1")
	line("product: {vendor: mcxspec, name: reference servers}")
	line("reference: {faults: [%s], variations: [%s]}", strings.Join(s.setup.Faults, ", "), strings.Join(s.setup.Variations, ", "))
	line("edition: %q", s.setup.Edition)
	line("parallel: 400")
	// selftest runs dozens of these servers at once, on a machine that may be busy.
	line("timeouts: {connect: 15s, http: 30s}")
	line("cms:")
	line("  xcap_root: %s", scalar(s.cms.xcapRoot))
	line("  sip: %s", scalar(s.cms.sip.Addr(wire.UDP).String()))
	line("  sip_transports: [udp, tcp]")
	line("  psi: %q", cms.OrganisationPSI)
	line("  proxy_psi: %s", cms.ProxyPSI)
	line("  direct_psi: %s", cms.DirectPSI)
	line("  xcap_root_psi: %s", cms.XCAPRootPSI)
	line("  usages:")
	for _, u := range usage.Of("cms") {
		line("    %s:\n      path: %q", u.Name, u.Path)
		line("      read: [%s]", strings.Join(u.Readers, ", "))
		if s.cms.backOffice == nil && s.setup.Lab != nil && u.AUID == cms.ListsAUID {
			line("      write: [admin, owner]")
		} else if s.cms.backOffice == nil {
			line("      write: [admin]")
		}
		line("      provisioned: true")
	}
	line("gms:")
	line("  xcap_root: %s", scalar(s.gms.web.root.String()))
	line("  sip: %s", scalar(s.gms.sip.Addr(wire.UDP).String()))
	line("  psi: %s", gmsPSI(s.setup.GMSDomain))
	line("  proxy_psi: %s", gmsProxyPSI(s.setup.GMSDomain))
	line("  group_id: \"sip:{unique}@%s\"", s.setup.GMSDomain)
	line("  usages:\n    %s: {path: %q, read: [owner, server], write: [owner]}", gms.Usage().Name, gms.Usage().Path)
	line("partner: {id: %q, group_id: %q}", gms.PartnerPSI, gms.PartnerGroups)
	line("mcptt:")
	line("  sip: %s", scalar(s.mcptt.Addr(wire.UDP).String()))
	line("  psi: %s", mcptt.PSI)
	line("  publish_to: user")
	out.WriteString(s.keyring.Target())
	if s.caPEM != nil {
		line("tls:\n  ca: |")
		block(s.caPEM)
	}
	roster := s.setup.folder.Roster
	admin, population := cms.Admin, roster.Size()
	users := []string{fmt.Sprintf("id: %q, ue: %q, count: %d", cms.UserPattern, cms.UEPattern, population)}
	if roster != nil {
		users = nil
		for _, user := range roster {
			users = append(users, fmt.Sprintf("id: %q, ue: %q, sip_uri: %q", user.ID, user.UE, user.SIPURI))
		}
	}
	if b := s.cms.backOffice; b != nil {
		line("hooks:\n  change:")
		line("    command: [%q, serve, change, %q, \"{path}\", \"{marker}\"]", b.program, b.url)
		line("    undo: [%q, serve, change, %q, \"{path}\"]", b.program, b.url)
		admin, population, users = fmt.Sprintf("%s, token: {static: %s}", admin, b.tokens[admin]), min(readOnlyPool, population), nil
		for n := 1; n <= population; n++ {
			user := roster.User(n)
			users = append(users, fmt.Sprintf("id: %q, ue: %s, token: {static: %s}", user.ID, scalar(user.UE), b.tokens[user.ID]))
		}
	} else {
		line("tokens:\n  key: |")
		block(s.setup.key.PEM())
	}
	line("identities:")
	line("  admin: {id: %s}", admin)
	line("  server: {id: %s}", cms.ListedServer)
	line("  unlisted_server: {id: %s}", unlistedServer)
	line("  users:")
	for _, user := range users {
		line("    - {%s}", user)
	}
	line("  organisations:")
	line("    - {id: %q, domain: %s, count: %d}", cms.OrganisationPattern, roster.Domain(), population)
	return out.Bytes()
}

// scalar quotes a URI only if YAML might misread it.
func scalar(uri string) string {
	if strings.ContainsAny(uri, " #[]") || strings.HasSuffix(uri, ":") {
		return strconv.Quote(uri)
	}
	return uri
}

// Summary returns the addresses, the edition and any faults and variations, each on a line that ends in a newline.
func (s *Servers) Summary() string {
	summary := "XCAP root  " + s.cms.web.root.String()
	if s.cms.xcapRoot != s.cms.web.root.String() {
		summary += ", advertised as " + s.cms.xcapRoot
	}
	summary += fmt.Sprintf("\nSIP        %s, UDP and TCP\nMCPTT      %s, UDP and TCP\n", s.cms.sip.LocalAddr(), s.mcptt.LocalAddr())
	summary += fmt.Sprintf("GMS XCAP   %s\nGMS SIP    %s, UDP and TCP\nEdition    %s\n", s.gms.web.root, s.gms.sip.LocalAddr(), s.setup.Edition)
	if s.cms.backOffice != nil {
		summary += "Read-only  documents change through " + s.cms.backOffice.url + "\n"
	}
	if len(s.setup.Faults) > 0 {
		summary += "Faults     " + strings.Join(s.setup.Faults, ", ") + "\n"
	}
	if len(s.setup.Variations) > 0 {
		summary += "Variations " + strings.Join(s.setup.Variations, ", ") + "\n"
	}
	return summary
}
