package faults

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

const (
	anHour     = "3600"
	terminated = "terminated;reason=timeout"
)

// lifeFaults break what RFC 6665 says of how a subscription is granted, refreshed and ended.
func lifeFaults() []Fault {
	return append(timingFaults(), []Fault{
		fault("obey-contact-expires", "rfc6665/3.1.1/contact-expires", "An expires parameter of Contact outranks Expires.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if _, seconds, found := strings.Cut(req.Get("Contact"), ";expires="); found {
					req.Set("Expires", seconds)
				}
			})),
		fault("ignore-new-contact", "rfc6665/3.1/target-refresh", "NOTIFYs keep going to the first Contact.",
			tamper.OnSubscribe(func(req *sipmsg.Message) {
				if req.ToTag() != "" {
					req.Del("Contact")
				}
			})),
		fault("answer-423-without-min-expires", "rfc6665/4.2.1.1/min-expires", "A 423 has no Min-Expires.",
			onStatus(423, func(resp *sipmsg.Message) { resp.Del("Min-Expires") })),
		fault("answer-423-to-an-hour", "rfc6665/4.2.1.1/423-only-if-brief", "A SUBSCRIBE for an hour gets 423.", demandTwoHours()),
		fault("accept-too-brief-refresh", "rfc6665/4.2.1.4/refresh-too-brief", "A refresh is granted a time that an initial SUBSCRIBE is refused.",
			misreport("2", func(req notifier.Request) bool { return req.ToTag() != "" && asked(req) == 1 })),
		fault("notify-after-423", "rfc6665/4.2.1/no-unsolicited-notify", "A SUBSCRIBE gets 423, and then a NOTIFY.", tamper.Effect{SIP: notifyAfter423}),

		fault("refuse-refresh", "rfc6665/4.2.1.4/refresh", "A refresh gets 500.",
			refuseSubscribe(500, func(req notifier.Request) bool { return req.ToTag() != "" && asked(req) != 0 })),
		fault("refresh-does-not-extend", "rfc6665/4.2.1.4/refresh", "A brief subscription runs out although its refresh was granted.",
			misreport("2", follows(isBrief))),
		fault("never-expire", "rfc6665/4.2.1.4/expiry", "A brief subscription lasts for an hour.", misreport(anHour, isBrief)),
		fault("expire-in-silence", "rfc6665/4.2.1.4/expiry-notify", "No NOTIFY tells that a subscription has run out.", dropNotify(notifier.Expired)),
		fault("refuse-unsubscribe", "rfc6665/4.2.1.4/unsubscribe", "Expires 0 in a dialog gets 400.", refuseSubscribe(400, isUnsubscribe)),
		fault("unsubscribe-stays-active", "rfc6665/4.2.1.4/unsubscribe", "The NOTIFY after an unsubscribe says active.",
			onState(notifier.Resubscribed, terminated, "active;expires=0")),
		fault("notify-after-unsubscribe", "rfc6665/4.4.1/ended", "Changes are still notified after an unsubscribe.", misreport(anHour, isUnsubscribe)),
		fault("notify-after-fetch", "rfc6665/4.4.1/ended", "Changes are notified after a fetch.", misreport(anHour, isFetch)),
		fault("refuse-fetch", "rfc6665/4.4.3/fetch", "An initial SUBSCRIBE with Expires 0 gets 400.", refuseSubscribe(400, isFetch)),
		fault("fetch-without-state", "rfc6665/4.4.3/fetch-state", "The NOTIFY of a fetch has no body.",
			onNotify(func(n notifier.Notification) {
				if n.Cause == notifier.Subscribed && n.Get("Subscription-State") == terminated {
					n.SetParts()
				}
			})),
		fault("ignore-refused-notify", "rfc6665/4.2.2/refused-notify", "A subscription goes on after its NOTIFY got 481 or the like.",
			without(notifier.RemoveRefusing)),
		fault("cancel-ends-subscription", "rfc6665/4.6/cancel", "After a CANCEL, a refresh gets 481.", obeyCancel()),

		fault("active-without-expires", "rfc6665/4.2.2/expires-parameter", "An active Subscription-State has no expires parameter.",
			onState(notifier.Subscribed, ";expires=.*", "")),
		fault("notify-lengthens-subscription", "rfc6665/4.2.2/expires-not-lengthened", "The first NOTIFY names ten times the time that was granted.",
			onState(notifier.Subscribed, "expires=.*", "${0}0")),
		fault("terminated-without-reason", "rfc6665/4.2.2/reason", "The NOTIFY after an unsubscribe gives no reason.",
			onState(notifier.Resubscribed, ";reason=.*", "")),
		fault("terminated-with-expires", "rfc6665/4.1.3/terminated-without-expires", "The NOTIFY after an unsubscribe has an expires parameter.",
			onState(notifier.Resubscribed, terminated, "${0};expires=0")),
		fault("terminated-with-other-reason", "rfc6665/4.2.1.4/timeout-reason", "The NOTIFY after an unsubscribe gives the reason noresource.",
			onState(notifier.Resubscribed, "timeout", "noresource")),
	}...)
}

