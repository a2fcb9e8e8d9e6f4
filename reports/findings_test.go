package reports

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"
)

func answered(id, sent, expected, actual string, verdict Verdict) Result {
	return Result{ID: id, Labels: []string{"cms", "authorization"}, Verdict: verdict, Checks: []Check{{Requirement: "rule/1/" + id, Verdict: verdict, Sent: sent, Expected: expected, Actual: actual}}}
}

func TestFindingsGroupByWhatTheServerDoes(t *testing.T) {
	const put, node, stored = "PUT …/a.xml by admin", "PUT …/a.xml/~~/a/b by admin", "200 OK, and the change was stored"
	each := func(n int, sent, expected, actual string, verdict Verdict) (results []Result) {
		for i := range n {
			results = append(results, answered(fmt.Sprint(sent[:3], len(sent), expected[:3], verdict, i), sent, expected, actual, verdict))
		}
		return results
	}
	refusedRightly := each(1, put, "409", "409 Conflict", Pass)
	for name, c := range map[string]struct {
		results [][]Result
		want    int
	}{
		"400 for every 409":                {[][]Result{each(5, put, "409", "400 Bad Request", Fail), each(2, node, "409", "400 Bad Request", Warn)}, 1},
		"400 for two of the 409s":          {[][]Result{each(2, put, "409", "400 Bad Request", Fail), refusedRightly}, 2},
		"three checks are missing":         {[][]Result{each(3, put, "409", stored, Fail)}, 3},
		"nothing is validated":             {[][]Result{each(9, put, "409", stored, Fail)}, 1},
		"much is not validated":            {[][]Result{each(9, put, "409", stored, Fail), refusedRightly}, 9},
		"one answer to every node write":   {[][]Result{each(2, node, "2xx", "501 No", Fail), each(2, node, "409", "501 No", Fail), refusedRightly}, 1},
		"a habit leaves another fault out": {[][]Result{each(5, put, "409", "400 Bad Request", Fail), each(1, "GET …/a.xml by user", "404", "200 OK", Fail)}, 2},
	} {
		r := &Report{}
		for _, some := range c.results {
			r.Results = append(r.Results, some...)
		}
		if got := r.Findings(); len(got) != c.want {
			t.Errorf("%s: %d findings, want %d: %+v", name, len(got), c.want, got)
		}
	}
}

func TestFindingsAreInOrderAndSayWhatTheyBlock(t *testing.T) {
	blocked := Result{ID: "blocked", Labels: []string{"cms"}, Verdict: Inconclusive, Reason: "the control failed: PUT by admin on x should get 2xx, but got 409 Conflict"}
	r := &Report{Results: []Result{
		answered("warning", "GET …/a by user", "Cache-Control", "no Cache-Control", Warn),
		answered("refusal", "PUT …/a by admin", "2xx", "409 Conflict", Fail),
		answered("data", "PUT …/a by admin", "415", "200 OK, and the change was stored", Fail),
		answered("leak", "GET …/a by anonymous", "401 or 403", "200 OK", Fail),
		{ID: "bare", Verdict: Fail, Reason: "no check says why"},
		blocked, {ID: "other", Verdict: Inconclusive, Reason: "the server is down"},
	}}
	shows := func(id string, blocks ...string) OmegaMatcher {
		return And(HaveField("Results", []string{id}), HaveField("Blocks", ConsistOf(blocks)))
	}
	NewWithT(t).Expect(r.Findings()).To(HaveExactElements(shows("leak"), shows("data"), shows("refusal", "blocked"), shows("bare"), shows("warning")))
}
