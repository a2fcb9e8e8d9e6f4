package faults

import (
	"context"
	"time"

	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// timingFaults are about messages that come twice or late.
func timingFaults() []Fault {
	const requestCopy = "rfc3261/17.2.2/request-copy"
	return []Fault{
		fault("subscribe-copy-makes-dialog", requestCopy, "A second copy of a SUBSCRIBE is served as a new one.",
			tamper.Effect{SIP: func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
				return forgetting(req, next)
			}}),
		fault("publish-copy-makes-publication", requestCopy, "A second copy of a PUBLISH is served as a new one.", tamper.Effect{MCPTT: forgetting}),
		fault("first-notify-late", "rfc6665/4.2.1.2/prompt-notify", "The first NOTIFY of a subscription comes after five seconds.",
			tamper.Effect{Deliver: func(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
				if n.Cause == notifier.Subscribed {
					select {
					case <-time.After(5 * time.Second):
					case <-ctx.Done():
					}
				}
				return send(ctx, n)
			}}),
	}
}

func forgetting(req notifier.Request, next notifier.Handler) notifier.Answer {
	answer := next(req)
	answer.Forget = true
	return answer
}
