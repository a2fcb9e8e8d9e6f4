package service

import (
	"fmt"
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
		ok.Set("SIP-ETag", fmt.Sprint("tag", count.Add(1)))
		_ = in.Respond(ok)
	})
	result := playtest.Play(t, "mcptt: {sip: '"+address+"'}\ncore: {mode: none}", `labels: [mcptt]
steps:
  - {user: publish, control: {status: 200}}
  - {user: publish, operation: refresh, expect: {requirement: rfc3903/4.3/renewal, status: 200}}`, Kind())
	g := NewWithT(t)
	g.Expect(result.Verdict).To(Equal(reports.Pass), reports.Explain(result))
	g.Expect([]string{<-seen, <-seen, <-seen}).To(Equal([]string{" 600", "tag1 600", "tag2 0"}))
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
