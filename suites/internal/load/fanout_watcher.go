package load

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipua"
)

// How many SUBSCRIBEs of a fan-out are in flight: without a rate, and at most with one.
const (
	joining      = 64
	joiningPaced = 1024
)

// watcher is one subscription of a fan-out.
type watcher struct {
	member *member
	dialog *sipua.Dialog
	// remoteTag is that of the first NOTIFY, and branch that of the latest.
	remoteTag, branch string
	sequence          uint32
	expiry            time.Time
	held              bool
	// asking is set while a SUBSCRIBE waits for its NOTIFY. It gets the cause, or "".
	asking  chan string
	leaving bool
	tally
}

func (w *watcher) live() bool { return w.held }

// errand is the ledger of the flows around the measured part, of which only the errors count.
type errand struct {
	meter *meter
	name  string
}

func (errand) started() {}

func (e errand) ended(_ time.Duration, cause string) {
	if cause != "" && cause != cutShort {
		e.meter.fail(e.name + ": " + cause)
	}
}

// assemble makes the subscriptions.
func (a *audience) assemble(ctx context.Context) {
	p := pace{rate: a.Rate, count: a.Subscribers, inFlight: joining}
	if a.Rate > 0 {
		p.inFlight = joiningPaced
	}
	a.drive(ctx, p, errand{a.meter, "set-up"}, func(ctx context.Context, f flow) {
		member := a.member(f.number)
		w := &watcher{member: member, dialog: member.Agent.NewDialog(member.Path)}
		w.dialog.OnNotify(func(n sipua.Notify) { a.hear(w, n) })
		a.mu.Lock()
		a.watchers = append(a.watchers, w)
		a.mu.Unlock()
		f.spawn(func() (time.Time, string) {
			return f.due, a.ask(ctx, f, w, func(r *requests) sipua.Request { return r.Subscribe })
		})
	})
}

// refresh renews the subscriptions that might run out before the next chance.
func (a *audience) refresh(ctx context.Context) {
	t := a.crowd.Target.Timeouts
	horizon := 2*t.Quiet + t.Notify + t.SIP + t.Command
	a.askAll(ctx, "refresh", a.pick(func(w *watcher) bool { return w.held && time.Until(w.expiry) < horizon }),
		func(r *requests) sipua.Request { return r.Refresh })
}

// dismiss ends the subscriptions, even after ctx has ended.
func (a *audience) dismiss(ctx context.Context) {
	// allowance bounds the whole, for a server that lets each unsubscribe time out.
	const allowance = 20 * time.Millisecond
	active := func(w *watcher) bool { return w.dialog.Active() }
	a.mu.Lock()
	a.round = nil
	for _, w := range a.watchers {
		w.leaving = true
	}
	a.mu.Unlock()
	if a.KeepSubscriptions || a.gone.Load() {
		return
	}
	held := a.pick(active)
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), a.crowd.Target.Timeouts.SIP+time.Duration(len(held))*allowance)
	defer cancel()
	a.askAll(leaving, "unsubscribe", held, func(r *requests) sipua.Request { return r.Unsubscribe })
	if left := len(a.pick(active)); left > 0 && leaving.Err() != nil {
		a.crowd.Problem(fmt.Sprintf("the server is too slow to end the subscriptions, and may still hold %d", left))
	}
	// The NOTIFY of the restored document gets 481, which ends what is left.
	for _, w := range held {
		w.dialog.Close()
	}
}

func (a *audience) askAll(ctx context.Context, name string, watchers []*watcher, request func(*requests) sipua.Request) {
	if len(watchers) == 0 {
		return
	}
	a.drive(ctx, pace{count: len(watchers), inFlight: joining}, errand{a.meter, name}, func(ctx context.Context, f flow) {
		f.spawn(func() (time.Time, string) { return f.due, a.ask(ctx, f, watchers[f.number], request) })
	})
}

// ask sends a SUBSCRIBE, and waits for its 200 and its NOTIFY. A watcher for which that fails takes no part in later rounds.
func (a *audience) ask(ctx context.Context, f flow, w *watcher, request func(*requests) sipua.Request) (cause string) {
	notified := make(chan string, 1)
	var tag string
	var expiry time.Time
	a.mu.Lock()
	w.asking, w.held = notified, false
	a.mu.Unlock()
	defer func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		if cause == "" && tag != w.remoteTag {
			cause = foreignNotify
		}
		w.asking, w.expiry, w.held = nil, expiry, cause == "" && w.dialog.Active()
		if cause == "" && !w.held && !w.leaving {
			cause = endedByServer
		}
	}()
	requests, err := w.member.Requests()
	if err != nil {
		return noToken
	}
	sending, cancel := context.WithTimeout(ctx, a.crowd.Target.Timeouts.SIP)
	defer cancel()
	_, response, err := w.dialog.Send(sending, request(requests))
	if err != nil {
		return a.unanswered(ctx, "SUBSCRIBE", err)
	}
	if f.answered(); response.Status/100 != 2 {
		return fmt.Sprintf("SUBSCRIBE got %d", response.Status)
	}
	granted, _ := strconv.ParseUint(response.Get("Expires"), 10, 32) // without one, it is refreshed before each change
	tag, expiry = response.ToTag(), f.due.Add(time.Duration(granted)*time.Second)
	select {
	case cause = <-notified:
		return cause
	case <-ctx.Done():
		return cutShort
	case <-time.After(a.crowd.Target.Timeouts.Notify):
		return "no NOTIFY with the state"
	}
}

// hear takes a NOTIFY on the agent's read loop.
func (a *audience) hear(w *watcher, notify sipua.Notify) {
	m := notify.Message
	sequence, _ := m.CSeq()
	a.mu.Lock()
	defer a.mu.Unlock()
	// The endpoint absorbs retransmissions, but remembers only so many requests.
	if sequence == w.sequence && m.Branch() == w.branch {
		return
	}
	w.sequence, w.branch, w.remoteTag = sequence, strings.Clone(m.Branch()), cmp.Or(w.remoteTag, strings.Clone(m.FromTag()))
	n, cause := readNotify(m, dialogID{w.dialog.CallID(), w.dialog.LocalTag(), w.remoteTag})
	if n.terminated && !w.leaving {
		cause = endedByServer
	}
	switch {
	case cause == "" && (w.leaving && !n.terminated || !w.leaving && n.etag == ""):
	case w.asking != nil:
		w.asking <- cause
		w.asking, w.etag = nil, strings.Clone(n.etag)
	case w.leaving:
	case a.round != nil && w.held:
		a.round.take(arrival{w, notify.Time, strings.Clone(n.etag), cause})
	case w.held && cause != "":
		a.meter.fail(cause)
	}
	w.held = w.held && !n.terminated
}
