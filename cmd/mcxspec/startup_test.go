package main

import (
	"regexp"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestAClientStartsUpInOrderAndLeavesOutWhatTheTargetLacks(t *testing.T) {
	g := parallel(t)
	const id = "cms/start-up"
	whole := playScenarios(t, id)
	whole.wantExit(t, 0)
	g.Expect(whole.stdout).To(ContainSubstring("left out: the KMS requests, which mcxspec does not send\n"))
	g.Expect(transcript(whole.result(t, id))).To(MatchRegexp(
		`(?s)GET \S*ue-init-config.*PUBLISH .*SUBSCRIBE .*NOTIFY .*GET \S*ue-config.*GET \S*user-profile.*SUBSCRIBE .*NOTIFY .*GET \S*groups.*Expires: 0\r`))

	servers := must(reference.Start(reference.Options{Faults: []string{"diff-with-own-etags"}}))
	defer servers.Close()
	target := regexp.MustCompile(`(?m)^(mcptt:\n(  .*\n)+|    mcptt-ue-config:\n(      .*\n)+)`).ReplaceAllString(string(servers.Target()), "")
	r := playScenarios(t, "--target", writeFile(t, "target.yaml", target), id).result(t, id)
	g.Expect(r.Title).To(ContainSubstring("PUBLISH (the target has no mcptt section)"))
	g.Expect(r.Checks).To(ContainElement(And(HaveField("Requirement", "rfc5874/3/etag-matches"), HaveField("Verdict", reports.Fail))))
}
