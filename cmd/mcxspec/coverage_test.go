package main

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/scenarios"
)

func TestCoverageShowsWhatCannotFail(t *testing.T) {
	g := NewWithT(t)
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	var out strings.Builder
	g.Expect(printCoverage(&out, coverageOf(catalogue))).To(Succeed())
	for id, remark := range map[string]string{
		"24.484/8.2.2.6/n10-range":              "  can only warn: provisional",
		"24.484/8.4.2.6/alias-length":           "",
		"24.484/6.2.4.1/sip-handling":           "  excluded: not-covered: .+",
		"24.484/6.2.4.1/configured-server-list": "  excluded: not-observable: .+",
		"24.484/8.4.2.7/floor-timers":           "  excluded: no-duty: .+",
	} {
		g.Expect(out.String()).To(MatchRegexp(`(?m)^%s +must +\d+ +\d+%s$`, id, remark))
	}
	for _, r := range catalogue.Requirements {
		g.Expect(r.Exclusion == "").To(Equal(r.Excluded == ""), "%s needs both excluded and exclusion, or neither", r.ID)
	}
}
