package cmc

import (
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

func sipWith(method string, fields ...string) *sipmsg.Message {
	m := &sipmsg.Message{Method: method}
	for _, field := range fields {
		name, value, _ := strings.Cut(field, ": ")
		m.Add(name, value)
	}
	return m
}

func TestLaterRequestsKeepTheEventIDAndTheList(t *testing.T) {
	t.Parallel()
	g, s := NewWithT(t), &Subscription{URI: "sip:proxy", Resources: []string{"a/global/index"}}
	g.Expect(s.Accepted(sipWith("SUBSCRIBE", "Event: xcap-diff;x=y;id=7"), sipWith("", "Expires: 60"))).To(BeTrue())
	g.Expect(time.Until(s.Expiry)).To(BeNumerically("~", time.Minute, 10*time.Second))
	request, m := s.Unsubscribe(Client{Identity: "sip:ue", Token: "secret"}), sipWith("SUBSCRIBE", "Event: xcap-diff", "Expires: 3600")
	request.Edit(m)
	g.Expect(m.Get("Event") + " " + m.Get("Expires")).To(Equal("xcap-diff;id=7 0"))
	g.Expect(request.Parts).To(HaveExactElements(HaveField("Body", ContainSubstring("a/global/index"))), "and no token")
}

func TestAStoredNodeHasItsOwnMediaType(t *testing.T) {
	t.Parallel()
	client := Documents{Root: &url.URL{Path: "/xcap"}, Credentials: Client{Token: "t"}.Credentials()}
	for uri, mediaType := range map[string]string{"a/index": "application/a+xml", "a/index/~~/a/b": "application/xcap-el+xml", "a/index/~~/a/%40c": "application/xcap-att+xml"} {
		NewWithT(t).Expect(client.Store(uri, "application/a+xml", nil)).To(Equal(httpwire.Request{
			Method: "PUT", Target: "/xcap/" + uri, Headers: []httpwire.Header{{Name: "Authorization", Value: "Bearer t"}, {Name: "Content-Type", Value: mediaType}},
		}))
	}
}
