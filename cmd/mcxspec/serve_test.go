package main

import (
	"bytes"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
)

// runningLab is "mcxspec serve --core --out" in the real program.
type runningLab struct {
	*WithT
	t       *testing.T
	cmd     *exec.Cmd
	printed *gbytes.Buffer
	typed   *os.File
	dir     string
}

func startLab(t *testing.T, args ...string) *runningLab {
	l := &runningLab{WithT: parallel(t), t: t, printed: gbytes.NewBuffer(), dir: t.TempDir()}
	l.cmd = exec.CommandContext(t.Context(), must(program()), append([]string{"serve", "--core", "127.0.0.1:0", "--out", l.dir}, args...)...)
	input, typed, err := os.Pipe()
	l.Expect(err).NotTo(HaveOccurred())
	defer input.Close()
	t.Cleanup(func() { typed.Close() })
	l.typed, l.cmd.Stdin, l.cmd.Stdout, l.cmd.Stderr = typed, input, l.printed, l.printed
	l.cmd.Env = append(os.Environ(), "TMPDIR="+t.TempDir())
	l.Expect(l.cmd.Start()).To(Succeed())
	l.await("Provoke ")
	return l
}

func (l *runningLab) await(pattern string) {
	l.t.Helper()
	l.Eventually(l.printed, time.Minute).Should(gbytes.Say(pattern))
}

// told returns what the briefing gives after a label.
func (l *runningLab) told(label string) string {
	return string(regexp.MustCompile(`(?m)^` + label + ` +([^\s,]+)`).FindSubmatch(l.printed.Contents())[1])
}

func (l *runningLab) token() string {
	return strings.TrimSuffix(mcxspec(l.t, "token", "--target", l.told("Token +mcxspec token --target"), "sip:user1@example.com").wantExit(l.t, 0).stdout, "\n")
}

// sipp plays the manual's client, less what a pattern matches.
func (l *runningLab) sipp(transport, without string) error {
	scenario := regexp.MustCompile(without).ReplaceAllString(string(must(os.ReadFile("../../docs/examples/client.xml"))), "")
	host, port, _ := net.SplitHostPort(testpeers.FreeAddress(l.t))
	cmd := exec.CommandContext(l.t.Context(), testenv.Tool(l.t, "sipp"), "-sf", writeFile(l.t, "client.xml", scenario), "-t", transport, "-p", port,
		"-i", host, "-mi", host, "-ci", host, "-bind_local", "-m", "1", "-nostdin", "-timeout", "30", "-default_behaviors", "all,-bye", "-key", "token", l.token(), l.told("Core"))
	cmd.Dir = l.t.TempDir()
	return cmd.Run()
}

func (l *runningLab) stop(code int) *reports.Report {
	l.t.Helper()
	l.Expect(l.cmd.Process.Signal(syscall.SIGTERM)).To(Succeed())
	_ = l.cmd.Wait() // the code is checked
	console{code: l.cmd.ProcessState.ExitCode(), stdout: string(l.printed.Contents())}.wantExit(l.t, code)
	return must(reports.ReadJSON(bytes.NewReader(must(os.ReadFile(filepath.Join(l.dir, "report.json"))))))
}

func requirementsWith(report *reports.Report, verdict reports.Verdict) (ids []string) {
	for _, result := range report.Results {
		for _, check := range result.Checks {
			if check.Verdict == verdict {
				ids = append(ids, check.Requirement)
			}
		}
	}
	return ids
}

func TestTheManualsClientPasses(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"u1", "t1"} {
		t.Run(transport, func(t *testing.T) {
			testenv.Tool(t, "sipp")
			l := startLab(t)
			l.Expect(l.sipp(transport, "")).To(Succeed())
			l.await("STEP ")
			report := l.stop(0)
			l.Expect(requirementsWith(report, reports.Warn)).To(BeEmpty())
			l.Expect(requirementsWith(report, reports.Pass)).To(ContainElement("24.484/6.3.13.2.2/access-token"))
		})
	}
}

func TestTheManualsClientFailsWithoutAPart(t *testing.T) {
	t.Parallel()
	for requirement, without := range map[string]string{
		"access-token": `<mcptt-access-token.*\s+`, "icsi": `P-Preferred-Service.*\s+`, "feature-tag": `;\+g.3gpp.icsi-ref=".*"`,
	} {
		t.Run(requirement, func(t *testing.T) {
			testenv.Tool(t, "sipp")
			l := startLab(t)
			_ = l.sipp("u1", without) // the server need not refuse it
			l.await("FAIL .*24.484/6.3.13.2.2/" + requirement)
			l.Expect(requirementsWith(l.stop(1), reports.Fail)).To(HaveEach("24.484/6.3.13.2.2/" + requirement))
		})
	}
}

