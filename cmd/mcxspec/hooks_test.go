package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/suites"
)

const annexChange = "cms/annex-a/service-config-change/udp"

func TestReadOnlyCMSGetsItsReadAndSubscriptionVerdicts(t *testing.T) {
	g := parallel(t)
	notified := []string{annexChange, "cms/diff/components", "cms/diff/burst/xcap-patching", "cms/diff/refresh"}
	run := playWith(t, inProcess, append([]string{"--read-only", aliasLength}, notified...)...)
	run.wantExit(t, 0)
	for _, id := range notified {
		g.Expect(run.result(t, id).Verdict).To(Equal(reports.Pass), id)
	}
	g.Expect(run.result(t, aliasLength).Verdict).To(Equal(reports.Skipped))
	g.Expect(run.stdout).To(ContainSubstring("does not allow writing mcptt-service-config"))
}

// hookedTarget starts a read-only CMS, and returns a target with other hooks and the URL of the vendor's API.
func hookedTarget(t *testing.T, hooks string) (file, api string) {
	if runtime.GOOS == "windows" {
		t.Skip("the hooks are shell scripts")
	}
	servers := must(reference.Start(reference.Options{ReadOnly: true}))
	t.Cleanup(func() { _ = servers.Close() })
	own := regexp.MustCompile(`hooks:\n(?: .*\n)*? .*change, "([^"]+)".*\n(?: .*\n)*`)
	text := strings.Replace(string(servers.Target()), "timeouts: {", "timeouts: {change: 3s, ", 1)
	api = own.FindStringSubmatch(text)[1]
	hooks = strings.ReplaceAll(hooks, "CHANGE", must(os.Executable())+" serve change "+api+" $MCXSPEC_PATH")
	return writeFile(t, "t.yaml", own.ReplaceAllLiteralString(text, "hooks: "+hooks+"\n")), api
}

func TestHooksThatMakeNoSoundChangeAreInconclusive(t *testing.T) {
	t.Parallel()
	for reason, hooks := range map[string]string{
		"shows no change":      `{change: ["true"]}`,
		"no such user | sorry": `{change: [sh, -c, "echo no such user >&2; echo sorry >&2; exit 4"]}`,
		"no terminal":          `{change: {prompt: true}}`,
		"an earlier content":   `{change: [sh, -c, 'CHANGE $((MCXSPEC_MARKER % 2 + 50))']}`,
		"database is down":     `{change: ["false"], set_up: [sh, -c, "echo database is down >&2; exit 1"]}`,
	} {
		t.Run(reason, func(t *testing.T) {
			g := parallel(t)
			file, _ := hookedTarget(t, strings.TrimSuffix(hooks, "}")+", clean_up: [touch, cleaned]}")
			const id = "cms/diff/burst/aggregate"
			run := playScenarios(t, "--target", file, id)
			run.wantExit(t, exitIncomplete)
			g.Expect(run.result(t, id).Reason).To(ContainSubstring(reason))
			g.Expect(filepath.Join(filepath.Dir(file), "cleaned")).To(BeAnExistingFile())
		})
	}
}

func TestHookIsToldItsValuesAndMayActLate(t *testing.T) {
	g := parallel(t)
	file, _ := hookedTarget(t, `{change: {
  command: [sh, -c, 'echo "$1 $MCXSPEC_USAGE $MCXSPEC_SCENARIO" >> log; (sleep 0.3; CHANGE $MCXSPEC_MARKER) >/dev/null 2>&1 &', sh, "{organisation}; x"],
  undo: [sh, -c, 'echo undone >> log']}}`)
	log := filepath.Join(filepath.Dir(file), "log")
	must(0, os.WriteFile(file, bytes.Replace(must(os.ReadFile(file)), []byte("change: 3s"), []byte("change: 30s"), 1), 0o600))
	playScenarios(t, "--target", file, "--filter", "!writes", annexChange, "cms/diff/refresh").wantExit(t, 0)
	g.Expect(log).NotTo(BeAnExistingFile())
	playScenarios(t, "--target", file, annexChange).wantExit(t, 0)
	g.Expect(string(must(os.ReadFile(log)))).To(Equal("org1; x mcptt-service-config " + annexChange + "\nundone\n"))
}

func TestOperatorMakesTheChangeOnAPrompt(t *testing.T) {
	g := parallel(t)
	file, api := hookedTarget(t, `{change: {prompt: true}}`)
	report := must(suites.Run(t.Context(), must(suites.LoadTarget(file)), must(scenarios.Load()), suites.Options{
		Selection: suites.Selection{IDs: []string{annexChange}},
		Prompt: func(ctx context.Context, request string) error {
			return reference.Change(ctx, api, regexp.MustCompile(`/xcap/(\S+)`).FindStringSubmatch(request)[1], "42")
		},
	}))
	g.Expect(finishedRun{Report: report}.result(t, annexChange).Verdict).To(Equal(reports.Pass))
}

func TestDialogueNeverHangs(t *testing.T) {
	g := parallel(t)
	cleared := 0
	d := newDialogue(strings.NewReader("\ns\n"), io.Discard, func() { cleared++ })
	g.Expect(d.ask(t.Context(), "")).To(Succeed())
	g.Expect(d.ask(t.Context(), "")).To(MatchError(ContainSubstring("skipped")))
	g.Expect(d.ask(t.Context(), "")).To(MatchError(ContainSubstring("ended")))
	g.Expect(cleared).To(Equal(3))

	silent, keyboard := io.Pipe()
	defer keyboard.Close()
	ctx, cancel := context.WithCancel(t.Context())
	g.Expect(newDialogue(silent, io.Discard, cancel).ask(ctx, "")).To(MatchError(context.Canceled))
}
