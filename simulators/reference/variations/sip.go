package variations

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/wire"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/notifier"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
)

// onNotify acts on delivery, so that faults have had the NOTIFY in its usual form.
func onNotify(rewrite func(*notifier.Notification)) tamper.Effect {
	return tamper.Effect{Deliver: func(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
		rewrite(&n)
		return send(ctx, n)
	}}
}

// onHeader rewrites the headers of responses and NOTIFYs.
func onHeader(rewrite func(*sipmsg.Header)) tamper.Effect {
	respell := func(m *sipmsg.Message) {
		for i := range m.Headers {
			rewrite(&m.Headers[i])
		}
	}
	effect := onNotify(func(n *notifier.Notification) { respell(n.Message) })
	effect.SIP = func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
		answer := next(req)
		respell(answer.Response)
		return answer
	}
	return effect
}

func compact(h *sipmsg.Header) {
	for letter := range strings.SplitSeq("cfimotuv", "") {
		if h.Is(letter) {
			h.Name = letter
		}
	}
}

func fold(h *sipmsg.Header) {
	switch {
	case h.Is("From") || h.Is("To"):
		h.Value = strings.Replace(h.Value, ">;", ">\r\n ;", 1)
	case h.Is("Subscription-State"):
		h.Value = strings.Replace(h.Value, ";", "\r\n\t;", 1)
	case h.Is("Contact") || h.Is("Event") || h.Is("Expires") || h.Is("Content-Type"):
		h.Value = "\r\n " + h.Value
	}
}

func shorten(subscribe *sipmsg.Message) {
	const longest = 300
	asked, err := strconv.ParseUint(subscribe.Get("Expires"), 10, 64)
	if !subscribe.Has("Expires") || asked > longest || errors.Is(err, strconv.ErrRange) {
		subscribe.Set("Expires", strconv.Itoa(longest))
	}
}

func forgetMode(subscribe *sipmsg.Message) {
	event, params := sipmsg.SplitParams(subscribe.Get("Event"))
	if _, asked := params.Get("diff-processing"); asked {
		subscribe.Set("Event", event+params.With("diff-processing", "no-patching").String())
	}
}

func largeOverTCP(n *notifier.Notification) {
	const largest, roomForVia = 1300, 100
	if n.To.Transport == wire.UDP && len(n.Bytes())+roomForVia > largest {
		n.To.Transport = wire.TCP
	}
}

// announce begins each lasting subscription with a NOTIFY that has a state and no body. The others move up by one CSeq.
func announce(state string) tamper.Effect {
	return tamper.Effect{Deliver: func(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
		sequence, _ := n.CSeq()
		if usual, params := sipmsg.SplitParams(n.Get("Subscription-State")); sequence == 1 && usual == "active" {
			first, began := n, time.Now()
			first.Message = n.Clone()
			first.SetParts()
			first.Set("Subscription-State", state+params.String())
			if outcome := send(ctx, first); outcome != notifier.Delivered {
				return outcome
			}
			text, _ := params.Get("expires")
			if left, err := strconv.Atoi(text); err == nil {
				left = max(0, left-int(time.Since(began).Seconds()))
				n.Set("Subscription-State", usual+params.With("expires", strconv.Itoa(left)).String())
			}
		}
		n.Set("CSeq", fmt.Sprintf("%d NOTIFY", sequence+1))
		return send(ctx, n)
	}}
}

// notifyFirst holds a 200 back until a NOTIFY of its dialog has been answered, or else until just before the SUBSCRIBE would be repeated.
func notifyFirst() tamper.Effect {
	const patience = 450 * time.Millisecond
	var held sync.Map // by Call-ID, what lets the 200 go
	return tamper.Effect{
		SIP: func(_ tamper.Server, req notifier.Request, next notifier.Handler) notifier.Answer {
			answer := next(req)
			if answer.Then == nil {
				return answer
			}
			waiting, release := context.WithTimeout(context.Background(), patience)
			held.Store(req.CallID(), &release)
			answer.Then()
			return notifier.Answer{Response: answer.Response, Wait: func() {
				<-waiting.Done()
				held.CompareAndDelete(req.CallID(), &release)
			}}
		},
		Deliver: func(ctx context.Context, n notifier.Notification, send notifier.Sender) notifier.Outcome {
			if release, found := held.Load(n.CallID()); found {
				defer (*release.(*context.CancelFunc))()
			}
			return send(ctx, n)
		},
	}
}

func accepts(subscribe *sipmsg.Message, mediaType string) bool {
	return slices.ContainsFunc(subscribe.Values("Accept"), func(value string) bool { return sipmsg.SameMediaType(value, mediaType) })
}
