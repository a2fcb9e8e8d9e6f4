package main

import (
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/mikey"
	"github.com/mcxspec/mcxspec/simulators/kms"
)

func TestInitExportsKeysThatOpenOurCSKs(t *testing.T) {
	g, now := parallel(t), time.Now()
	f := initFolder(t, "--mcptt-sip", "udp:127.0.0.1:5060")
	secrets := f.read("kms-secrets.yaml")
	g.Expect(f.read("provisioning.md")).To(And(ContainSubstring("(kms/cms-keyprov.xml)"), ContainSubstring("(kms/mcptt-init.xml)")))
	for _, name := range []string{"kms-secrets.yaml", "kms/cms-keyprov.xml"} {
		if runtime.GOOS != "windows" {
			g.Expect(must(os.Stat(f.path(name))).Mode().Perm()).To(BeEquivalentTo(0o600))
		}
	}

	const server = "sip:keys.acme.example"
	f.write(t, "target.yaml", strings.NewReplacer("#protection:", "protection:", "#kms_secrets_file:", "kms_secrets_file:",
		"#servers: {", "servers: {cms: "+server+"} #").Replace(f.read("target.yaml")))
	mcxspec(t, "init", string(f)).wantExit(t, 0)
	g.Expect(f.read("kms-secrets.yaml")).To(Equal(secrets))
	g.Expect(f.path("kms/mcptt-keyprov.xml")).NotTo(BeAnExistingFile())

	loaded := must(kms.LoadProvisioned(f.path("kms/cms-init.xml"), f.path("kms/cms-keyprov.xml")))
	csk, sender := mikey.NewCSK(), must(must(kms.Parse([]byte(secrets))).KeySet("sip:user1@example.com", now))
	message := must(mikey.Parse(must(mikey.Seal(csk, sender, server, mikey.LayoutUIDs, now))))
	g.Expect(message.Open(must(loaded.KeySet(server, now)))).To(Equal(csk))

	// New secrets would silently orphan the keys that the servers have loaded.
	g.Expect(os.Remove(f.path("kms-secrets.yaml"))).To(Succeed())
	g.Expect(mcxspec(t, "init", string(f)).wantExit(t, exitBadInput).stderr).To(ContainSubstring("kms-secrets.yaml"))
}
