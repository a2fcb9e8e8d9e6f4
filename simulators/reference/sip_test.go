package reference_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

const (
	proxyPSI = "sip:subscription-proxy@cms.example.com"
	rootPSI  = "sip:xcap-root@cms.example.com"
	orgPSI   = "sip:org1@cms.example.com;auid=org.3gpp.mcptt.service-config"
)

// dialog is a subscriber that also stands as the record-routing hop in front of itself.
type dialog struct {
	*client
	endpoint *sipnet.Endpoint
	cms      sipnet.Addr
	notifies chan *sipmsg.Message
	uri, to  string
	sequence int
	// response and notify are the latest.
	response, notify *sipmsg.Message
}

func (c *client) dial(transport wire.Transport, uri string) *dialog {
	d := &dialog{client: c, uri: uri, to: "<" + uri + ">", notifies: make(chan *sipmsg.Message, 16)}
	var err error
	d.cms, err = sipnet.ParseAddr(c.target.CMS.SIP)
	check(c.t, err)
	d.cms.Transport = transport
	d.endpoint, err = sipnet.Listen(sipnet.Config{Handle: func(in *sipnet.Incoming) {
		_ = in.Respond(sipmsg.NewResponse(in.Message, 200, "OK"))
		d.notifies <- in.Message
	}})
	check(c.t, err)
	c.t.Cleanup(func() { check(c.t, d.endpoint.Close()) })
	return d
}

// subscribe returns the status, and after a 200 the sels of the NOTIFY. A field without a value is removed.
func (d *dialog) subscribe(asserted string, info mcpttinfo.Info, list []string, fields ...string) string {
	d.sequence++
	m := &sipmsg.Message{Method: "SUBSCRIBE", URI: d.uri}
	for _, field := range append([]string{
		"Via: SIP/2.0/UDP ue.example.com;branch=z9hG4bKlower", "Max-Forwards: 69",
		"Record-Route: <sip:" + d.endpoint.HostPort() + ";lr>", "Contact: <sip:ue.example.com>",
		"From: <" + asserted + ">;tag=1", "To: " + d.to, "Call-ID: " + d.endpoint.HostPort(), fmt.Sprintf("CSeq: %d SUBSCRIBE", d.sequence),
		"P-Asserted-Identity: <" + asserted + ">", "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt",
		"Event: xcap-diff", "Expires: 600",
	}, fields...) {
		if name, value, set := strings.Cut(field, ": "); set {
			m.Set(name, value)
		} else {
			m.Del(name)
		}
	}
	var parts []sipmsg.Part
	if info != (mcpttinfo.Info{}) {
		parts = append(parts, sipmsg.Part{ContentType: mcpttinfo.MediaType, Body: info.Bytes()})
	}
	if list != nil {
		parts = append(parts, sipmsg.Part{ContentType: resourcelist.MediaType, Body: resourcelist.Build(list)})
	}
	m.SetParts(parts...)
	var err error
	d.response, err = d.endpoint.Request(d.t.Context(), m, d.cms)
	check(d.t, err)
	outcome := fmt.Sprint(d.response.Status)
	if d.response.Status == 200 {
		d.to = d.response.Get("To")
		for _, entry := range d.await().Entries {
			outcome += " " + entry.Sel
		}
	}
	return outcome
}

func (d *dialog) await() *xcapdiff.Diff {
	select {
	case d.notify = <-d.notifies:
	case <-time.After(20 * time.Second):
		d.t.Fatal("no NOTIFY came")
	}
	if breaches := slices.Concat(sipmsg.Lint(d.response.Bytes()), sipmsg.Lint(d.notify.Bytes())); len(breaches) > 0 {
		d.t.Error(breaches)
	}
	diff, err := xcapdiff.Parse(d.notify.Body)
	check(d.t, err)
	return diff
}

