package main

import (
	"fmt"
	"net"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/simulators/kms"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestDoctorNamesTheWrongProtectionLine(t *testing.T) {
	t.Parallel()
	right := referenceTarget(t, reference.Options{})
	issuer := kms.Generate("kms.example.com")
	expired := fmt.Sprintf("  kms_init_file: %q\n  kms_keyprov_files: [%q]\n",
		writeFile(t, "init.xml", string(issuer.InitResponse("sip:user1@example.com", time.Now()))),
		writeFile(t, "keyprov.xml", string(must(issuer.KeyProvResponse("sip:user1@example.com", time.Now().AddDate(-1, 0, 0))))))
	for _, c := range []struct{ name, from, to, said, line string }{
		{"derivation", `(?m)^protection:\n`, "protection:\n  xml_keys: direct\n", "another form is accepted.*set protection.xml_keys to derived$", "xml_keys:"},
		{"server's URI", `servers: \{cms: "sip:`, `servers: {cms: "sip:not-`, "no other form.*check protection.servers.cms", "servers:"},
		{"expired keys", `  kms_secrets: \|\n(    .*\n)+`, expired, "key material.*is over", "kms_keyprov_files:"},
	} {
		t.Run(c.name, func(t *testing.T) {
			wrong := regexp.MustCompile(c.from).ReplaceAllLiteralString(right, c.to)
			parallel(t).Expect(wantDiagnosis(t, wrong, c.said)).To(ContainSubstring(c.line))
		})
	}
}

func TestDoctorOnAnMCPTTServerThatIsNotThere(t *testing.T) {
	g := parallel(t)
	mute := must(net.ListenPacket("udp", "127.0.0.1:0"))
	defer mute.Close()
	for address, said := range map[string]string{
		"tcp:" + testpeers.FreeAddress(t):  "mcptt SIP.*not running",
		"udp:" + mute.LocalAddr().String(): "OPTIONS .* got no answer.*check mcptt.sip",
	} {
		transport, _, _ := strings.Cut(address, ":")
		target := fmt.Sprintf("format: 1\nmcptt:\n  sip: %s\n  sip_transports: [%s]\n%s", address, transport, hastyTimeouts)
		g.Expect(wantDiagnosis(t, target, said)).To(ContainSubstring(address))
	}
}
