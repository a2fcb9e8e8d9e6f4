package sipua

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/sipnet"
)

// What a dialog keeps of its NOTIFYs.
const (
	maxNotifies    = 1024
	maxNotifyBytes = 16 << 20
)

// ErrFlood says that a NOTIFY came but was not kept.
var ErrFlood = errors.New("the dialog got more than 1,024 NOTIFYs or 16 MiB of them")

// Notify is a NOTIFY as it reached the agent.
type Notify struct {
	Message *sipmsg.Message
	Time    time.Time
}

// inbox is the part of a Dialog that holds NOTIFYs.
type inbox struct {
	notifies []Notify
	size     int
	flooded  bool
	answer   int
	withheld []*sipnet.Incoming
	changed  chan struct{} // made by a waiter, closed by wake
	listener func(Notify)
	// editAnswer is nil but for a client with a fault.
	editAnswer func(*sipmsg.Message)
}

func (b *inbox) wake() {
	if b.changed != nil {
		close(b.changed)
		b.changed = nil
	}
}

// OnNotify hands each later NOTIFY to listener, once it is answered, in place of keeping it.
// The listener runs in the read loop: it may use the dialog, but must not block.
func (d *Dialog) OnNotify(listener func(Notify)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.listener = listener
}

func (d *Dialog) receive(in *sipnet.Incoming) {
	if listener := d.take(in); listener != nil {
		listener(Notify{in.Message, in.Time})
	}
}

// take notes and answers a NOTIFY. It returns the listener, or else keeps the NOTIFY.
func (d *Dialog) take(in *sipnet.Incoming) func(Notify) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.noteNotify(in.Message)
	if Terminates(in.Message) {
		d.ended = true
	}
	if d.listener == nil {
		d.keep(in)
	}
	if d.answer != 0 {
		d.reply(in)
	} else if !d.flooded && len(d.withheld) < maxNotifies {
		d.withheld = append(d.withheld, in)
	}
	d.wake()
	return d.listener
}

// Terminates reports whether a NOTIFY ends its subscription.
func Terminates(notify *sipmsg.Message) bool {
	return strings.EqualFold(sipmsg.BareValue(notify.Get("Subscription-State")), "terminated")
}

func (d *Dialog) keep(in *sipnet.Incoming) {
	req := in.Message
	d.size += len(req.Body)
	for _, h := range req.Headers {
		d.size += len(h.Name) + len(h.Value)
	}
	d.flooded = d.flooded || len(d.notifies) == maxNotifies || d.size > maxNotifyBytes
	if !d.flooded {
		d.notifies = append(d.notifies, Notify{req, in.Time})
	}
}

func (d *Dialog) reply(in *sipnet.Incoming) {
	d.ended = d.ended || d.answer == 481
	headers := make([]sipmsg.Header, 0, 4)
	if d.answer/100 == 2 {
		// A NOTIFY may create the dialog, or refresh its target (RFC 3261 12.1.1).
		for _, route := range in.Message.Values("Record-Route") {
			headers = append(headers, sipmsg.Header{Name: "Record-Route", Value: route})
		}
		headers = append(headers, sipmsg.Header{Name: "Contact", Value: d.contact()})
	}
	res := responseTo(in, d.answer, d.localTag, headers...)
	if d.editAnswer != nil {
		d.editAnswer(res)
	}
	if res.Status != 0 {
		_ = in.Respond(res) // as good as lost
	}
}

// EditAnswers gives edit the last word on the answers to later NOTIFYs. One whose Status it sets to 0 is not sent.
func (d *Dialog) EditAnswers(edit func(*sipmsg.Message)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.editAnswer = edit
}

// AnswerWith sets the status with which later NOTIFYs are answered, 200 at first.
// 0 withholds the answers until a later call gives a status for them.
func (d *Dialog) AnswerWith(status int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.answerWith(status)
}

func (d *Dialog) answerWith(status int) {
	if d.answer = status; status == 0 {
		return
	}
	for _, in := range d.withheld {
		d.reply(in)
	}
	d.withheld = nil
}

// Notifies returns the NOTIFYs so far in arrival order, without retransmissions.
func (d *Dialog) Notifies() []Notify {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(d.notifies)
}

// AwaitNotify waits until the NOTIFY with the index, counted from 0, has come.
func (d *Dialog) AwaitNotify(ctx context.Context, index int) (Notify, error) {
	for {
		n, changed, err := d.poll(index)
		if changed == nil {
			return n, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return Notify{}, ctx.Err()
		case <-d.agent.closed:
			return Notify{}, sipnet.ErrClosed
		}
	}
}

// poll returns the outcome of a wait, or else a channel that closes when there may be one.
func (d *Dialog) poll(index int) (Notify, <-chan struct{}, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	switch {
	case index < 0:
		return Notify{}, nil, fmt.Errorf("there is no NOTIFY number %d", index)
	case index < len(d.notifies):
		return d.notifies[index], nil, nil
	case d.flooded:
		return Notify{}, nil, ErrFlood
	case d.closed:
		return Notify{}, nil, errors.New("the dialog is closed")
	}
	if d.changed == nil {
		d.changed = make(chan struct{})
	}
	return Notify{}, d.changed, nil
}
