package reports

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

const markup = `"'></script></pre><script>ran=1</script><img id=planted src=x onerror="ran=1"><svg onload="ran=1"><iframe></iframe><!--`

func renderHTML(g Gomega, r *Report) string {
	var out strings.Builder
	g.Expect(writeHTML(&out, r)).To(Succeed())
	return out.String()
}

func httpMessage(start, body string) Message {
	m := Message{Protocol: "http", Transport: "tcp", From: Party{Name: "CMC"}, To: Party{Name: "CMS"}}
	if strings.HasPrefix(start, "HTTP/") {
		m.From, m.To = m.To, m.From
	}
	m.Raw = fmt.Appendf(nil, "%s\r\nContent-Length: %d\r\n\r\n%s", start, len(body), body)
	return m
}

// markupReport has markup wherever a server or a target file can put text.
func markupReport() *Report {
	get, put := httpMessage("GET /doc HTTP/1.1", ""), "PUT /doc HTTP/1.1\r\nAuthorization: Bearer ********"
	messages := []Message{
		get, httpMessage("HTTP/1.1 200 OK", "<doc/>"),
		httpMessage(put, "<doc>\n <kept/>\n <lost>1</lost>\n</doc>"), httpMessage("HTTP/1.1 200 OK", ""),
		get, httpMessage("HTTP/1.1 200 <img src=x>", "<doc><kept/>"+markup+"</doc>"),
		{Protocol: "sip", From: Party{Name: "SIP core"}, To: Party{Name: "<b id=planted>", Address: markup}, Raw: Bytes(markup + "\xff"), Problem: markup},
		{Protocol: "sip", From: Party{Name: "SIP core"}, To: Party{Name: "CMS"}, Retransmission: true},
	}
	messages[0].Phase, messages[1].Phase = "set-up", "set-up"
	return &Report{
		Target: Target{Product: markup}, Problems: []string{markup}, StaleWaivers: []string{"old waiver " + markup},
		Requirements: []Requirement{
			{ID: "r/held", Clause: "RFC 1 10"}, {ID: "r/idle", Clause: "RFC 1 2"},
			{ID: "r/out", Clause: "TS 1 A.1", Excluded: "cannot be seen"}, {ID: "r/broken", Clause: "TS 1 6"},
		},
		Results: []Result{
			{ID: "cms/fine", Labels: []string{"sip"}, Verdict: Pass, Checks: []Check{{Requirement: "r/held", Verdict: Pass}, {Requirement: "r/broken", Verdict: Pass}}},
			{ID: "cms/skipped", Verdict: Skipped, Reason: "no such feature", Checks: []Check{{Requirement: "r/own", Clause: "RFC 1 2.1", Verdict: Skipped}}},
			{ID: "cms/marked-up", Title: markup, Verdict: Fail, Waived: markup, Again: markup, Messages: messages, Checks: []Check{{
				Requirement: "r/broken", Verdict: Fail, Sent: markup, Expected: markup, Actual: markup, Note: markup, Waived: markup, Offending: markup, Evidence: []int{4, 5, 99, -1},
			}}},
		},
	}
}

func TestHTMLConformance(t *testing.T) {
	var got []string
	for _, specification := range newHTMLPage(markupReport()).Conformance.Specifications {
		for _, clause := range specification.Clauses {
			q := clause.Requirements[0]
			got = append(got, fmt.Sprintf("%s: %s %d/%d/%d %s", clause.Name, q.State, q.Waived, q.Judged, q.Results, q.Reason))
		}
	}
	NewWithT(t).Expect(got).To(HaveExactElements("TS 1 6: fail 1/2/2 ", "TS 1 A.1: excluded 0/0/0 cannot be seen",
		"RFC 1 2: not-run 0/0/0 ", "RFC 1 2.1: skipped 0/0/1 no such feature", "RFC 1 10: pass 0/1/1 "))
}

func TestHTMLReadsWithoutScripts(t *testing.T) {
	g := NewWithT(t)
	_, body, _ := strings.Cut(renderHTML(g, markupReport()), "<body>")
	for _, want := range []string{"no official certificate", "1 result waived", "old waiver &#34;", "<dt>waived<dd>&#34;", "Problem in this run", "1 not run", "Not tested: cannot be seen"} {
		g.Expect(body).To(ContainSubstring(want))
	}
	g.Expect(body).NotTo(ContainSubstring("<img"))
	g.Expect(renderHTML(g, &Report{Narrowed: true, Shard: &Shard{}, Interrupted: true, Target: Target{Reference: true, Faults: []string{"lax"}}})).
		To(MatchRegexp(`(?s)>Incomplete<.*no real product.*lax.*Only some.*one shard.*interrupted.*No scenario could be tested`))
}

// bulkyReport repeats one body. With 600 results it has 20 MB of messages, as a full run does.
func bulkyReport(results int) *Report {
	var body bytes.Buffer
	for i := range 50 {
		fmt.Fprintf(&body, "<e>%x</e>\n", sha256.Sum256([]byte{byte(i)}))
	}
	r := &Report{}
	for i := range results {
		result := failure()
		for j := range 10 {
			result.Messages = append(result.Messages, httpMessage(fmt.Sprintf("PUT /%d/%d HTTP/1.1", i, j), body.String()), httpMessage("HTTP/1.1 200 OK", ""))
		}
		r.Results = append(r.Results, result)
	}
	return r
}

func BenchmarkHTML(b *testing.B) {
	r := bulkyReport(600)
	for b.Loop() {
		if err := writeHTML(io.Discard, r); err != nil {
			b.Fatal(err)
		}
	}
}
