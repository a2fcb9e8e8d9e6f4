package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

const (
	registerBinds  = "mcptt/register/binds"
	registerForged = "mcptt/register/forged-token"
	publishBinds   = "mcptt/publish/binds"
	publishForged  = "mcptt/publish/forged-token"
	briefWaits     = "timeouts: {settle: 20ms, change: 80ms}\n"
)

// mcpttStub returns a target with an MCPTT server alone, which answers each request with the status that it is told.
func mcpttStub(t *testing.T, keys string, status func(*sipmsg.Message) int) string {
	endpoint := must(sipnet.Listen(sipnet.Config{Listen: "127.0.0.1:0", Handle: func(in *sipnet.Incoming) {
		resp := sipmsg.NewResponse(in.Message, status(in.Message), "Stub")
		resp.Set("To", resp.Get("To")+";tag=stub")
		resp.Add("SIP-ETag", sipmsg.Token())
		resp.Add("Expires", in.Message.Get("Expires"))
		_ = in.Respond(resp)
	}}))
	t.Cleanup(func() { _ = endpoint.Close() })
	return writeFile(t, "t.yaml", fmt.Sprintf("format: 1\n%smcptt:\n  sip: &own %s\n%s", briefWaits, endpoint.Addr(wire.UDP), keys))
}

func TestServerWithOneAnswerForAllEarnsNoVerdictOnBindings(t *testing.T) {
	t.Parallel()
	for status, reason := range map[int]string{200: "bound before it is authorised", 404: "", 500: "says nothing of a binding"} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			g := parallel(t)
			ids := []string{registerBinds, registerForged, publishBinds, publishForged}
			run := playScenarios(t, append(ids, "--target", mcpttStub(t, "", func(*sipmsg.Message) int { return status }))...)
			for _, id := range ids {
				result := run.result(t, id)
				g.Expect(result.Verdict).To(Equal(reports.Inconclusive), id)
				g.Expect(result.Reason).To(ContainSubstring(reason), id)
				g.Expect(result.Checks).NotTo(ContainElement(HaveField("Verdict", reports.Pass)), id)
			}
		})
	}
}

func TestBindingCommands(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("the commands are shell scripts")
	}
	for name, c := range map[string]struct {
		bindsTo        string
		binds, refuses reports.Verdict
	}{
		"binds anyone":     {"sip:user1@example.com", reports.Pass, reports.Fail},
		"binds another ID": {"sip:somebody@example.com", reports.Fail, reports.Fail},
		"shows nothing":    {"", reports.Inconclusive, reports.Inconclusive},
		"prints no ID":     {"no such user", reports.Inconclusive, reports.Inconclusive},
	} {
		t.Run(name, func(t *testing.T) {
			g := parallel(t)
			// The server keeps a binding for ever, and starts with one.
			state := writeFile(t, "binding", "sip:user1@example.com")
			file := mcpttStub(t, fmt.Sprintf("  binding: [cat, %q]\n  unbind: [cp, /dev/null, %[1]q]\n", state), func(req *sipmsg.Message) int {
				if req.Get("Expires") != "0" && os.WriteFile(state, []byte(c.bindsTo), 0o600) != nil {
					return 500
				}
				return 200
			})
			g.Expect(playScenarios(t, "--target", file, registerBinds).result(t, registerBinds).Verdict).To(Equal(c.binds))
			g.Expect(playScenarios(t, "--target", file, registerForged).result(t, registerForged).Verdict).To(Equal(c.refuses))
			g.Expect(os.ReadFile(state)).To(BeEmpty())
		})
	}
}

func TestScenariosTakeTurnsOnTwoUsersAndLeaveThemUnbound(t *testing.T) {
	g := parallel(t)
	servers := must(reference.Start(reference.Options{}))
	t.Cleanup(func() { _ = servers.Close() })
	text := regexp.MustCompile(`(?m)^cms:\n( .*\n)*`).ReplaceAllString(string(servers.Target()), "")
	text = regexp.MustCompile(`timeouts: .*\n`).ReplaceAllString(text, briefWaits)
	text = regexp.MustCompile(`count: \d+`).ReplaceAllString(text, "count: 2")
	file := writeFile(t, "t.yaml", regexp.MustCompile(`publish_to: user`).ReplaceAllString(text, "publish_to: psi"))
	playScenarios(t, "--target", file, "mcptt/refusal/*", "mcptt/publication/two-clients", "mcptt/*/*-identity").wantExit(t, 0)
	run := playScenarios(t, "--target", file, registerBinds, registerForged, publishBinds, publishForged, aliasLength)
	run.wantExit(t, 0)
	g.Expect(run.result(t, aliasLength).Reason).To(Equal("the target has no cms section"))
	g.Expect(run.result(t, registerBinds).Messages).To(ContainElements(
		And(HaveField("From.Name", "SIP core"), HaveField("To.Name", "MCPTT server"), HaveField("Raw", WithTransform(func(raw []byte) string { return string(raw) }, ContainSubstring("message/sip")))),
		HaveField("From.Name", "MCPTT client (user)")))
	sharded := mcxspec(t, "run", "--out", filepath.Join(t.TempDir(), "out"), "--target", file, "--shard", "1/2", "mcptt/*").wantExit(t, 2)
	g.Expect(sharded.stderr).To(ContainSubstring("would authorise the same users"))
}

func TestMCPTTScenariosThatCannotBeTrueAreSkipped(t *testing.T) {
	t.Parallel()
	for reason, keys := range map[string]string{
		"sends the third-party REGISTER itself": "core: {mode: external, address: *own}",
		"no other way to show a binding":        "  authorization: {publish: false}",
	} {
		t.Run(reason, func(t *testing.T) {
			g := parallel(t)
			run := playScenarios(t, "--target", mcpttStub(t, keys+"\n", func(*sipmsg.Message) int { return 200 }), registerBinds)
			g.Expect(run.result(t, registerBinds)).To(And(HaveField("Verdict", reports.Skipped), HaveField("Reason", ContainSubstring(reason))))
		})
	}
}
