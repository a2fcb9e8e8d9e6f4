package main

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
)

// startedFolder is where "mcxspec init" wrote.
type startedFolder string

func initFolder(t *testing.T, flags ...string) startedFolder {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "acme")
	mcxspec(t, append([]string{"init", dir, "--algorithm", "es256"}, flags...)...).wantExit(t, 0)
	return startedFolder(dir)
}

func (f startedFolder) path(name string) string { return filepath.Join(string(f), name) }
func (f startedFolder) read(name string) string { return string(must(os.ReadFile(f.path(name)))) }

func (f startedFolder) write(t *testing.T, name, content string) {
	t.Helper()
	NewWithT(t).Expect(os.WriteFile(f.path(name), []byte(content), 0o600)).To(Succeed())
}

func TestInitWritesAValidStartThatNeverWrites(t *testing.T) {
	g := parallel(t)
	f := startedFolder(t.TempDir())
	g.Expect(mcxspec(t, "init", string(f)).wantExit(t, 0).stdout).To(ContainSubstring("mcxspec doctor --target "))
	mcxspec(t, "validate", f.path("target.yaml"), f.path("samples/mcptt-service-config-1.xml"), f.path("samples/mcptt-user-profile-2.xml")).wantExit(t, 0)
	g.Expect(f.read("target.yaml")).NotTo(MatchRegexp(`(?m)^ *write:`))

	key := must(accesstoken.ParseKey([]byte(f.read("signing-key.pem"))))
	g.Expect(key.Algorithm()).To(Equal(accesstoken.RS256))
	g.Expect(f.read("jwks.json")).To(Equal(string(key.JWKS())))
	if runtime.GOOS != "windows" {
		g.Expect(must(os.Stat(f.path("signing-key.pem"))).Mode().Perm()).To(BeEquivalentTo(0o600))
	}
	for _, name := range []string{"sip:admin@example.com", "sip:user2@example.com", "sip:mcptt-server@example.com", "global/org1/service-config.xml"} {
		g.Expect(f.read("provisioning.md")).To(ContainSubstring(name))
	}
}

func TestInitShowsOnlyValidOptions(t *testing.T) {
	g := parallel(t)
	f := initFolder(t, "--usage", "resource-lists", "--usage", "mcptt-ue-config")
	certificate, key := selfSigned(soon)
	f.write(t, "ca.pem", certificate)
	f.write(t, "client.pem", certificate)
	f.write(t, "client-key.pem", key)
	optional := regexp.MustCompile(`(?m)^( *)#([a-z-])`)
	g.Expect(len(optional.FindAllString(f.read("target.yaml"), -1))).To(BeNumerically(">", 40))
	f.write(t, "target.yaml", optional.ReplaceAllString(f.read("target.yaml"), "$1$2"))
	environment{"SIP_PASSWORD=secret"}.mcxspec(t, "validate", f.path("target.yaml")).wantExit(t, 0)
}

func TestInitAgainRefreshesOnlyWhatIsUnedited(t *testing.T) {
	g := parallel(t)
	f := initFolder(t)
	key := f.read("signing-key.pem")
	edited := strings.NewReplacer("sip:user{n}@example.com", "sip:crew{n}@acme.example", "mcptt-service-config:", "mcvideo-service-config:").Replace(f.read("target.yaml"))
	sample := strings.Replace(f.read("samples/mcptt-user-profile-2.xml"), "user2", "mine", 1)
	f.write(t, "target.yaml", edited)
	f.write(t, "samples/mcptt-user-profile-2.xml", sample)

	g.Expect(mcxspec(t, "init", string(f)).wantExit(t, 0).stdout).To(MatchRegexp(`kept .*profile-2.xml +it holds your edits`))
	g.Expect([]string{f.read("target.yaml"), f.read("signing-key.pem"), f.read("samples/mcptt-user-profile-2.xml")}).To(Equal([]string{edited, key, sample}))
	g.Expect(f.read("provisioning.md")).To(And(ContainSubstring("sip:crew2@acme.example"), Not(ContainSubstring("sip:user1"))))
	g.Expect(f.read("samples/mcptt-user-profile-1.xml")).To(ContainSubstring("sip:crew1@acme.example"))
	g.Expect(f.path("samples/mcptt-service-config-1.xml")).NotTo(BeAnExistingFile())

	g.Expect(mcxspec(t, "init", string(f), "--write").wantExit(t, exitBadInput).stderr).To(ContainSubstring("is never overwritten"))
	g.Expect(os.Remove(f.path("target.yaml"))).To(Succeed())
	mcxspec(t, "init", string(f)).wantExit(t, 0)
	g.Expect(f.read("signing-key.pem")).To(Equal(key))
}

func TestInitWithABadFlagWritesNothing(t *testing.T) {
	g := parallel(t)
	for flag, cause := range map[string]string{
		"--xcap-root=cms.example.com": "xcap_root takes a URI", "--sip=udp:host:0x": "0x",
		"--usage=resource-list": `"resource-lists"`, "--algorithm=hs256": "RS256 or ES256",
	} {
		dir := filepath.Join(t.TempDir(), "acme")
		g.Expect(mcxspec(t, "init", dir, flag).wantExit(t, exitBadInput).stderr).To(ContainSubstring(cause))
		g.Expect(dir).NotTo(BeADirectory())
	}
}

// This is the path that the README gives a new user.
func TestFromInitToVerdictsOnKamailio(t *testing.T) {
	g := parallel(t)
	kamailio := testpeers.KamailioServer(t, testpeers.ServerOptions{})
	f := initFolder(t, "--xcap-root", kamailio.XCAPRoot, "--sip", "udp:"+kamailio.SIP, "--usage", "resource-lists", "--write")
	target := f.path("target.yaml")
	f.write(t, "target.yaml", f.read("target.yaml")+patientTimeouts)

	g.Expect(mcxspec(t, "doctor", "--write", "--target", target).wantExit(t, 0).stdout).To(And(
		ContainSubstring("NOTIFY: it finds its way back"), MatchRegexp("FAULT +cms SUBSCRIBE authorisation"), MatchRegexp("FAULT +cms HTTP authorisation"),
		MatchRegexp("ok +cms resource-lists write"), Not(ContainSubstring("to false"))))

	r := playScenarios(t, "--target", target, "--filter", "!sip && !last", "cms/xcap/*")
	r.wantExit(t, exitFailure)
	g.Expect(r.Results).To(ContainElements(HaveField("Verdict", reports.Pass), HaveField("Verdict", reports.Fail)))
	g.Expect(r.Results).NotTo(ContainElement(HaveField("Verdict", reports.Error)))
}
