package judge

import "fmt"

// sameAnswer is RFC 3261 17.2.2. It compares what would show that the copy was taken for a new request.
func sameAnswer(o *Observation, m *Message) reading {
	if o.Again == nil {
		return broken("no answer to the second copy")
	}
	if o.Again.NotNow() {
		return unknown("the second copy got " + o.Again.Summary())
	}
	if o.Again.Status != m.Status {
		return reading{value: false, shown: m.Summary() + ", and then " + o.Again.Summary(), offending: o.Again.StatusLine()}
	}
	name, first, second := "SIP-ETag", m.Get("SIP-ETag"), o.Again.Get("SIP-ETag")
	if o.Request.Method == "SUBSCRIBE" {
		name, first, second = "To tag", m.ToTag(), o.Again.ToTag()
	}
	if first+second == "" {
		return unknown("neither answer has a " + name)
	}
	if first != second {
		return reading{value: false, shown: fmt.Sprintf("%s %s, and then %s", name, quote(first), quote(second)), offending: second}
	}
	return holds("")
}
