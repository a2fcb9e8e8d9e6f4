package main

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

const formationAsFirst, formationAsSecond = "gms/formation/as-gms-1", "gms/formation/as-gms-2"

// arrows tells the messages of a scenario's own steps as the annex draws them: without GETs, and without the SIP core.
func arrows(result reports.Result) (lines []string) {
	operation, afterGet := regexp.MustCompile(`group-regroup-[a-z-]+`), false
	for _, m := range result.Messages {
		words := strings.Fields(string(m.Raw))
		if m.Phase != "" && m.Protocol == "http" || m.Retransmission || m.From.Name != "GMS" && m.To.Name != "GMS" {
			continue
		}
		if afterGet || words[0] == "GET" {
			afterGet = !afterGet
			continue
		}
		if strings.Contains(words[0], "/") {
			words = words[1:]
		}
		line := fmt.Sprintf("%s > %s: %s %s", m.From.Name, m.To.Name, words[0], operation.Find(m.Raw))
		lines = append(lines, strings.TrimSpace(strings.ReplaceAll(line, "SIP core", "partner GMS")))
	}
	return lines
}

func TestFormationIsReportedInTheOrderOfTheAnnex(t *testing.T) {
	g := parallel(t)
	run := playScenarios(t, formationAsFirst)
	run.wantExit(t, 0)
	g.Expect(strings.Join(arrows(run.result(t, formationAsFirst)), "\n")).To(HavePrefix(`GMC (user) > GMS: POST group-regroup-creation
GMS > partner GMS: POST group-regroup-check
partner GMS > GMS: 200
GMS > partner GMS: POST group-regroup-notification
partner GMS > GMS: 200
GMS > GMC (user): 200 group-regroup-creation-response
partner GMS > GMS: SUBSCRIBE
GMS > partner GMS: 200
GMS > partner GMS: NOTIFY
partner GMS > GMS: `)) // its 200, unless the next SUBSCRIBE overtakes that on another transport
}

func TestNothingPassesOnTheAnswersOfAHollowGMS(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ fault, answer, fails, others string }{
		{"405-to-every-post", "HTTP/1.1 405 ", formationAsSecond, "gms/regroup/*"},
		{"invent-group", `Etag: "served"`, "gms/documents/unknown-id", "gms/documents/*"},
	} {
		t.Run(c.fault, func(t *testing.T) {
			g := parallel(t)
			run := playScenarios(t, "--fault", c.fault, "gms/formation/*", c.others)
			g.Expect(run.result(t, c.fails).Verdict).To(Equal(reports.Fail), run.stdout)
			var misled []string
			for _, result := range run.Results {
				if !strings.HasPrefix(result.ID, "gms/standing/") &&
					slices.ContainsFunc(result.Messages, func(m reports.Message) bool { return bytes.Contains(m.Raw, []byte(c.answer)) }) {
					misled = append(misled, result.ID)
					g.Expect(result.Verdict).NotTo(Equal(reports.Pass), result.ID)
				}
			}
			g.Expect(misled).To(ContainElements(c.fails, formationAsFirst, "gms/formation/teardown", "gms/formation/partner-refuses-check"))
		})
	}
}
