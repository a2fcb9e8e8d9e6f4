package tamper

import (
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// OnSubscribe rewrites each SUBSCRIBE before the server sees it.
func OnSubscribe(rewrite func(*sipmsg.Message)) Effect {
	return Effect{SIP: func(_ Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		if req.Method == "SUBSCRIBE" {
			rewrite(req.Message)
		}
		return next(req)
	}}
}

// AfterHTTP acts once the server has answered a request, and may change the answer.
func AfterHTTP(act func(Server, *xcap.Request, *xcap.Response)) Effect {
	return Effect{HTTP: func(s Server, req *xcap.Request, next xcap.Handler) *xcap.Response {
		resp := next(req)
		act(s, req, resp)
		return resp
	}}
}