func TestATypedProvocationIsJudgedInTheReport(t *testing.T) {
	testenv.Tool(t, "sipp")
	l := startLab(t, "--provoke-wait", "200ms", "--strict")
	must(l.typed.WriteString("end soon\n"))
	l.await(`"soon" is none of deactivated`)
	l.Expect(l.sipp("u1", "")).To(Succeed())
	must(l.typed.WriteString("shorten 30 user1\n"))
	l.await(`WARN +sip:user1@example.com: shorten=30\s+expected +200 to the NOTIFY\s+got +no answer`)
	report := l.stop(1)
	l.Expect(report.Results).To(ContainElement(And(HaveField("ID", "client/provoked/answer"), HaveField("Checks", ConsistOf(HaveField("Level", "should"))))))
}

func TestCurlWithDigestAndWithAToken(t *testing.T) {
	curl := testenv.Tool(t, "curl")
	l := startLab(t, "--http-auth", "digest")
	document, token := l.told("XCAP root")+"/resource-lists/users/sip:user1@example.com/index", l.token()
	status := func(args ...string) string {
		return string(must(exec.CommandContext(t.Context(), curl, append(args, "-s", "--noproxy", "*", "-o", os.DevNull, "-w", "%{http_code}", "--cacert", l.told("CA file"), document)...).Output()))
	}
	l.Expect(status("--digest", "-u", "user1@example.com:reference-password")).To(Equal("200"))
	put := []string{"-X", "PUT", "-H", "Content-Type: application/resource-lists+xml", "-d", `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"/>`}
	l.Expect(status(append(put, "--oauth2-bearer", token)...)).To(Equal("200"))
	l.Expect(status(append(put, "--digest", "-u", "user1@example.com:reference-password")...)).To(Equal("200"))
	l.Expect(status("--digest", "-u", "user2:reference-password")).To(Equal("403"))
	l.Expect(status("--digest", "-u", "user1:wrong")).To(Equal("401"))
	l.await("not the password of sip:user1@example.com")
	l.Expect(requirementsWith(l.stop(0), reports.Pass)).NotTo(BeEmpty())
	for _, file := range must(filepath.Glob(filepath.Join(l.dir, "*"))) {
		l.Expect(string(must(os.ReadFile(file)))).NotTo(ContainSubstring(token[len(token)-40:]), file)
	}
}

func TestALabWithoutClientsHasTestedNothing(t *testing.T) {
	l := startLab(t)
	target := l.told("Token +mcxspec token --target")
	l.Expect(must(accesstoken.Decode(l.token())).MCPTTID).To(Equal("sip:user1@example.com"))
	unknown := mcxspec(t, "token", "--target", target, "bob").wantExit(t, 2)
	l.Expect([]string{unknown.stdout, unknown.stderr}).To(HaveExactElements("", ContainSubstring("sip:user1@example.com")))
	l.stop(3)
	l.Expect(target).NotTo(BeAnExistingFile(), "it holds a private key")
}

func TestALoneUserOfOnesOwnGetsAToken(t *testing.T) {
	users := writeFile(t, "users.yaml", "format: 1\nusers:\n  - {id: sip:alice@acme.example, sip_uri: sip:1001@ims.example, ue: urn:uuid:1}\n")
	l := startLab(t, "--data", filepath.Dir(users))
	token := mcxspec(t, "token", "--target", l.told("Token +mcxspec token --target"), "sip:alice@acme.example").wantExit(t, 0).stdout
	l.Expect(must(accesstoken.Decode(strings.TrimSpace(token))).MCPTTID).To(Equal("sip:alice@acme.example"))
	l.stop(3)
}

func TestOnlyLoopbackNeedsNoWarning(t *testing.T) {
	g := parallel(t)
	loopback := []netip.AddrPort{netip.MustParseAddrPort("127.0.0.2:1"), netip.MustParseAddrPort("[::1]:1")}
	g.Expect(exposure(loopback)).To(BeEmpty())
	for _, open := range []string{"0.0.0.0:5060", "[::]:5060", "192.0.2.1:5060"} {
		g.Expect(exposure(append(loopback, netip.MustParseAddrPort(open)))).To(And(ContainSubstring("reach "+open+"."), ContainSubstring("passwords are public")))
	}
}
