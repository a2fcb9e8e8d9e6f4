package judge

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapdiff"
)

// A NOTIFY that is sent again shows that no answer has arrived, whatever we have missed. After ignoredCopies, which
// take 15 s, it counts as ignored. When there is no more to read, fewestCopies will do.
const ignoredCopies, fewestCopies = 7, 3

// pendingNotify is a NOTIFY on its way to a client.
type pendingNotify struct {
	// legs has it as it passed each hop, and copies counts how often it passed the last.
	legs   []*followed
	copies int
	call   *call
	// due is set if nothing gives the client cause to refuse it, and early if it overtook the answer to the initial SUBSCRIBE.
	due, early, reported bool
}

func (c *clientModel) notified(f *followed) []sighting {
	id := requestKey(f.Message)
	p := c.notifies.get(id)
	d := c.calls.get(f.CallID())
	if d == nil || f.ToTag() != d.opening.FromTag() || len(sipmsg.Lint(f.Raw)) > 0 {
		return nil
	}
	number, _ := f.CSeq()
	if p == nil {
		if f.entry.Retransmission || d.byNotify != nil && number <= d.lastNotify {
			return nil // it has been answered, or is out of order
		}
		p = &pendingNotify{call: d, early: d.open && d.granted.Raw == nil && d.first.Raw != nil}
		c.notifies.put(id, p)
		d.blurred = d.blurred || d.byNotify != nil && number != d.lastNotify+1
		d.lastNotify = number
	}
	switch i := slices.IndexFunc(p.legs, func(leg *followed) bool { return leg.Branch() == f.Branch() }); {
	case i < 0 && len(p.legs) < maxDialogs:
		p.legs, p.copies = append(p.legs, f), 1
		d.located(f)
		p.due = d.expects(f)
	case i == len(p.legs)-1:
		if p.copies++; p.copies == ignoredCopies {
			return p.ignored()
		}
	}
	return nil
}

// expects reports whether a NOTIFY is a sound one of a subscription that runs, as far as the client can know.
func (d *call) expects(f *followed) bool {
	state := Notification{Message: f.Message}.State()
	asked := &Observation{Request: d.opening}
	running := d.ended.Raw == nil && !d.leaving && !d.blurred && (d.deadline.IsZero() || f.Time.Before(d.deadline))
	if !running || state != "active" && state != "pending" || sameEvent(asked, f.Message).value != true {
		return false
	}
	if len(f.Body) > 0 && acceptedType(asked, f.Message).value != true {
		return false
	}
	if f.MediaType() == xcapdiff.MediaType && len(f.Body) > 0 {
		_, err := xcapdiff.Parse(f.Body)
		return err == nil
	}
	return true
}

// ignored fails a client only if it was there to get the NOTIFY. Otherwise it may have gone, or a core may have lost the way.
func (p *pendingNotify) ignored() []sighting {
	if p.reported {
		return nil
	}
	p.reported = true
	last, d := p.legs[len(p.legs)-1], p.call
	number, _ := last.CSeq()
	present := number == d.firstNotify && d.first.Raw != nil && !d.leaving || d.sent.After(last.Time.Add(rounding))
	r := broken(fmt.Sprintf("no answer to %d copies of a NOTIFY", p.copies))
	f := &followed{Message: last.Message, entry: last.entry, found: readings{
		"answers-notify": lenient(r, !present || len(d.opening.Values("Via")) > 1),
	}}
	return sight("client-response", f, last.Message, d.first)
}

// end reports the NOTIFYs that are still being repeated when there is no more to read.
func (c *clientModel) end() (all []sighting) {
	if c == nil {
		return nil
	}
	for _, table := range []map[string]*pendingNotify{c.notifies.old, c.notifies.young} {
		for _, id := range slices.Sorted(maps.Keys(table)) {
			if p := table[id]; p.copies >= fewestCopies {
				all = append(all, p.ignored()...)
			}
		}
	}
	return all
}

func (c *clientModel) response(f *followed) []sighting {
	id := requestKey(f.Message)
	p := c.notifies.get(id)
	if p != nil && f.Status >= 200 {
		c.notifies.drop(id)
	}
	if p == nil || f.Status < 200 {
		number, method := f.CSeq()
		if d := c.calls.get(f.CallID()); d != nil && method == "NOTIFY" && number > d.lastNotify {
			d.blurred = true
		}
		if f.entry.Retransmission {
			return nil
		}
		f.mark("is-response", true)
		return sight("client-response", f, &Message{})
	}
	f.mark("is-response", true)
	notify, d := p.legs[len(p.legs)-1], p.call
	// We may have missed the copy that it answers.
	if i := slices.IndexFunc(p.legs, func(leg *followed) bool {
		return leg.Branch() == f.Branch() || leg.entry.Local == f.entry.Local && leg.entry.Remote == f.entry.Remote
	}); i >= 0 {
		notify = p.legs[i]
		f.found["echoes-notify"] = echoesRequest(&Observation{Request: notify.Message}, f.Message)
	}
	if f.NotNow() {
		return sight("client-response", f, notify.Message, notify.entry) // a proxy's, as likely as not
	}
	f.found["answers-notify"] = holds("")
	if challenge := f.Status == 401 || f.Status == 407; p.due && !challenge && !d.leaving {
		f.found["takes-notify"] = unless(!f.Success(), f.Summary()+" to "+quote(notify.Get("Subscription-State")), f.StatusLine())
		if p.early && f.Success() {
			f.found["takes-early"] = holds("")
		} else if p.early && f.Status == 481 && d.granted.Raw == nil {
			// That the NOTIFY did overtake shows only when the 2xx comes.
			refused := &followed{Message: f.Message, entry: f.entry, found: readings{"takes-early": unless(true, f.Summary(), f.StatusLine())}}
			d.early = sight("client-response", refused, notify.Message, d.first, notify.entry)
		}
	}
	if f.Success() {
		c.told(d, notify)
	} else if f.Status == 481 {
		d.leaving = true
	}
	return sight("client-response", f, notify.Message, notify.entry)
}

// told takes in a NOTIFY that the client has accepted, and so knows of (RFC 6665 4.1.3).
func (c *clientModel) told(d *call, notify *followed) {
	seconds := func(name string) (time.Duration, bool) {
		return sipmsg.Seconds(field(notify.Message, "Subscription-State;"+name).Text)
	}
	if sameEvent(&Observation{Request: d.opening}, notify.Message).value != true || len(d.notifierTags) > 1 {
		return
	}
	if (Notification{Message: notify.Message}).State() != "terminated" {
		// One that crosses a refresh tells of the time before it.
		opened, _ := d.opening.CSeq()
		crossing := d.open || d.number != opened && notify.Time.Sub(d.sent) < timerF
		if left, told := seconds("expires"); told && (!crossing || notify.Time.Add(left).After(d.deadline)) {
			d.deadline, d.granted = notify.Time.Add(left), notify.entry
		}
		return
	}
	d.ended = notify.entry
	wait, asked := seconds("retry-after")
	switch reason := strings.ToLower(field(notify.Message, "Subscription-State;reason").Text); {
	case d.subject == "" || d.leaving || reason == "deactivated" || reason == "timeout":
	case reason == "rejected" || reason == "noresource" || reason == "invariant":
		c.holds.put(d.subject, hold{"gives-up", notify.Time.Add(discouraged), notify.entry})
	case asked:
		c.holds.put(d.subject, hold{"waits", notify.Time.Add(wait - wait/20), notify.entry})
	}
}
