package judge

import (
	"testing"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

func TestVerdictRules(t *testing.T) {
	t.Parallel()
	const notApplied, unsettled = reports.Verdict(""), "read-back: {status: 200}"
	o := fetched(409, errorOf(`<no-parent phrase="b"/>`))
	for _, c := range []struct {
		level, expectation string
		want               reports.Verdict
	}{
		{"must", "status: 409", reports.Pass},
		{"must", "status: 200", reports.Fail},
		{"should", "status: 200", reports.Warn},
		{"may", "status: 200", reports.Pass},
		{"must, grade: P", "status: 200", reports.Fail},
		{"must, grade: N", "status: 200", reports.Warn},
		{"must, grade: I", "status: 200", reports.Warn},
		{"must, conflict: true", "status: 200", reports.Warn},
		{"must, conflict: true", "status: 409", reports.Pass},
		{"must", "status: 409, phrase: a", reports.Warn},
		{"must", "status: 400, phrase: a", reports.Fail},
		{"must", "status: 200, or: {status: 409}", reports.Pass},
		{"must", "status: 200, or: {status: 404}", reports.Fail},
		{"must", "status: 200, or: [{status: 404}, {status: 4xx, verdict: warn}, {status: 409}]", reports.Warn},
		{"must", "status: 200, or: {status: 409, verdict: inconclusive}", reports.Inconclusive},
		{"must", "status: 409, or: {status: 409, verdict: warn}", reports.Pass},
		{"must", "when: {status: 409}, status: 200", reports.Fail},
		{"must", "when: {status: 200}, status: 200", notApplied},
		{"must", unsettled, reports.Inconclusive},
		{"must", "when: {" + unsettled + "}, status: 409", reports.Inconclusive},
		{"may", unsettled, reports.Inconclusive},
		{"must", "status: 200, " + unsettled, reports.Fail},
		{"must", "phrase: a, " + unsettled, reports.Inconclusive},
		{"must", "status: 200, or: {" + unsettled + "}", reports.Inconclusive},
	} {
		requirement := fromYAML[scenarios.Requirement](t, "id: rfc1/2/r, text: t, level: "+c.level)
		check, applies, err := Judge(fromYAML[scenarios.Expectation](t, "requirement: rfc1/2/r, "+c.expectation), requirement, o)
		if err != nil || check.Verdict != c.want || applies != (c.want != notApplied) {
			t.Errorf("%s, %s: got %+v, %v, %v; want %q", c.level, c.expectation, check, applies, err, c.want)
		}
	}
}

func TestFailureSaysWhatHappened(t *testing.T) {
	t.Parallel()
	check, _, err := Judge(
		fromYAML[scenarios.Expectation](t, "requirement: r, status: 409, xcap-error: constraint-failure, or: {status: 400}"),
		fromYAML[scenarios.Requirement](t, "id: 24.484/8.4.2.6/r, text: t, level: must"),
		wrote("PUT", httpAnswer(200, "<a>1</a>"), "<a>2</a>", httpAnswer(200, "<a>2</a>")))
	if err != nil || check.Clause != "TS 24.484 8.4.2.6" || check.Expected != "409 with <constraint-failure>; or 400" || check.Actual != "200, and the change was stored" {
		t.Errorf("got %+v, %v", check, err)
	}
}
