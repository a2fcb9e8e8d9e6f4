package gms

import (
	"fmt"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

const constituentID, temporaryID = "sip:b@example.com", "sip:t@example.org"

// keysBench is a GMS, and the SIP port of the owner of example.org, which answers only when the test does.
type keysBench struct {
	*WithT
	*GMS
	owner    *sipnet.Endpoint
	requests chan *sipnet.Incoming
}

func newKeysBench(t *testing.T) *keysBench {
	b := &keysBench{WithT: NewWithT(t), requests: make(chan *sipnet.Incoming, 8)}
	b.SetDefaultEventuallyTimeout(time.Minute)
	started := make(chan struct{})
	own, err := sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) { <-started; b.Offer(in) }})
	b.Expect(err).NotTo(HaveOccurred())
	b.owner, err = sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) { b.requests <- in }})
	b.Expect(err).NotTo(HaveOccurred())
	type finder = func(sipmsg.URI) notifier.Procedure
	b.GMS = New(Config{Domain: "example.com", PSI: "sip:gms.example.com", Endpoint: own, Procedures: func(find finder) finder { return find }})
	b.AddPartner("example.org", Route{PSI: "sip:gms.example.org", SIP: b.owner.Addr(wire.UDP)})
	close(started)
	t.Cleanup(func() {
		b.Close()
		b.Expect(own.Close()).To(Succeed())
		b.Expect(b.owner.Close()).To(Succeed())
	})
	return b
}

// put stores a group whose <list-service> holds this, or deletes it if the ID is all that is given.
func (b *keysBench) put(id string, content ...string) {
	var body []byte
	for _, inner := range content {
		body = fmt.Appendf(nil, `<group xmlns=%q xmlns:i=%q><list-service uri=%q>%s</list-service></group>`, ListServiceNS, GroupInfoNS, id, inner)
	}
	home := xcap.Selector{AUID: GroupsAUID, XUI: "sip:user1@example.com", Path: id}
	_, stored := b.store.Swap(home, b.store.Get(home), body)
	b.Expect(stored).To(BeTrue())
}

func regroupedInto(id string) string {
	return fmt.Sprintf(`<i:on-network-regrouped temporary-MCPTT-group-ID=%q/>`, id)
}

func (b *keysBench) constituentKeys() string {
	return string(b.store.Get(ByGroupID(keysAUID, constituentID)).Body)
}

// answer takes the next SUBSCRIBE. A status of 0 leaves it unanswered.
func (b *keysBench) answer(status int, expires string) *sipmsg.Message {
	var in *sipnet.Incoming
	b.Eventually(b.requests).Should(Receive(&in))
	if status != 0 {
		response := notifier.Respond(in.Message, status)
		response.Add("Expires", expires)
		b.Expect(in.Respond(response)).To(Succeed())
	}
	return in.Message
}

func TestAConstituentFollowsAPartnersKeysUntilItIsReleased(t *testing.T) {
	t.Parallel()
	b := newKeysBench(t)
	b.put(constituentID, "")
	own := b.constituentKeys()
	b.put(constituentID, regroupedInto(temporaryID))
	b.answer(403, "0") // The temporary group does not exist yet.
	subscribe := b.answer(200, "2")

	notify := &sipmsg.Message{Method: "NOTIFY", URI: "sip:gms", Headers: []sipmsg.Header{
		{Name: "From", Value: subscribe.Get("To") + ";tag=1"}, {Name: "To", Value: subscribe.Get("From")},
		{Name: "Call-ID", Value: subscribe.CallID()}, {Name: "CSeq", Value: "1 NOTIFY"}, {Name: "Subscription-State", Value: "active"},
	}}
	element := func(id, key string) string {
		return fmt.Sprintf(`<element sel=%q><GKTPs xmlns=%q><GMK-GKTPs><GKTP id="7">%s</GKTP></GMK-GKTPs></GKTPs></element>`,
			ByGroupID(keysAUID, id).String()+keysNode, keysNS, key)
	}
	notify.SetParts(sipmsg.Part{ContentType: xcapdiff.MediaType, Body: fmt.Appendf(nil, `<xcap-diff xmlns=%q>%s%s</xcap-diff>`,
		xcapdiff.Namespace, element(temporaryID, "asked"), element("sip:other@example.org", "unasked"))})
	response, err := b.owner.Request(t.Context(), notify, b.config.Endpoint.Addr(wire.UDP))
	b.Expect(err).NotTo(HaveOccurred())
	b.Expect(response.Status).To(Equal(200))

	refresh := b.answer(200, "3600")
	b.Expect(refresh.CallID()).To(Equal(subscribe.CallID()))
	b.Eventually(b.constituentKeys).Should(ContainSubstring(`temporary-MCPTT-group-ID="` + temporaryID + `"><mgktp:GKTP id="7">asked<`))

	b.put(constituentID, "")
	b.Expect(b.constituentKeys()).To(Equal(own))
	b.Expect(b.answer(200, "0").Get("Expires")).To(Equal("0"))
}

func TestASilentPartnerIsNotWaitedFor(t *testing.T) {
	t.Parallel()
	b := newKeysBench(t)
	b.put(constituentID, regroupedInto(temporaryID))
	b.answer(0, "")
	b.put(constituentID)
	ended := make(chan struct{})
	go func() {
		b.keys.running.Wait()
		close(ended)
	}()
	// The transaction alone would last 32 s.
	b.Eventually(ended).WithTimeout(20 * time.Second).Should(BeClosed())
	b.Expect(b.keys.following).To(BeEmpty())
	b.Expect(b.constituentKeys()).To(BeEmpty())
}

func TestAConstituentGetsTheKeysOfAnOwnTemporaryGroup(t *testing.T) {
	t.Parallel()
	const id = "sip:t@example.com"
	b := newKeysBench(t)
	b.put(constituentID, regroupedInto(id))
	b.put(id, `<i:on-network-temporary><i:constituent-MCPTT-group-IDs><i:constituent-MCPTT-group-ID>`+constituentID+
		`</i:constituent-MCPTT-group-ID></i:constituent-MCPTT-group-IDs></i:on-network-temporary>`)
	keys := b.keysOf(id).FindElements(".//GKTP")
	b.Expect(keys).To(HaveLen(2))
	for _, key := range keys {
		b.Expect(b.constituentKeys()).To(ContainSubstring(key.Text()))
	}
}
