package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/savedas"
	"github.com/mcxspec/mcxspec/internal/usage"
)

func TestTheCIExamplesWorkOnTheTargetThatInitWrites(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	// The function stands for the program on the PATH, and narrows each run. One of its scenarios writes.
	const narrowed = `mcxspec() { case $1 in run) "$PROGRAM" "$@" ` + aliasLength + ` 'cms/authorization/http/expired-token/mcptt-*';; *) "$PROGRAM" "$@";; esac; }` + "\n"
	for file, command := range map[string]string{
		"examples/github-actions.yml": `- run: (.*)`,
		"examples/gitlab-ci.yml":      `(?m)^    - (.*)`,
		"examples/Jenkinsfile":        `sh '(.*)'`,
		"ci.md":                       `(?m)^((?:for i|mcxspec merge).*)`,
	} {
		t.Run(file, func(t *testing.T) {
			g := parallel(t)
			dir := filepath.Dir(string(initFolder(t, "--xcap-root", xcapStub(t, refuseEveryPut), "--write")))
			script := narrowed + "mcxspec run --target acme/target.yaml --out first --write-waivers waivers.yaml || test $? = 1\n"
			for _, found := range regexp.MustCompile(command).FindAllSubmatch(must(os.ReadFile("../../docs/"+file)), -1) {
				script += string(found[1]) + "\n"
			}
			job := exec.CommandContext(t.Context(), "sh", "-ec", script)
			job.Dir, job.Env = dir, append(os.Environ(), "PROGRAM="+must(program()), "GITHUB_STEP_SUMMARY=page.md")
			printed, err := job.CombinedOutput()
			g.Expect(err).To(Succeed(), "%s\n%s", script, printed)
			g.Expect(os.ReadFile(filepath.Join(dir, "mcxspec-out", "junit.xml"))).To(ContainSubstring(aliasLength))
			if strings.Contains(file, "github") {
				g.Expect(os.ReadFile(filepath.Join(dir, "page.md"))).To(Equal(must(os.ReadFile(filepath.Join(dir, "mcxspec-out", "summary.md")))))
			}
		})
	}
}

func TestValidateNamesTheEditionThatFits(t *testing.T) {
	g := parallel(t)
	u, _ := usage.ByName("mcptt-service-config")
	for _, edition := range usage.Editions() {
		file := writeFile(t, "sample.xml", string(u.Sample(usage.Subject{Edition: edition})))
		g.Expect(mcxspec(t, "validate", file).wantExit(t, 0).stdout).To(MatchRegexp(`a valid mcptt-service-config of edition (.* )?%s\s`, regexp.QuoteMeta(string(edition))))
		if edition == usage.Edition1960 {
			mcxspec(t, "validate", "--edition", string(usage.DefaultEdition), file).wantExit(t, exitFailure)
		}
	}
}

func TestWaiversAsPeopleSaveAndTypeThem(t *testing.T) {
	g := parallel(t)
	const start = "format: 1\nwaivers:\n  - scenario: " + aliasLength + "\n    reason: "
	g.Expect(mcxspec(t, "validate", writeFile(t, "w.yaml", start+"Known: fixed in the next build\n")).wantExit(t, exitBadInput).stderr).To(
		MatchRegexp(`w.yaml:4: .*quote the text`))
	args := []string{"validate"}
	for _, text := range savedas.All(start + "Known\n") {
		args = append(args, writeFile(t, "w.yaml", text))
	}
	mcxspec(t, args...).wantExit(t, 0)
}

func TestInitKnowsItsFilesAfterWindowsSavedThem(t *testing.T) {
	g := parallel(t)
	f := initFolder(t)
	g.Expect(f.read("target.yaml")).To(MatchRegexp(`#psi: sip:.*\n *#publish_to: psi`))
	for _, name := range []string{"target.yaml", "signing-key.pem", "jwks.json", "kms-secrets.yaml", "provisioning.md"} {
		f.write(t, name, savedas.All(f.read(name))["UTF-16LE"])
	}
	g.Expect(mcxspec(t, "init", string(f)).wantExit(t, 0).stdout).NotTo(MatchRegexp("differs|your edits"))
}
