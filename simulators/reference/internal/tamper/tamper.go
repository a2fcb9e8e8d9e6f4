// Package tamper is the mechanism of faults and variations. It wraps a conforming server, which knows nothing of it.
package tamper

import (
	"context"
	"slices"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/rule"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// OnePort is the rule that datagrams leave from the port that the server listens on.
const OnePort rule.Name = "one SIP port"

// Server is what an effect may use of the server that it wraps.
type Server struct {
	Store *xcap.Store
	Key   *accesstoken.Key
}

// Effect is what one fault or variation does. Every field is optional, and an effect may change the messages that it gets.
type Effect struct {
	// Off switches rules off.
	Off rule.Off
	// Review rewrites what validation found.
	Review func(cms.Verdict) []usage.Violation
	// Tag makes the ETag of a body.
	Tag func(body []byte) string
	// Refuse picks the grants that become a 403.
	Refuse func(notifier.Grant) bool
	// HTTP and SIP stand between a request and the CMS or GMS.
	HTTP func(Server, *xcap.Request, xcap.Handler) *xcap.Response
	SIP  func(Server, notifier.Request, notifier.Handler) notifier.Answer
	// MCPTT is SIP for the MCPTT server.
	MCPTT func(notifier.Request, notifier.Handler) notifier.Answer
	// Notify rewrites a NOTIFY. If it reports false, the NOTIFY is dropped, and the server takes it as delivered.
	Notify func(notifier.Notification) bool
	// Deliver stands between the server and the transaction of a NOTIFY.
	Deliver func(context.Context, notifier.Notification, notifier.Sender) notifier.Outcome
}

// Effects act together. A later one stands nearer to the wire.
type Effects []Effect

// Off returns all the rules that are switched off.
func (es Effects) Off() rule.Off {
	var off rule.Off
	for _, e := range es {
		off = append(off, e.Off...)
	}
	return off
}

// Review passes a verdict through each effect.
func (es Effects) Review(verdict cms.Verdict) []usage.Violation {
	for _, e := range es {
		if e.Review != nil {
			verdict.Violations = e.Review(verdict)
		}
	}
	return verdict.Violations
}

// Tag returns the maker of ETags, or nil.
func (es Effects) Tag() func([]byte) string {
	for _, e := range es {
		if e.Tag != nil {
			return e.Tag
		}
	}
	return nil
}

// Procedures wraps each procedure that find returns.
func (es Effects) Procedures(find func(sipmsg.URI) notifier.Procedure) func(sipmsg.URI) notifier.Procedure {
	return func(uri sipmsg.URI) notifier.Procedure {
		procedure := find(uri)
		if procedure == nil {
			return nil
		}
		return func(subscribe *sipmsg.Message, previous *notifier.Grant) (notifier.Grant, int) {
			grant, status := procedure(subscribe, previous)
			if status == 200 && slices.ContainsFunc(es, func(e Effect) bool { return e.Refuse != nil && e.Refuse(grant) }) {
				status = 403
			}
			return grant, status
		}
	}
}

// HTTP wraps a handler.
func (es Effects) HTTP(server Server, handler xcap.Handler) xcap.Handler {
	for _, e := range es {
		if next := handler; e.HTTP != nil {
			handler = func(req *xcap.Request) *xcap.Response { return e.HTTP(server, req, next) }
		}
	}
	return handler
}

// SIP wraps a handler.
func (es Effects) SIP(server Server, handler notifier.Handler) notifier.Handler {
	for _, e := range es {
		if next := handler; e.SIP != nil {
			handler = func(req notifier.Request) notifier.Answer { return e.SIP(server, req, next) }
		}
	}
	return handler
}

// MCPTT wraps the handler of the MCPTT server.
func (es Effects) MCPTT(handler notifier.Handler) notifier.Handler {
	for _, e := range es {
		if next := handler; e.MCPTT != nil {
			handler = func(req notifier.Request) notifier.Answer { return e.MCPTT(req, next) }
		}
	}
	return handler
}

// Sender wraps a sender.
func (es Effects) Sender(send notifier.Sender) notifier.Sender {
	for _, e := range slices.Backward(es) {
		if next := send; e.Deliver != nil {
			send = func(ctx context.Context, n notifier.Notification) notifier.Outcome { return e.Deliver(ctx, n, next) }
		}
	}
	return func(ctx context.Context, n notifier.Notification) notifier.Outcome {
		for _, e := range es {
			if e.Notify != nil && !e.Notify(n) {
				return notifier.Delivered
			}
		}
		return send(ctx, n)
	}
}
