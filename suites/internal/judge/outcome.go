package judge

import (
	"cmp"
	"net/http"
	"strings"
)

// outcome adds the two conditions that most steps come down to. A status alone proves neither.
func (c *compiler) outcome(outcome string) {
	switch outcome {
	case "accepted":
		c.add(yesNo("a 2xx, and the request takes effect", onMessage(accepted)))
	case "refused":
		c.add(yesNo("a refusal (4xx)", onMessage(refused)))
	}
}

// effectOf says what shows that a request took effect, and how to read that. The reading is nil if nothing does.
func effectOf(o *Observation, m *Message) (expected string, read func() reading) {
	switch method := cmp.Or(o.Request, m).Method; {
	case method == "SUBSCRIBE":
		return "2xx and a NOTIFY with the state", func() reading { return stateDelivered(o) }
	case !m.HTTP || o.Document == nil:
	case method == http.MethodGet && !o.Node:
		return "2xx with the document", func() reading { return isOwn(o, m) }
	case method == http.MethodDelete && !o.Node:
		return "2xx and the document gone", func() reading { return afterWrite(o, gone) }
	case method == http.MethodPut && !o.Node:
		return "2xx and the document stored", func() reading { return afterWrite(o, isWritten) }
	case method == http.MethodPut || method == http.MethodDelete:
		return "2xx and the document changed", func() reading { return afterWrite(o, isChanged) }
	}
	return "2xx", nil
}

func accepted(o *Observation, m *Message) reading {
	expected, read := effectOf(o, m)
	if !m.Success() || read == nil {
		return reading{value: m.Success(), expected: expected, shown: m.Summary(), offending: m.StatusLine()}
	}
	effect := read()
	switch effect.expected = expected; {
	case effect.value == true:
		effect.shown = m.Summary()
	case o.ReadBack != nil:
		effect.shown = m.Summary() + ", but the next GET gave " + strings.TrimPrefix(effect.shown, "the read-back gave ")
	case !strings.HasPrefix(effect.shown, m.Summary()):
		effect.shown = m.Summary() + ", then " + effect.shown
	}
	return effect
}

func gone(_ *Observation, readBack *Message) reading {
	if !readBack.Success() && !readBack.NotFound() {
		return unknown("the read-back gave " + readBack.Summary())
	}
	return reading{value: readBack.NotFound(), shown: readBack.Summary()}
}

func afterWrite(o *Observation, judge func(*Observation, *Message) reading) reading {
	if o.ReadBack == nil {
		return unknown("the document could not be read back")
	}
	return judge(o, o.ReadBack)
}

func stateDelivered(o *Observation) reading {
	if len(o.Resources) == 0 {
		return someState(o)
	}
	for _, resource := range o.Resources {
		if r := isReported(o, resource); r.value != true {
			return r
		}
	}
	return holds("")
}

func refused(o *Observation, m *Message) reading {
	const decline = 603
	if state := someState(o); state.value == true || state.unknown {
		return reading{value: false, unknown: state.unknown, shown: m.Summary() + ", and " + state.shown, offending: state.offending}
	}
	return reading{value: m.Status/100 == 4 || m.Status == decline, shown: m.Summary(), offending: m.StatusLine()}
}