func TestServerSubscription(t *testing.T) {
	for _, transport := range []wire.Transport{wire.UDP, wire.TCP} {
		c := start(t, reference.Options{})
		d := c.dial(transport, orgPSI)
		var none mcpttinfo.Info
		c.want("unlisted", d.subscribe(stranger, none, nil), "403")
		c.want("no ICSI", d.subscribe(server, none, nil, "P-Asserted-Service"), "403")
		c.want("package", d.subscribe(server, none, nil, "Event: presence"), "489")
		c.want("initial", d.subscribe(server, none, nil), "200 "+config)

		hop := "<sip:" + d.endpoint.HostPort() + ";lr>"
		c.want("Record-Route", d.response.Get("Record-Route"), hop)
		c.want("Vias", fmt.Sprint(len(d.response.Values("Via"))), "2")
		c.want("Contact", d.response.Get("Contact"), "<sip:org1@"+d.cms.HostPort()+sipnet.TransportParam(transport)+";gr>")
		c.want("Expires", d.response.Get("Expires"), "600")
		c.want("route", d.notify.URI+" "+d.notify.Get("Route"), "sip:ue.example.com "+hop)
		c.want("tags", d.notify.FromTag()+" "+d.notify.ToTag(), d.response.ToTag()+" 1")
		c.want("Event", d.notify.Get("Event"), "xcap-diff")
		want := xcapdiff.Diff{Root: c.target.CMS.Root, Entries: []xcapdiff.Entry{
			{Kind: xcapdiff.Document, Sel: config, NewETag: strings.Trim(c.do("GET", config, "", asserting(server)).header.Get("ETag"), `"`)},
		}}
		c.want("diff", string(d.notify.Body), string(want.Bytes()))

		c.want("another identity", d.subscribe(stranger, none, []string{config}), "403")
		c.want("forbidden list", d.subscribe(server, none, []string{ueConfig}), "403")
		c.want("bare refresh", d.subscribe(server, none, nil, "P-Asserted-Identity", "P-Asserted-Service"), "200 "+config)
		c.want("unsubscribe", d.subscribe(server, none, nil, "Expires: 0"), "200 "+config)
		c.want("state", d.notify.Get("Subscription-State"), "terminated;reason=timeout")
		c.want("dead dialog", d.subscribe(server, none, nil), "481")
	}
}

func TestProxySubscription(t *testing.T) {
	c := start(t, reference.Options{})
	d := c.dial(wire.UDP, proxyPSI)
	var none mcpttinfo.Info
	for name, token := range c.badTokens() {
		c.want(name, d.subscribe(user1, mcpttinfo.Info{AccessToken: token}, []string{profile1}), "403")
	}
	info := mcpttinfo.Info{AccessToken: c.token(user1)}
	c.want("no token", d.subscribe(user1, none, []string{profile1}), "403")
	c.want("asserted as the owner", d.subscribe(user2, info, []string{profile2}), "403")
	c.want("mixed", d.subscribe(user1, info, []string{profile2, profile1, profile1}), "200 "+profile1)
	c.want("forbidden", d.subscribe(user1, none, []string{profile2}), "403")
	c.want("kept", d.subscribe(user1, none, nil), "200 "+profile1)
	c.want("new list", d.subscribe(user1, none, []string{config, ueConfig}), "200 "+config+" "+ueConfig)
}

func TestXCAPRootSubscription(t *testing.T) {
	c := start(t, reference.Options{})
	d := c.dial(wire.UDP, rootPSI)
	var none mcpttinfo.Info
	c.want("unlisted", d.subscribe(stranger, none, []string{config}), "403")
	c.want("initial", d.subscribe(server, none, []string{ueConfig, config}), "200 "+config)
	c.want("as itself", d.subscribe(server, none, []string{ueConfig}), "403")
	c.want("for another user", d.subscribe(server, mcpttinfo.Info{CallingUserID: user2}, []string{ueConfig}), "403")
	c.want("for the owner", d.subscribe(server, mcpttinfo.Info{CallingUserID: user1}, []string{ueConfig}), "200 "+ueConfig)
}
