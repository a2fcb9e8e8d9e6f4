package judge

import (
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// Retransmitted names the rule for which a step must watch the wire, and put every copy of a NOTIFY in Earlier.
const Retransmitted = "retransmitted"

// toContact compares only the user part, since a server may mend the address of a Contact behind NAT.
func toContact(o *Observation, m *Message) reading {
	contact, _ := sipmsg.ParseAddress(o.Request.First("Contact"))
	want, _ := sipmsg.ParseURI(contact.URI)
	if got, _ := sipmsg.ParseURI(m.URI); got.User != want.User {
		return mismatch("Request-URI", m.URI, contact.URI)
	}
	return holds("")
}

// briefExpiry is the condition for a 423 in RFC 6665 4.2.1.1.
func briefExpiry(o *Observation, m *Message) reading {
	asked, ok := sipmsg.Seconds(o.Request.Get("Expires"))
	return reading{value: ok && asked > 0 && asked < time.Hour, shown: m.Summary() + " to Expires " + quote(o.Request.Get("Expires"))}
}

func namesMinimum(o *Observation, m *Message) reading {
	asked, _ := sipmsg.Seconds(o.Request.Get("Expires"))
	if minimum, ok := sipmsg.Seconds(m.Get("Min-Expires")); !ok || minimum <= asked {
		return mismatch("Min-Expires", m.Get("Min-Expires"), "more than "+o.Request.Get("Expires"))
	}
	return holds("")
}

func earlierRequests(o *Observation, method string) []*Message {
	return slices.DeleteFunc(slices.Clone(o.Earlier), func(m *Message) bool { return m.Method != method })
}

func notifiedOverUDP(o *Observation, _ *Message) reading {
	return reading{value: slices.ContainsFunc(earlierRequests(o, "NOTIFY"), overUDP)}
}

func overUDP(m *Message) bool {
	via, _ := sipmsg.ParseVia(m.First("Via"))
	return via.Transport == "UDP"
}

// retransmitted is RFC 3261 17.1.2.2. A copy has the branch of the original.
func retransmitted(o *Observation, _ *Message) reading {
	seen := map[string]bool{}
	for _, m := range earlierRequests(o, "NOTIFY") {
		key := m.Branch() + " " + cseq(m)
		if seen[key] {
			return holds("")
		}
		seen[key] = true
	}
	return broken("no second copy of the NOTIFY")
}
