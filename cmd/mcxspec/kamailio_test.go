package main

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/tests/testpeers"
	"github.com/mcxspec/mcxspec/reports"
)

// This test is not parallel: it judges Kamailio's timers, which the other tests would starve.
func TestVerdictsOnKamailio(t *testing.T) {
	kamailio := testpeers.KamailioServer(t, testpeers.ServerOptions{})
	example := string(must(os.ReadFile("../../fixtures/targets/kamailio.yaml")))
	const root, sip = "http://127.0.0.1:15080/xcap-root", "127.0.0.1:15060"
	NewWithT(t).Expect(example).To(And(ContainSubstring(root), ContainSubstring(sip)))
	target := strings.NewReplacer(root, kamailio.XCAPRoot, sip, kamailio.SIP).Replace(example) + "timeouts: {connect: 5s, http: 5s, notify: 6s, quiet: 6s}\n"
	r := playScenarios(t, "--target", writeFile(t, "kamailio.yaml", target))
	r.wantExit(t, exitFailure)

	t.Run("each probe agrees", func(t *testing.T) {
		for _, p := range kamailioProbes() {
			if got := p.verdicts(r.Results); !slices.Equal(got, []reports.Verdict{p.verdict}) {
				t.Errorf("%s: %s has the verdicts %v in cms/%s, want %s", p.name, p.requirement, got, p.scenario, p.verdict)
			}
		}
	})
	t.Run("each requirement has its verdict", func(t *testing.T) {
		const pinned = "testdata/kamailio-verdicts.txt"
		g, got := NewWithT(t), verdictsByRequirement(slices.DeleteFunc(slices.Clone(r.Results), runsLast))
		if os.Getenv("MCXSPEC_UPDATE") != "" {
			g.Expect(os.WriteFile(pinned, []byte(strings.Join(got, "\n")+"\n"), 0o644)).To(Succeed())
		}
		g.Expect(got).To(ConsistOf(strings.Split(strings.TrimSpace(string(must(os.ReadFile(pinned)))), "\n")),
			"check each difference against the RFC, then run with MCXSPEC_UPDATE=1")
	})
	// GET namespace::* gets 404 or kills the server, by chance.
	t.Run("a crash is named and costs only the last scenarios", func(t *testing.T) {
		g := NewWithT(t)
		g.Expect(r.Problems).To(Or(BeEmpty(), ContainElement(ContainSubstring(" in cms/xcap/namespace-"))))
		var othersEnded, lastBegan []int64
		for _, result := range r.Results {
			g.Expect(result.Verdict).NotTo(Equal(reports.Error), reports.Explain(result))
			switch {
			case len(result.Messages) == 0 || result.Standing != nil:
			case runsLast(result):
				g.Expect(result.Verdict).To(BeElementOf(reports.Fail, reports.Inconclusive), reports.Explain(result))
				lastBegan = append(lastBegan, result.Messages[0].Time.UnixNano())
			default:
				if result.Verdict == reports.Inconclusive {
					g.Expect(result.Reason).NotTo(ContainSubstring("does not answer"), result.ID)
				}
				othersEnded = append(othersEnded, result.Messages[len(result.Messages)-1].Time.UnixNano())
			}
		}
		g.Expect(lastBegan).To(HaveEach(BeNumerically(">=", slices.Max(othersEnded))))
	})
}

func runsLast(result reports.Result) bool { return slices.Contains(result.Labels, "last") }

// verdicts returns the distinct verdicts of the checks that a probe names.
func (p probe) verdicts(results []reports.Result) (found []reports.Verdict) {
	sent := regexp.MustCompile(p.sent)
	for _, result := range results {
		if !strings.HasPrefix(result.ID, "cms/"+p.scenario) {
			continue
		}
		for _, c := range result.Checks {
			if c.Verdict != reports.Skipped && c.Requirement == p.requirement && sent.MatchString(c.Sent) && !slices.Contains(found, c.Verdict) {
				found = append(found, c.Verdict)
			}
		}
	}
	return found
}

// verdictsByRequirement returns a line for each requirement that was checked, with its worst verdict.
func verdictsByRequirement(results []reports.Result) (lines []string) {
	verdicts := map[string][]reports.Verdict{}
	for _, result := range results {
		for _, c := range result.Checks {
			if c.Verdict != reports.Skipped {
				verdicts[c.Requirement] = append(verdicts[c.Requirement], c.Verdict)
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(verdicts)) {
		lines = append(lines, fmt.Sprint(id, " ", reports.Worst(verdicts[id]...)))
	}
	return lines
}
