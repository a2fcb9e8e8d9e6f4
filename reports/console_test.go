package reports

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports/internal/text"
)

const hostile = "\x1b[2J\r\nPASS forged\x00\xff\u009b\u202e\u2066\u2028\uffff]]></failure>&é"

const explained = `FAIL cms/service-config/alias-length                       TS 24.484 8.4.2.6 (shall)
  sent      PUT with 256
  expected  409 with <constraint-failure>
  got       200 OK
  rule      24.484/8.4.2.6/alias-length
  again     mcxspec run cms/service-config/alias-length
`

func play(c *Console, r *Report) {
	c.Verbose = true
	c.Start(r.Target, len(r.Results))
	for _, result := range r.Results {
		c.Result(result)
	}
	c.Finish(r, "out")
}

func TestPlainConsole(t *testing.T) {
	r := &Report{Target: Target{Reference: true, Faults: []string{"lax"}}, Seconds: 2, Problems: []string{"down"}}
	r.Results = append(with(Pass, Skipped, Skipped, Inconclusive, Inconclusive, Inconclusive), failure(),
		Result{ID: "a", Verdict: Inconclusive, Reason: "down"}, Result{ID: "b", Verdict: Inconclusive, Reason: "muted"})
	var out bytes.Buffer
	c := NewConsole(&out)
	c.Mute("muted")
	play(c, r)
	NewWithT(t).Expect(filepath.ToSlash(out.String())).To(Equal(`Running 9 tests against the built-in reference servers (no real product) with faults: lax

PASS cms/area/pass, why pass
` + explained + `
Skipped
    2  why skipped

Inconclusive
    3  why inconclusive (cms/area/inconclusive)

Findings, the gravest first

  1 FAIL Accepts a PUT, where 409 with <constraint-failure> is due  [TS 24.484 8.4.2.6 (shall)]
    seen      in cms/service-config/alias-length
    sent      PUT with 256
    expected  409 with <constraint-failure>
    got       200 OK
    rule      24.484/8.4.2.6/alias-length
    again     mcxspec run cms/service-config/alias-length

Failed in 2.0 s
Scenarios:       1 passed, 1 failed, 5 inconclusive, 2 skipped
Target:  the built-in reference servers (no real product) with faults: lax
Reports: out/report.json, out/junit.xml, out/report.html, out/trace.pcapng, out/summary.md
`))
}

func TestTerminal(t *testing.T) {
	g := NewWithT(t)
	screen := func(term, noColor string) string {
		t.Setenv("TERM", term)
		t.Setenv("NO_COLOR", noColor)
		var out bytes.Buffer
		c := NewConsole(&out)
		c.useTerminal(func() int { return 15 })
		play(c, &Report{Results: []Result{{ID: "cms/area/pass", Verdict: Pass}, failure()}})
		return out.String()
	}
	g.Expect(screen("xterm", "")).To(ContainSubstring("\x1b[1;31mFAIL\x1b[0m"))
	g.Expect(screen("xterm", "1")).To(And(
		ContainSubstring("\r[1/2] 1 passed\r              \r"+explained+"\r[2/2]"), Not(MatchRegexp("\x1b|PASS"))))
	g.Expect(screen("dumb", "")).To(And(ContainSubstring("PASS"), Not(MatchRegexp("[\x1b\r]"))))
}

func TestEachResultIsShownOnceAndWhole(t *testing.T) {
	var out bytes.Buffer
	c, r := NewConsole(&out), &Report{Results: []Result{failure()}} // the first reaches only Finish
	c.Verbose = true
	var all sync.WaitGroup
	for i := range 50 {
		result := failure()
		result.ID = fmt.Sprint(i)
		r.Results = append(r.Results, result)
		all.Go(func() { c.Result(result) })
	}
	all.Wait()
	c.Finish(r, "")
	for _, result := range r.Results {
		NewWithT(t).Expect(strings.Count(out.String(), Explain(result))).To(Equal(1))
	}
}

func TestHostileTextStaysText(t *testing.T) {
	g := NewWithT(t)
	h := hostile + strings.Repeat("x", 1<<18)
	r := &Report{Harness: h, Problems: []string{hostile}, Target: Target{Vendor: h, File: h, Edition: h}}
	for _, v := range []Verdict{Pass, Warn, Fail, Skipped, Inconclusive, Error} {
		check := Check{Requirement: h, Clause: h, Level: h, Verdict: v, Sent: h, Expected: h, Actual: h, Note: h, Evidence: []int{0}}
		r.Results = append(r.Results, Result{
			ID: hostile + string(v), Verdict: v, Reason: h, Again: hostile, Checks: []Check{check, check},
			Messages: []Message{{From: Party{h, h}, Problem: h, Raw: Bytes(h)}},
		})
	}
	var console, xml bytes.Buffer
	play(NewConsole(&console), r)
	g.Expect(WriteJUnit(&xml, r)).To(Succeed())
	g.Expect(junit(g, r).Failures).To(Equal(1))
	for _, text := range []string{console.String(), xml.String()} {
		g.Expect(utf8.ValidString(text)).To(BeTrue())
		g.Expect(strings.IndexAny(text, "\x1b\r\x00\u009b\u202e\u2066\u2028\uffff")).To(Equal(-1))
		g.Expect(len(text)).To(BeNumerically("<", len(h)))
	}
	g.Expect(console.String()).NotTo(ContainSubstring("\nPASS forged"))
	g.Expect(text.Inline(hostile)).To(Equal(`\x1b[2J\r\nPASS forged\x00\xff\u009b\u202e\u2066\u2028\uffff]]></failure>&é`))
}
