package reference

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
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
	line("reference: {faults: [%s], variations: [%s]}", strings.Join(s.faults, ", "), strings.Join(s.variations, ", "))
	line("edition: %q", s.edition)
	line("parallel: 400")
	// selftest runs dozens of these servers at once, on a machine that may be busy.
	line("timeouts: {connect: 15s, http: 30s}")
	line("cms:")
	line("  xcap_root: %s", scalar(s.xcapRoot))
	line("  sip: %s", scalar(s.sip.Addr(wire.UDP).String()))
	line("  sip_transports: [udp, tcp]")
	line("  psi: %q", cms.OrganisationPSI)
	line("  proxy_psi: %s", cms.ProxyPSI)
	line("  direct_psi: %s", cms.DirectPSI)
	line("  xcap_root_psi: %s", cms.XCAPRootPSI)
	line("  usages:")
	for _, u := range cms.Usages() {
		line("    %s:\n      path: %q", u.Name, u.Path)
		line("      read: [%s]", strings.Join(u.Readers, ", "))
		if s.backOffice == nil {
			line("      write: [admin]")
		}
		line("      provisioned: true")
	}
	line("mcptt:")
	line("  sip: %s", scalar(s.mcptt.Addr(wire.UDP).String()))
	line("  psi: %s", mcptt.PSI)
	line("  publish_to: user")
	out.WriteString(s.keyring.Target())
	if s.web.caPEM != nil {
		line("tls:\n  ca: |")
		block(s.web.caPEM)
	}
	admin, population := cms.Admin, cms.Population
	users := []string{fmt.Sprintf("id: %q, ue: %q, count: %d", cms.UserPattern, cms.UEPattern, population)}
	if b := s.backOffice; b != nil {
		line("hooks:\n  change:")
		line("    command: [%q, serve, change, %q, \"{path}\", \"{marker}\"]", b.program, b.url)
		line("    undo: [%q, serve, change, %q, \"{path}\"]", b.program, b.url)
		admin, population, users = fmt.Sprintf("%s, token: {static: %s}", admin, b.tokens[admin]), readOnlyPool, nil
		for n := 1; n <= population; n++ {
			id := cms.Nth(cms.UserPattern, n)
			users = append(users, fmt.Sprintf("id: %q, ue: %s, token: {static: %s}", id, cms.Nth(cms.UEPattern, n), b.tokens[id]))
		}
	} else {
		line("tokens:\n  key: |")
		block(s.key.PEM())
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
	line("    - {id: %q, domain: %s, count: %d}", cms.OrganisationPattern, cms.Domain, population)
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
	summary := "XCAP root  " + s.web.root
	if s.xcapRoot != s.web.root {
		summary += ", advertised as " + s.xcapRoot
	}
	summary += fmt.Sprintf("\nSIP        %s, UDP and TCP\nMCPTT      %s, UDP and TCP\nEdition    %s\n", s.sip.LocalAddr(), s.mcptt.LocalAddr(), s.edition)
	if s.backOffice != nil {
		summary += "Read-only  documents change through " + s.backOffice.url + "\n"
	}
	if len(s.faults) > 0 {
		summary += "Faults     " + strings.Join(s.faults, ", ") + "\n"
	}
	if len(s.variations) > 0 {
		summary += "Variations " + strings.Join(s.variations, ", ") + "\n"
	}
	return summary
}
