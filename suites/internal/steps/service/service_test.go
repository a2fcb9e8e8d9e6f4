package service

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/play/playtest"
)

func TestAPublicationIsRefreshedAndRemovedByItsLatestTag(t *testing.T) {
	t.Parallel()
	var count atomic.Int32
	seen := make(chan string, 8)
	address := playtest.SIP(t, func(_ *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message) {
		seen <- in.Message.Get("SIP-If-Match") + " " + in.Message.Get("Expires")
		if tag := in.Message.Get("SIP-If-Match"); tag != "" && !strings.HasPrefix(tag, "tag") {
			ok.Status = 412
			_ = in.Respond(ok)
			return
		}
		ok.Set("SIP-ETag", fmt.Sprint("tag", count.Add(1)))
		_ = in.Respond(ok)
	})
	result := playtest.Play(t, "mcptt: {sip: '"+address+"'}\ncore: {mode: none}", `labels: [mcptt]
steps:
  - {user: publish, control: {status: 200}}
  - {user: publish, operation: refresh, expect: {requirement: rfc3903/4.3/renewal, status: 200}}`, Kind())
	g := NewWithT(t)
	g.Expect(result.Verdict).To(Equal(reports.Pass), reports.Explain(result))
	g.Expect([]string{<-seen, <-seen, <-seen, <-seen}).To(HaveExactElements(" 600", "tag1 600", HavePrefix("x"), "tag2 0"))
}

func TestALookThatNeverFindsABindingDecidesNothing(t *testing.T) {
	t.Parallel()
	address := playtest.SIP(t, func(_ *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message) {
		ok.Status = 403
		_ = in.Respond(ok)
	})
	result := playtest.Play(t, "mcptt: {sip: '"+address+"'}\ntimeouts: {settle: 1ms, change: 1ms}", `labels: [mcptt]
steps:
  - {user: binding, control: {bound: false}}
  - {user: publish, token: forged}
  - {user: binding, expect: {requirement: rfc3903/4.3/renewal, bound: false}}`, Kind())
	NewWithT(t).Expect(result).To(And(HaveField("Verdict", reports.Inconclusive), HaveField("Reason", ContainSubstring("no sound request"))))
}

func TestAServerThatAcceptsEveryPublishPassesNothing(t *testing.T) {
	t.Parallel()
	const first = "  - {user: publish, control: accepted}\n"
	for name, c := range map[string]struct {
		tag, steps string
		verdict    reports.Verdict
	}{
		"any tag":    {"t", "  - {user: publish, operation: refresh, expect: {requirement: rfc3903/4.3/refresh, status: 2xx}}", reports.Inconclusive},
		"no Expires": {"", "  - {user: publish, expect: {requirement: rfc3903/6/default-expires, header: {Expires: {not: {at-most: 0}}}}}", reports.Inconclusive},
		"no tag to remove with": {"", `  - {user: publish, operation: remove}
  - {user: publish, headers: {Event: ~}, expect: {requirement: rfc3903/6/bad-event, status: 489}}`, reports.Fail},
		"no tag to refresh with": {"", `  - {user: publish, operation: refresh, control: accepted}
  - {user: publish, operation: refresh, headers: {SIP-If-Match: x}, regardless: true, expect: {requirement: rfc3903/6/unknown-tag, status: 412}}`, reports.Fail},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			address := playtest.SIP(t, func(_ *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message) {
				if c.tag != "" {
					ok.Set("SIP-ETag", c.tag)
				}
				_ = in.Respond(ok)
			})
			result := playtest.Play(t, "mcptt: {sip: '"+address+"'}\ncore: {mode: none}", "labels: [mcptt]\nsteps:\n"+first+c.steps, Kind())
			NewWithT(t).Expect(result.Checks).To(HaveExactElements(HaveField("Verdict", c.verdict)), reports.Explain(result))
		})
	}
}

func TestABadTokenThatIsPutOffShowsNothingOfTheBinding(t *testing.T) {
	t.Parallel()
	var count atomic.Int32
	address := playtest.SIP(t, func(_ *sipnet.Endpoint, in *sipnet.Incoming, ok *sipmsg.Message) {
		ok.Status = []int{404, 503, 404, 200}[min(count.Add(1), 4)-1]
		_ = in.Respond(ok)
	})
	result := playtest.Play(t, "mcptt: {sip: '"+address+"'}\ncore: {mode: none}\ntimeouts: {settle: 1ms}", `labels: [mcptt]
steps:
  - {user: binding, control: {bound: false}}
  - {user: publish, token: forged}
  - {user: binding, expect: {requirement: 24.379/7.3.3/authorise, bound: false}}
  - {user: publish, control: accepted}
  - {user: binding, control: {bound: true}}`, Kind())
	NewWithT(t).Expect(result.Checks).To(HaveExactElements(HaveField("Verdict", reports.Inconclusive)), reports.Explain(result))
}