// asked is the Expires of a request, or -1.
func asked(req notifier.Request) int {
	seconds, err := strconv.Atoi(req.Get("Expires"))
	if err != nil {
		return -1
	}
	return seconds
}

func isFetch(req notifier.Request) bool       { return req.ToTag() == "" && asked(req) == 0 }
func isUnsubscribe(req notifier.Request) bool { return req.ToTag() != "" && asked(req) == 0 }

// isBrief leaves out the one second that gets 423.
func isBrief(req notifier.Request) bool {
	return req.ToTag() == "" && asked(req) > 1 && asked(req) < 60
}

// follows picks the refreshes in a dialog that has had a certain request.
func follows(first func(notifier.Request) bool) func(notifier.Request) bool {
	var dialogs sync.Map
	return func(req notifier.Request) bool {
		if first(req) {
			dialogs.Store(req.CallID(), true)
			return false
		}
		_, found := dialogs.Load(req.CallID())
		return found && asked(req) > 0
	}
}

// onState rewrites Subscription-State by a regular expression.
func onState(cause notifier.Cause, pattern, replacement string) tamper.Effect {
	return onNotify(func(n notifier.Notification) {
		if n.Cause == cause {
			n.Set("Subscription-State", regexp.MustCompile(pattern).ReplaceAllString(n.Get("Subscription-State"), replacement))
		}
	})
}

// misreport runs some subscriptions for another time than was asked for, while every message says that they got what they asked.
func misreport(seconds string, when func(notifier.Request) bool) tamper.Effect {
	var claimed sync.Map // by Call-ID, the deadline that the subscriber is told
	effect := onNotify(func(n notifier.Notification) {
		deadline, found := claimed.Load(n.CallID())
		if !found || n.Cause == notifier.Expired {
			return
		}
		state := terminated
		if left := time.Until(deadline.(time.Time)); left > 0 {
			state = fmt.Sprintf("active;expires=%.0f", left.Seconds())
		}
		n.Set("Subscription-State", state)
	})
	effect.SIP = func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		if req.Method != "SUBSCRIBE" || !when(req) {
			claimed.Delete(req.CallID())
			return next(req)
		}
		wanted := asked(req)
		claimed.Store(req.CallID(), time.Now().Add(time.Duration(wanted)*time.Second))
		req.Set("Expires", seconds)
		answer := next(req)
		if answer.Response.Status == 200 {
			answer.Response.Set("Expires", strconv.Itoa(wanted))
		}
		return answer
	}
	return effect
}

func demandTwoHours() tamper.Effect {
	return tamper.Effect{SIP: func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		if req.Method != "SUBSCRIBE" || req.Get("Expires") != anHour {
			return next(req)
		}
		return req.Answer(423, "Min-Expires", "7200")
	}}
}

func notifyAfter423(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
	answer := next(req)
	if answer.Response.Status == 423 && req.ToTag() == "" {
		req.Set("Expires", answer.Response.Get("Min-Expires"))
		answer.Then = next(req).Then
	}
	return answer
}

func obeyCancel() tamper.Effect {
	cancelled := follows(func(req notifier.Request) bool { return req.Method == "CANCEL" })
	return tamper.Effect{SIP: func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		if cancelled(req) {
			return req.Answer(481)
		}
		return next(req)
	}}
}
