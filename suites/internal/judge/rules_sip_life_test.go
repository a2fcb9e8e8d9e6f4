package judge

import "time"

// lifeCases are the cases of TestSIPRules for the rules that look back over a dialog.
func lifeCases() []conditionCase {
	at := func(second int, method string, status int, fields ...string) *Message {
		m := withFields(status, fields...)
		m.Method, m.Time = method, time.Unix(int64(second), 0)
		return m
	}
	after := func(m *Message, earlier ...*Message) *Observation { return &Observation{Message: m, Earlier: earlier} }
	granted := at(0, "", 200)
	contact := func(value string) *Observation { return after(at(0, "", 200, "Contact: "+value)) }
	notify := func(number, via string) *Message {
		return at(0, "NOTIFY", 0, "CSeq: "+number+" NOTIFY", "Via: SIP/2.0/"+via)
	}
	udp, tcp := notify("5", "UDP h;branch=z9hG4bK1"), notify("6", "TCP h;branch=z9hG4bK2")
	brief := func(asked string, fields ...string) *Observation {
		return &Observation{Request: withFields(0, "Expires: "+asked), Message: withFields(423, fields...)}
	}
	sentTo := func(uri string) *Observation {
		m := at(0, "NOTIFY", 0)
		m.URI = uri
		return &Observation{Request: withFields(0, "Contact: <sip:new@h>;x"), Message: m}
	}
	return []conditionCase{
		{"to-contact", on(sentTo("sip:new@h"), sentTo("sip:new@nat:1")), on(sentTo("sip:old@h")), nil},
		{"brief-expiry", on(brief("1"), brief("3599")), on(brief("0"), brief("3600"), brief("99999999999"), brief("x")), nil},
		{"names-minimum", on(brief("1", "Min-Expires: 2")), on(brief("1"), brief("1", "Min-Expires: 1")), nil},
		{"gruu", on(contact("<sip:a@h;gr=1>")), on(contact("<sip:a@h>;gr"), contact(`"<;gr>" <sip:a@h>`)), nil},
		{"one-contact", on(contact("<sip:a@h>;x")), on(contact("<tel:1>"), contact("<sip:a@h>, <sip:b@h>"), contact("*"), after(udp)), nil},
		{"notified-over-udp", on(after(granted, udp)), on(after(granted, tcp)), nil},
		{"retransmitted", on(after(granted, udp, udp)), on(after(granted, udp, tcp), after(granted, udp, notify("5", "UDP h;branch=z9hG4bK3"))), nil},
	}
}
