package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/testpeers"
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
	target := minimalTarget(kamailio.XCAPRoot, kamailio.SIP) + "timeouts: {notify: 1s, quiet: 1s}\n"
	r := playScenarios(t, "--target", writeFile(t, "kamailio.yaml", target))
	r.wantExit(t, exitFailure)
	g.Expect(r.Problems).To(BeEmpty())
	g.Expect(r.Results).To(HaveLen(len(must(scenarios.Load()).Scenarios)))
	g.Expect(reports.Explain(r.result(t, annexFlow))).To(ContainSubstring("489"))
	g.Expect(reports.Explain(r.result(t, "cms/xcap/retrieve/user/mcptt-service-config"))).To(ContainSubstring("500"))
	// It is a sound notifier, so it may pass what needs no document.
	earned := []string{"cms/subscription/tcp"}
	for _, result := range r.Results {
		if slices.Contains(earned, result.ID) {
			g.Expect(result.Verdict).To(Equal(reports.Pass), reports.Explain(result))
		} else {
			wantNoCredit(t, result)
		}
		g.Expect(transcript(result)).NotTo(MatchRegexp(`(?m)^(PUT|DELETE) `), "a minimal target allows no write")
	}
}
