package main

import (
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

func transcript(result reports.Result) string {
	var all strings.Builder
	for _, message := range result.Messages {
		all.Write(message.Raw)
	}
	return all.String()
}

func TestTheExampleScenarioTellsRightFromWrong(t *testing.T) {
	g := parallel(t)
	const id = "cms/example/alias-length"
	g.Expect(playScenarios(t, "--scenarios", "testdata/example", id).result(t, id).Verdict).To(Equal(reports.Pass))
	broken := playScenarios(t, "--scenarios", "testdata/example", "--fault", aliasFault, id).result(t, id)
	g.Expect(broken).To(And(HaveField("Verdict", reports.Fail), HaveField("Again", ContainSubstring("--scenarios testdata/example"))))
}

func TestOwnScenariosSendWhatTheySay(t *testing.T) {
	g := parallel(t)
	mcxspec(t, "validate", "testdata/own").wantExit(t, 0)
	r := playScenarios(t, "--scenarios", "testdata/own", "cms/own/*")
	r.wantExit(t, exitIncomplete)

	web := r.result(t, "cms/own/raw-http")
	g.Expect(web.Verdict).To(Equal(reports.Pass), reports.Explain(web))
	sent := transcript(web)
	etag := regexp.MustCompile(`(?i)ETag: (".*")`).FindStringSubmatch(sent)[1]
	alias := regexp.MustCompile(`<min-length-alias>(\d+)`).FindStringSubmatch(sent)[1]
	g.Expect(sent).To(And(
		ContainSubstring("\r\nhOsT:   127.0.0.1:"), ContainSubstring("\r\nX-Saved: %s\r\n\r\n", etag), ContainSubstring("\r\nX-Alias: %s\r\n", alias),
	))

	sip := r.result(t, "cms/own/raw-sip")
	g.Expect(sip.Verdict).To(Equal(reports.Pass), reports.Explain(sip))
	g.Expect(transcript(sip)).To(And(
		ContainSubstring("\r\nSubject: overridden\r\n"), ContainSubstring("\r\nCSeq:   1 SUBSCRIBE\r\n"), ContainSubstring("SIP/2.0 489 "),
	))

	halted := r.result(t, "cms/own/failed-control")
	g.Expect(halted).To(And(HaveField("Verdict", reports.Inconclusive), HaveField("Reason", ContainSubstring("404"))))
	g.Expect(transcript(halted)).To(And(ContainSubstring("X-Step: clean-up"), Not(ContainSubstring("after-the-control"))))
}
