package gms

import (
	"context"
	"errors"
	"net/url"
	"strconv"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
	"github.com/mcxspec/mcxspec/internal/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/resourcelist"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
)

// The rules of subscribing at a partner that a fault can switch off.
const (
	RelayGroups     rule.Name = "another provider's group document is subscribed to at its GMS"
	RelayKeys       rule.Name = "another provider's GKTPs are subscribed to at its GMS"
	PassNewsOn      rule.Name = "a partner's NOTIFYs are passed on"
	NameCallingUser rule.Name = "a relayed SUBSCRIBE names its user"
)

// farewell bounds the wait for a partner to confirm the end of a subscription.
const farewell = 4 * time.Second

// errRefused says that a partner answered a SUBSCRIBE, but not with 2xx.
var errRefused = errors.New("the partner refused the subscription")

// relay is the state of the subscriptions that the GMS holds at others.
type relay struct {
	// alive ends when the GMS closes, and with it every request to a partner.
	alive   context.Context
	abandon context.CancelFunc
	agent   *sipua.Agent
}

func (g *GMS) startRelay() {
	g.relay.alive, g.relay.abandon = context.WithCancel(context.Background())
	g.relay.agent = sipua.Attach(g.config.Endpoint)
	g.notifier = notifier.New(notifier.Config{
		Store:     g.store,
		XCAPRoot:  g.config.XCAPRoot,
		HostPort:  g.config.Endpoint.HostPort(),
		Procedure: g.config.Procedures(g.procedure),
		Off:       g.config.Off,
		Send:      g.config.Send,
	})
}

// Offer takes a NOTIFY that belongs to one of the GMS's own subscriptions. Any other request is for HandleSIP.
func (g *GMS) Offer(in *sipnet.Incoming) bool {
	return in.Message.Method == "NOTIFY" && g.relay.agent.Offer(in)
}

// relayed is 6.3.13.3.2.2 e). The group's own GMS judges the user's rights.
func (g *GMS) relayed(user string, r notifier.Resource) notifier.Source {
	route, foreign := g.routes.Find(GroupIDOf(r.Document))
	isGroup, isKeys := r.Document.AUID == GroupsAUID, r.Document.AUID == keysAUID && r.Node != nil
	if !foreign || !isGroup && !isKeys {
		return nil
	}
	var onBehalf mcpttinfo.Info
	if g.enforces(NameCallingUser) {
		onBehalf.CallingUserID = user
	}
	return func(ctx context.Context, tell func(xcapdiff.Entry)) {
		if !g.enforces(PassNewsOn) {
			tell = func(xcapdiff.Entry) {}
		}
		if isGroup && g.enforces(RelayGroups) || isKeys && g.enforces(RelayKeys) {
			// A resource that cannot be had is one that no NOTIFY tells of (RFC 5875 4.7).
			_ = g.subscribeAt(ctx, route, r.Sel, onBehalf, tell)
		}
	}
}

// subscribeAt holds a subscription to one resource of a partner (table A.2.3-11), until the context or the partner ends it.
func (g *GMS) subscribeAt(ctx context.Context, route Route, sel string, onBehalf mcpttinfo.Info, tell func(xcapdiff.Entry)) error {
	dialog := g.relay.agent.NewDialog(sipua.Path{Server: route.SIP})
	defer dialog.Close()
	dialog.MoveContact("gms")
	request := sipua.Request{Method: "SUBSCRIBE", URI: route.PSI, From: g.config.PSI, Parts: []sipmsg.Part{
		{ContentType: resourcelist.MediaType, Body: resourcelist.Build([]string{sel})},
		{ContentType: mcpttinfo.MediaType, Body: onBehalf.Bytes()},
	}}
	request.Headers = append(mcs.SubscribeHeaders(), mcs.Identify(g.config.PSI, true)...)
	request.Edit = func(m *sipmsg.Message) { m.Set("Event", "xcap-diff; diff-processing=no-patching") }
	defer g.unsubscribe(dialog, request)

	for next := 0; ; {
		_, response, err := dialog.Send(ctx, request)
		if err != nil {
			return err
		}
		if response.Status/100 != 2 {
			return errRefused
		}
		term, cancel := context.WithTimeout(ctx, halfLife(response))
		next, err = listen(term, dialog, next, func(entry xcapdiff.Entry) {
			if sameSel(notifier.Relative(route.XCAPRoot, entry.Sel), sel) {
				tell(entry)
			}
		})
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
	}
}

// listen passes on the entries of the NOTIFYs from an index on, and returns the next index. The error is nil if the partner ended the subscription.
func listen(ctx context.Context, dialog *sipua.Dialog, next int, tell func(xcapdiff.Entry)) (int, error) {
	for ; ; next++ {
		notify, err := dialog.AwaitNotify(ctx, next)
		if err != nil {
			return next, err
		}
		if diff, err := xcapdiff.Parse(notify.Message.Body); err == nil {
			for _, entry := range diff.Entries {
				tell(entry)
			}
		}
		if sipua.Terminates(notify.Message) {
			return next, nil
		}
	}
}

// unsubscribe ends what the partner may still hold, and takes its last NOTIFY. A GMS that closes says nothing.
func (g *GMS) unsubscribe(dialog *sipua.Dialog, request sipua.Request) {
	if !dialog.Active() || g.relay.alive.Err() != nil {
		return
	}
	ctx, cancel := context.WithTimeout(g.relay.alive, farewell)
	defer cancel()
	request.Parts, request.Edit = nil, func(m *sipmsg.Message) { m.Set("Expires", "0") }
	if _, response, err := dialog.Send(ctx, request); err == nil && response.Status/100 == 2 {
		_, _ = listen(ctx, dialog, 0, func(xcapdiff.Entry) {}) // Without that NOTIFY, it is over all the same.
	}
}

// halfLife returns when to refresh a subscription that a response has granted.
func halfLife(response *sipmsg.Message) time.Duration {
	seconds, err := strconv.ParseUint(response.Get("Expires"), 10, 32)
	if err != nil {
		return time.Minute
	}
	return max(time.Second, time.Duration(seconds)*time.Second/2)
}

func sameSel(a, b string) bool {
	plainA, errA := url.PathUnescape(a)
	plainB, errB := url.PathUnescape(b)
	return errA == nil && errB == nil && plainA == plainB
}
