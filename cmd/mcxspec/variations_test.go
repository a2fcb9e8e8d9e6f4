package main

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/simulators/reference/variations"
)

// blamed returns the requirements that failed or warned, each after its verdict, and the results that reached no verdict.
func (r finishedRun) blamed() []string {
	var all []string
	for _, result := range r.Results {
		if result.Verdict == reports.Inconclusive || result.Verdict == reports.Error {
			all = append(all, fmt.Sprintf("%s %s: %s", result.Verdict, result.ID, result.Reason))
		}
		for _, check := range result.Checks {
			if check.Verdict != reports.Pass && check.Verdict != reports.Skipped {
				all = append(all, fmt.Sprintf("%s %s", check.Verdict, check.Requirement))
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

// The two full runs overlap only each other, since a starved machine lets their brief subscriptions run out.
func TestWholeCatalogue(t *testing.T) {
	t.Run("no legal variation fails", func(t *testing.T) {
		g := parallel(t)
		r := playScenarios(t, "--variation", "all")
		r.wantExit(t, 0)
		g.Expect(r.blamed()).To(ConsistOf("warn rfc5875/4.3/patching-modes"))
		g.Expect(r.Target.Variations).To(HaveLen(len(variations.All())))
		g.Expect(r.stdout).To(ContainSubstring("with variations: content-hash-etags, "))
	})
	t.Run("a fault in every exchange fails one requirement", func(t *testing.T) {
		g := parallel(t)
		r := playScenarios(t, "--fault", "answer-204-to-writes", "--fault", "subscribe-200-without-contact")
		g.Expect(r.blamed()).To(ConsistOf("fail rfc4825/8.2.7/success-status", "fail rfc3261/12.1.1/contact"))
	})
}

// sign tells a variation from the messages that the server sent in a scenario.
type sign struct {
	scenario string
	shows    func([]reports.Message) bool
}

func anyMessage(test func(reports.Message) bool) func([]reports.Message) bool {
	return func(messages []reports.Message) bool { return slices.ContainsFunc(messages, test) }
}

func spells(pattern string) func([]reports.Message) bool {
	return anyMessage(func(m reports.Message) bool { return regexp.MustCompile("(?s)" + pattern).Match(m.Raw) })
}

func isNotify(m reports.Message) bool { return strings.HasPrefix(string(m.Raw), "NOTIFY ") }

func sipOnly(messages []reports.Message) []reports.Message {
	return slices.DeleteFunc(slices.Clone(messages), func(m reports.Message) bool { return m.Protocol != "sip" })
}

func signs() map[string]sign {
	const patching, mixedList = "cms/diff/element-write/xcap-patching", "cms/authorization/proxy/mixed-list"
	return map[string]sign{
		"content-hash-etags": {annexFlow, anyMessage(func(m reports.Message) bool {
			head, body, _ := strings.Cut(string(m.Raw), "\r\n\r\n")
			return strings.Contains(head, fmt.Sprintf("%.16x", sha256.Sum256([]byte(body))))
		})},
		"refuse-mixed-list":    {mixedList, spells(`^SIP/2.0 403`)},
		"shortened-expires":    {annexFlow, spells(`\nExpires: 300\r`)},
		"no-patching-only":     {patching, func(m []reports.Message) bool { return spells(`previous-etag`)(m) && !spells(`:replace `)(m) }},
		"no-phrase":            {aliasLength, spells(`<constraint-failure/>`)},
		"xcap-root-with-slash": {annexFlow, spells(`xcap-root="[^"]+/"`)},
		"equal-first-etags":    {annexFlow, spells(`CSeq: 1 NOTIFY.*previous-etag=`)},
		"other-prefixes": {patching, func(m []reports.Message) bool {
			return spells(`<other:xcap-diff .*<other:document `)(m) && !spells(`<xcap-diff `)(m)
		}},
		"content-indirection":  {annexFlow, spells(`^HTTP/1.1 200.*<xcap-diff `)},
		"empty-first-notify":   {annexFlow, spells(`CSeq: 1 NOTIFY.*State: active.*Content-Length: 0\r`)},
		"pending-first-notify": {annexFlow, spells(`CSeq: 1 NOTIFY.*State: pending.*Content-Length: 0\r`)},
		"notify-before-200":    {annexFlow, func(m []reports.Message) bool { return isNotify(sipOnly(m)[0]) }},
		"compact-headers":      {annexFlow, spells(`^NOTIFY.*\no: xcap-diff`)},
		"folded-headers":       {annexFlow, spells(`^NOTIFY.*active\r\n\t;expires`)},
		"large-notify-over-tcp": {"cms/diff/burst/xcap-patching", anyMessage(func(m reports.Message) bool {
			return isNotify(m) && m.Transport == "tcp" && len(m.Raw) > 1200
		})},
		"notify-from-other-port": {annexFlow, func(m []reports.Message) bool {
			return anyMessage(func(other reports.Message) bool { return other.From.Address != sipOnly(m)[0].From.Address })(sipOnly(m))
		}},
	}
}

func TestEachVariationShowsOnTheWire(t *testing.T) {
	t.Parallel()
	var scenarios []string
	for _, s := range signs() {
		scenarios = append(scenarios, s.scenario)
	}
	sent := func(r finishedRun, scenario string) []reports.Message {
		return slices.DeleteFunc(slices.Clone(r.result(t, scenario).Messages), func(m reports.Message) bool { return m.From.Name != "CMS" })
	}
	// A large SUBSCRIBE would take the whole dialog to TCP.
	overUDP := func(variations []string, ids ...string) finishedRun {
		return newSite(t, reference.Options{Variations: variations}).onlyUDP().play(t, "", ids...)
	}
	// The runs mostly wait, so they overlap whatever the limit on parallel tests.
	all := variations.All()
	varied := make([]finishedRun, len(all))
	var running sync.WaitGroup
	for i, v := range all {
		running.Go(func() { varied[i] = overUDP([]string{v.Name}, signs()[v.Name].scenario) })
	}
	usual := overUDP(nil, scenarios...)
	running.Wait()
	for i, v := range all {
		s := signs()[v.Name]
		varied[i].wantExit(t, 0)
		if with, without := s.shows(sent(varied[i], s.scenario)), s.shows(sent(usual, s.scenario)); !with || without {
			t.Errorf("%s shows in %s: %t with it, %t without", v.Name, s.scenario, with, without)
		}
	}
}

func TestVariationsAreListedAndExplained(t *testing.T) {
	g := parallel(t)
	g.Expect(strings.Count(mcxspec(t, "list", "--variations").stdout, "\n")).To(Equal(len(variations.All())))
	g.Expect(mcxspec(t, "explain", "no-phrase").stdout).To(ContainSubstring("mcxspec run --variation no-phrase"))
	g.Expect(mcxspec(t, "serve", "--variation", "no-frase").stderr).To(MatchRegexp(`unknown variation "no-frase".*no-phrase`))
}
