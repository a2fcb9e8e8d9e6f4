package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

func TestAnnexFlowAgainstSIPp(t *testing.T) {
	t.Parallel()
	for _, notifyFirst := range []bool{false, true} {
		t.Run(fmt.Sprint("NOTIFY first ", notifyFirst), func(t *testing.T) {
			g := parallel(t)
			const path = "org.3gpp.mcptt.service-config/global/service-config.xml"
			root := xcapStub(t, serveSample)
			sipp := testpeers.SIPpNotifier(t, testpeers.Notification{BeforeResponse: notifyFirst, XCAPRoot: root + "/", Sel: path, ETag: "e1"})
			target := minimalTarget(root, sipp.SIP) + "  usages: {mcptt-service-config: {path: " + path + "}}\n"
			r := playScenarios(t, "--target", writeFile(t, "sipp.yaml", target), annexFlow)
			g.Expect(sipp.Wait()).To(Succeed())
			r.wantExit(t, 0)
			result := r.result(t, annexFlow)
			for _, id := range []string{"24.484/6.3.13.3.2.4/notifier", "rfc6665/4.2.1.2/immediate-notify", "rfc5875/4.7/initial-state", "rfc5874/3/etag-matches"} {
				g.Expect(result.Checks).To(ContainElement(And(HaveField("Requirement", id), HaveField("Verdict", reports.Pass))))
			}
			sent := transcript(result)
			g.Expect(strings.Index(sent, "NOTIFY sip:") < strings.Index(sent, "SIP/2.0 200 ")).To(Equal(notifyFirst))
		})
	}
}

// Kamailio knows no MCPTT document. It answers 500 to XCAP, and 489 to an Event header with a parameter.
func TestKamailioGetsAFullAndTrueReport(t *testing.T) {
	g := parallel(t)
	kamailio := testpeers.KamailioServer(t, testpeers.ServerOptions{})
	target := minimalTarget(kamailio.XCAPRoot, kamailio.SIP) + "parallel: 32\ntimeouts: {quiet: 1s}\n"
	r := playScenarios(t, "--target", writeFile(t, "kamailio.yaml", target))
	r.wantExit(t, exitFailure)
	g.Expect(r.Problems).To(BeEmpty())
	g.Expect(r.Results).To(HaveLen(len(must(scenarios.Load()).Scenarios)))
	g.Expect(reports.Explain(r.result(t, annexFlow))).To(ContainSubstring("489"))
	g.Expect(reports.Explain(r.result(t, "cms/xcap/retrieve/user/mcptt-service-config"))).To(ContainSubstring("500"))
	g.Expect(r.result(t, "cms/subscription/tcp").Verdict).To(Equal(reports.Pass))
	for _, result := range r.Results {
		// It is a sound notifier, so it may pass what needs no document.
		// Nor does the warning that it lacks TLS give it credit.
		if result.ID == "cms/xcap/tls" {
			g.Expect(result.Verdict).To(Equal(reports.Warn))
		} else if !isPureSIP(result) || result.Verdict == reports.Error {
			wantNoCredit(t, result)
		}
		g.Expect(transcript(result)).NotTo(MatchRegexp(`(?m)^(PUT|DELETE) `), "a minimal target allows no write")
	}
}

// isPureSIP reports whether a result rests on SIP messages and on the RFCs of SIP and its events alone.
func isPureSIP(result reports.Result) bool {
	return len(result.Checks) > 0 &&
		!slices.ContainsFunc(result.Messages, func(m reports.Message) bool { return m.Protocol != "sip" }) &&
		!slices.ContainsFunc(result.Checks, func(c reports.Check) bool {
			return !strings.HasPrefix(c.Requirement, "rfc3261/") && !strings.HasPrefix(c.Requirement, "rfc6665/")
		})
}
