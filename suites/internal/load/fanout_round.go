package load

import "time"

// earlyPerWatcher bounds the NOTIFYs that are kept until a change's ETag is known.
const earlyPerWatcher = 8

// round is one change of a fan-out. Each watcher is due one NOTIFY with the new ETag. The audience's lock guards it.
type round struct {
	meter *meter
	// stepwise is set for a hook's change, which may pass through versions that we never see.
	stepwise bool
	began    time.Time
	// etag is "" until the change has been read back. NOTIFYs that overtake that are kept in early.
	etag         string
	early        []arrival
	due, waiting int
	// done closes when nobody is waiting.
	done chan struct{}
}

// arrival is a NOTIFY that names an ETag, or else the cause for which it is unsound.
type arrival struct {
	to          *watcher
	at          time.Time
	etag, cause string
}

// tally is what a watcher has heard of the changes.
type tally struct {
	waiting bool
	// etag is the latest that it was rightly told, and missed one that did not come in time.
	etag, missed string
	// repeats and strangers count the NOTIFYs with the old ETag, or an unknown one, while it waits.
	repeats, strangers int64
}

func (r *round) open(watchers []*watcher) {
	for _, w := range watchers {
		if w.live() {
			w.waiting, w.repeats, w.strangers = true, 0, 0
			r.due++
			r.meter.started()
		}
	}
	if r.waiting, r.began = r.due, time.Now(); r.due == 0 {
		close(r.done)
	}
}

func (r *round) expect(etag string) {
	r.etag = etag
	for _, n := range r.early {
		r.take(n)
	}
	r.early = nil
}

func (r *round) take(n arrival) {
	switch w := n.to; {
	case r.etag == "" && len(r.early) < earlyPerWatcher*r.due:
		r.early = append(r.early, n)
	case r.etag == "":
		r.meter.fail("a flood of NOTIFYs")
	case n.cause != "" && w.waiting:
		r.settle(w)
		r.meter.ended(0, n.cause)
	case n.cause != "":
		r.meter.fail(n.cause)
	case n.etag == r.etag && w.waiting:
		r.settle(w)
		r.meter.ended(n.at.Sub(r.began), "")
		if w.etag, w.missed = n.etag, ""; r.stepwise {
			w.strangers = 0
		}
		r.meter.misdelivered(0, w.repeats, w.strangers)
	case n.etag == w.missed:
		w.etag, w.missed = n.etag, "" // it has been counted already
	case w.waiting && n.etag == w.etag:
		w.repeats++
	case w.waiting:
		w.strangers++
	case n.etag == w.etag:
		r.meter.misdelivered(0, 1, 0)
	default:
		r.meter.misdelivered(0, 0, 1)
	}
}

func (r *round) settle(w *watcher) {
	w.waiting, w.missed = false, r.etag
	if r.waiting--; r.waiting == 0 {
		close(r.done)
	}
}

// close counts those who still wait, unless the round was cut short. It reports whether all were lost.
func (r *round) close(watchers []*watcher, cut bool) (silent bool) {
	lost := 0
	for _, w := range watchers {
		if !w.waiting {
			continue
		}
		switch r.settle(w); {
		case cut:
			r.meter.ended(0, cutShort)
		case w.repeats+w.strangers > 0:
			r.meter.misdelivered(0, 0, w.repeats+w.strangers)
		default:
			lost++
		}
	}
	r.meter.misdelivered(int64(lost), 0, 0)
	return lost > 0 && lost == r.due
}
