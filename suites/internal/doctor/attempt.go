package doctor

import (
	"cmp"
	"context"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

// attempt is one SUBSCRIBE, and what came of it.
type attempt struct {
	to, actor, token, protection string
	usage                        *target.Usage
	keys                         *target.ProtectionKeys
	// resource is the document, if not the usage's usual one.
	resource string
	// doubt is an earlier problem that would explain a refusal.
	doubt string
	// then is called once the first state has come, while the subscription lives.
	then func(*lab.Call)

	uri      string
	answer   fetched
	notified bool
	// seen counts the NOTIFYs that came before then was called.
	seen int
	// entries counts what the first NOTIFYs report, and hidden says whether any of it was encrypted.
	entries int
	hidden  bool
}

func (d *doctor) subscribe(ctx context.Context, a *attempt) {
	v := d.visit(0)
	call := v.Call(a.actor, "", false)
	s := v.Subscription(call)
	defer v.Unsubscribe(ctx, call, s, func(*sipmsg.Message) {})
	s.URI, _ = v.RequestURI(a.to, a.usage.AUID)
	if a.uri = s.URI; v.NeedsList(a.to) {
		s.Resources = []string{cmp.Or(a.resource, probeName(a.usage, v.Cast).Path)}
	}
	if a.answer.Message, a.answer.err = a.send(ctx, v, call, s); !a.answer.served() {
		return
	}
	a.notified = awaitNotify(ctx, call, 0, d.target.Timeouts.Notify)
	// A notifier may first say "pending", or send no body (RFC 6665 4.2.1.2).
	if a.tally(ctx, s); a.notified && a.entries == 0 && a.stateDue() && awaitNotify(ctx, call, len(s.Notifications), d.target.Timeouts.Quiet) {
		a.tally(ctx, s)
	}
	if a.then != nil && a.entries > 0 {
		a.seen = len(s.Notifications)
		a.then(call)
	}
}

func awaitNotify(ctx context.Context, call *lab.Call, seen int, patience time.Duration) bool {
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	_, err := call.AwaitNotify(waiting, seen)
	return err == nil
}

// stateDue is true of a proper SUBSCRIBE to a document that was seen to be there.
func (a *attempt) stateDue() bool {
	return a.doubt == "" && a.token == "" && a.protection == "" && a.actor != "unlisted-server" && (a.usage.Provisioned || a.resource != "")
}

func (a *attempt) tally(ctx context.Context, s *cmc.Subscription) {
	s.Read(ctx)
	for _, n := range s.Notifications {
		if n.Diff != nil {
			a.entries += len(n.Diff.Entries)
		}
		a.hidden = a.hidden || n.Protection != nil && n.Protection.Encrypted
	}
}

func (a *attempt) send(ctx context.Context, v *lab.Visit, call *lab.Call, s *cmc.Subscription) (*transcript.Message, error) {
	as, err := v.Actor(a.actor, a.token, "")
	if err != nil {
		return nil, err
	}
	request := as.Subscribe(mcs.Subscription{URI: s.URI, Resources: s.Resources, Initial: true})
	request.Parts, err = v.Protect(s, a.keys, a.actor, a.protection, request.Parts)
	if err := cmp.Or(err, v.Register(ctx, a.actor)); err != nil {
		return nil, err
	}
	x, err := v.Transact(ctx, call, func(ctx context.Context) (_, _ *sipmsg.Message, _ error) { return call.Send(ctx, s.Within(request)) }, request.Method)
	if err != nil {
		return nil, err
	}
	return x.Response, nil
}
