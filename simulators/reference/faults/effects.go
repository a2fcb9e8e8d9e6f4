package faults

import (
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

func without(rules ...rule.Name) tamper.Effect { return tamper.Effect{Off: rules} }

func switchOff(rules ...cms.Rule) tamper.Effect {
	var names []rule.Name
	for _, r := range rules {
		names = append(names, r.Name())
	}
	return without(names...)
}

func onRequest(rewrite func(tamper.Server, *xcap.Request)) tamper.Effect {
	return tamper.Effect{HTTP: func(s tamper.Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		rewrite(s, req)
		return next(req)
	}}
}

// onResponse rewrites the HTTP responses with a status.
func onResponse(status int, rewrite func(*xcap.Request, *xcap.Response)) tamper.Effect {
	return tamper.AfterHTTP(func(_ tamper.Server, req *xcap.Request, resp *xcap.Response) {
		if resp.Status == status {
			rewrite(req, resp)
		}
	})
}

// onSubscribe rewrites the initial SUBSCRIBEs at a door.
func onSubscribe(door cms.Door, rewrite func(tamper.Server, *sipmsg.Message)) tamper.Effect {
	return tamper.Effect{SIP: func(s tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		if opensAt(door, req) {
			rewrite(s, req.Message)
		}
		return next(req)
	}}
}

func opensAt(door cms.Door, req notifier.Request) bool {
	uri, _ := sipmsg.ParseURI(req.URI)
	return req.Method == "SUBSCRIBE" && req.ToTag() == "" && cms.DoorAt(uri) == door
}

// refuseSubscribe answers some SUBSCRIBEs in the server's place.
func refuseSubscribe(status int, when func(notifier.Request) bool) tamper.Effect {
	return tamper.Effect{SIP: func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		if req.Method == "SUBSCRIBE" && when(req) {
			return req.Answer(status)
		}
		return next(req)
	}}
}

// onAcceptance rewrites each 200 to a SUBSCRIBE.
func onAcceptance(rewrite func(resp *sipmsg.Message)) tamper.Effect { return onStatus(200, rewrite) }

// onStatus rewrites the responses to a SUBSCRIBE that have a status.
func onStatus(status int, rewrite func(resp *sipmsg.Message)) tamper.Effect {
	return tamper.Effect{SIP: func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		answer := next(req)
		if req.Method == "SUBSCRIBE" && answer.Response.Status == status {
			rewrite(answer.Response)
		}
		return answer
	}}
}

func onNotify(rewrite func(notifier.Notification)) tamper.Effect {
	return tamper.Effect{Notify: func(n notifier.Notification) bool {
		rewrite(n)
		return true
	}}
}

func dropNotify(cause notifier.Cause) tamper.Effect {
	return tamper.Effect{Notify: func(n notifier.Notification) bool { return n.Cause != cause }}
}
