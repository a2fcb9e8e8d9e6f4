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
	const first, second = "CSeq: 1 SUBSCRIBE", "CSeq: 2 SUBSCRIBE"
	subscribe, granted := at(0, "SUBSCRIBE", 0, first, "Expires: 600"), at(0, "", 200, first, "Expires: 60")
	refresh, refused := at(30, "SUBSCRIBE", 0, second, "Expires: 600"), at(0, "", 403, first)
	left := func(when int, seconds string) *Message {
		return at(when, "NOTIFY", 0, "Subscription-State: active;expires="+seconds)
	}
	notify := func(number, via string) *Message {
		return at(0, "NOTIFY", 0, "CSeq: "+number+" NOTIFY", "Via: SIP/2.0/"+via)
	}
	udp, tcp := notify("5", "UDP h;branch=z9hG4bK1"), notify("6", "TCP h;branch=z9hG4bK2")
	taken := at(0, "", 200, "CSeq: 5 NOTIFY")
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
		{"within-grant",
			on(after(left(0, "600"), subscribe), after(left(30, "60"), subscribe, granted), after(left(30, "600"), subscribe, granted, refresh)),
			on(after(left(0, "700"), subscribe), after(left(50, "60"), subscribe, granted), after(left(30, "600"), subscribe, granted, refresh, at(30, "", 403, second))), nil},
		{"cseq-increases",
			on(after(tcp, udp, taken), after(udp, tcp), after(notify("4", "UDP h"), udp, taken)),
			on(after(udp, udp, taken), after(notify("4", "TCP h"), udp, taken), after(notify("3", "UDP h"), udp, taken),
				after(at(40, "NOTIFY", 0, "CSeq: 4 NOTIFY", "Via: SIP/2.0/UDP h"), udp, taken)), nil},
		{"solicited", on(after(udp, subscribe), after(udp, subscribe, granted), after(udp, subscribe, refused, refresh)), on(after(udp, subscribe, refused)), nil},
		{"notified-over-udp", on(after(granted, udp)), on(after(granted, tcp)), nil},
		{"retransmitted", on(after(granted, udp, udp)), on(after(granted, udp, tcp), after(granted, udp, notify("5", "UDP h;branch=z9hG4bK3"))), nil},
	}
}
