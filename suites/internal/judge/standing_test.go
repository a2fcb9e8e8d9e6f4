package judge

import (
	"net/url"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

func TestStandingChecksNeedOnlyATranscript(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	i := slices.IndexFunc(catalogue.Scenarios, func(s *scenarios.Scenario) bool {
		return s.Standing() && s.Server() == "cms" && slices.Contains(s.Requirements(), "rfc3261/12.1.1/contact")
	})
	standing := &Standing{Catalogue: catalogue}
	standing.Add(catalogue.Scenarios[i], &url.URL{})
	for _, contact := range []string{"Contact: <sip:cms>\r\n", "", "Contact: <sip:cms>\r\n"} {
		const head = "Via: SIP/2.0/UDP h;branch=z9hG4bK1\r\nFrom: <sip:a@h>;tag=1\r\nCall-ID: c\r\nCSeq: 1 SUBSCRIBE\r\nContent-Length: 0\r\n"
		var entries []transcript.Entry
		for i, raw := range []string{
			"SUBSCRIBE sip:cms SIP/2.0\r\n" + head + "To: <sip:cms>\r\nMax-Forwards: 70\r\nContact: <sip:a@h>\r\nEvent: xcap-diff\r\n\r\n",
			"SIP/2.0 200 OK\r\n" + head + "To: <sip:cms>;tag=2\r\n" + contact + "\r\n",
		} {
			m, err := sipmsg.Parse([]byte(raw))
			g.Expect(err).NotTo(HaveOccurred())
			entries = append(entries, transcript.Entry{Message: wire.Message{Protocol: wire.SIP, Inbound: i == 1, Raw: []byte(raw)}, Theirs: "cms", Outer: true, SIP: m})
		}
		standing.Inspect("with "+contact, entries)
	}
	result := reports.Result{ID: catalogue.Scenarios[i].ID, Verdict: reports.Skipped}
	evidence, again := standing.Conclude(&result)
	g.Expect(result.Verdict).To(Equal(reports.Fail))
	g.Expect(*result.Standing).To(Equal(reports.Tally{Exercised: 3, Broken: 1}))
	g.Expect(again).To(Equal("with "))
	g.Expect(evidence).NotTo(BeEmpty())
}

func TestWhichMessagesAStandingCheckSees(t *testing.T) {
	t.Parallel()
	catalogue, err := scenarios.Load()
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	ended := slices.Concat(subscribing(1), granting(1), notifying(1, "", "active;expires=20", "terminated"))
	for _, c := range []struct {
		name, check string
		own, stray  flow
		want        reports.Tally
	}{
		{"a NOTIFY after its scenario", "notify-after-end", ended, notifying(2, ""), reports.Tally{Exercised: 2, Broken: 1}},
		{"a dialog whose beginning was not seen", "notify-route", slices.Concat(subscribing(2), granting(2), notifying(5, "", "Route", "X")), nil, reports.Tally{}},
		{"a refusal", "response-fields", slices.Concat(subscribing(1), granting(1, "200", "500", ";tag=n", "")), nil, reports.Tally{Exercised: 1, Broken: 1}},
		{"a not now", "response-fields", slices.Concat(subscribing(1), granting(1, "200", "503", ";tag=n", "")), nil, reports.Tally{}},
	} {
		standing := &Standing{Catalogue: catalogue}
		result := reports.Result{ID: "cms/standing/" + c.check, Verdict: reports.Skipped}
		standing.Add(catalogue.Scenario(result.ID), &url.URL{})
		standing.Inspect("own", c.own)
		standing.Inspect("", c.stray)
		standing.Conclude(&result)
		NewWithT(t).Expect(*result.Standing).To(Equal(c.want), c.name)
	}
}
