package suites

import (
	"net/netip"
	"net/url"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites/internal/judge"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// mirrored is the SIP of a result as the servers saw it, with us in the place of a server under test.
func mirrored(messages []reports.Message) (entries []transcript.Entry) {
	isServer := func(p reports.Party) bool { return slices.Contains([]string{"CMS", "GMS", "MCPTT server"}, p.Name) }
	for _, m := range messages {
		if m.Protocol != "sip" || isServer(m.From) == isServer(m.To) {
			continue
		}
		e := transcript.Entry{Theirs: "cms", Outer: true, SIP: sipmsg.Salvage(m.Raw), Message: wire.Message{
			Protocol: wire.SIP, Transport: wire.Transport(m.Transport), Inbound: isServer(m.To), Raw: m.Raw, Time: m.Time, Retransmission: m.Retransmission,
		}}
		e.Local, _ = netip.ParseAddrPort(m.To.Address)
		e.Remote, _ = netip.ParseAddrPort(m.From.Address)
		if !e.Inbound {
			e.Local, e.Remote = e.Remote, e.Local
		}
		entries = append(entries, e)
	}
	return entries
}

func TestOurOwnSIPKeepsOurStandingChecks(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	// None of these breaks a request on purpose.
	ids := []string{"cms/annex-a/*", "cms/subscription/cancel", "mcptt/publication/refresh", "mcptt/publish/encrypted", "mcptt/register/binds", "gms/formation/as-gms-*"}
	report, err := Run(t.Context(), loadTarget(t, "15s"), catalogue, Options{Selection: Selection{IDs: ids}})
	g.Expect(err).NotTo(HaveOccurred())

	standing := &judge.Standing{Catalogue: catalogue}
	var checks []string
	for _, s := range catalogue.Scenarios {
		// What a diff says is the scenario's choice.
		if s.Standing() && s.Server() == "cms" && s.Every != "diff" {
			standing.Add(s, &url.URL{})
			checks = append(checks, s.ID)
		}
	}
	sent := map[string]bool{}
	for _, result := range report.Results {
		if result.Standing != nil {
			continue
		}
		entries := mirrored(result.Messages)
		standing.Inspect(result.ID, entries)
		for _, e := range entries {
			if _, method := e.SIP.CSeq(); e.Inbound && e.SIP.IsRequest() {
				sent[method] = true
			} else if e.Inbound {
				sent["answer to "+method] = true
			}
		}
	}
	for _, kind := range []string{"SUBSCRIBE", "CANCEL", "PUBLISH", "REGISTER", "NOTIFY", "answer to NOTIFY", "answer to SUBSCRIBE"} {
		if !sent[kind] {
			t.Errorf("no %s of ours was judged", kind)
		}
	}
	for _, id := range checks {
		result := reports.Result{ID: id, Verdict: reports.Skipped}
		if standing.Conclude(&result); result.Verdict != reports.Pass && result.Verdict != reports.Skipped {
			t.Errorf("%s: %s %s: %+v", id, result.Verdict, result.Reason, slices.DeleteFunc(result.Checks, func(c reports.Check) bool { return c.Verdict == reports.Pass }))
		}
	}
}
