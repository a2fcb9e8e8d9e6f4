package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

// Wireshark 4.0 does not know the crypto session map of the layout uids (RFC 6043), and loses its way after that header.
func TestWiresharkDissectsTheCSK(t *testing.T) {
	g, tshark := parallel(t), testenv.Tool(t, "tshark")
	target := referenceTarget(t, reference.Options{})
	r := playScenarios(t, "--target", writeFile(t, "target.yaml", target), "cms/protection/subscribe")
	r.wantExit(t, 0)
	out := must(exec.Command(tshark, "-n", "-r", filepath.Join(r.dir, "trace.pcapng"), "-Y", "mikey || _ws.malformed", "-T", "fields",
		"-e", "sip.Method", "-e", "mikey.type", "-e", "mikey.sakke.len", "-e", "mikey.sign.len", "-e", "_ws.malformed").Output())
	// Type 26 is SAKKE. The signature is the last payload, so all before it was read.
	g.Expect(strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")).To(HaveEach("SUBSCRIBE\t26\t273\t129\t"))
}
