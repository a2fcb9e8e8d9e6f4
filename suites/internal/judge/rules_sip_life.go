package judge

import (
	"fmt"
	"slices"
	"time"

	"github.com/mcxspec/mcxspec/internal/sipmsg"
)

// Retransmitted names the rule for which a step must watch the wire, and put every copy of a NOTIFY in Earlier.
const Retransmitted = "retransmitted"

const (
	// rounding allows for times that are counted in whole seconds.
	rounding = 2 * time.Second
	// timerF is how long a request can be under way while its copies are lost (RFC 3261 17.1.2.2).
	timerF = 32 * time.Second
)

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

// answerTo returns the final response to a request among the earlier messages, or nil.
func answerTo(o *Observation, request *Message) *Message {
	for _, m := range o.Earlier {
		if m.Status >= 200 && cseq(m) == cseq(request) {
			return m
		}
	}
	return nil
}

func earlierRequests(o *Observation, method string) []*Message {
	return slices.DeleteFunc(slices.Clone(o.Earlier), func(m *Message) bool { return m.Method != method })
}

// withinGrant is RFC 6665 4.2.2. The latest of all deadlines counts, since a NOTIFY may cross a refresh.
func withinGrant(o *Observation, m *Message) reading {
	_, params := sipmsg.SplitParams(m.Get("Subscription-State"))
	text, _ := params.Get("expires")
	left, _ := sipmsg.Seconds(text)
	var deadline time.Time
	// The time left counts from when the NOTIFY was written, which may be long before it arrived.
	written := m.Time.Add(-timerF)
	for i, request := range earlierRequests(o, "SUBSCRIBE") {
		if i == 0 && request.Time.After(written) {
			written = request.Time
		}
		// Until its 2xx comes, a request may have been granted all that it asks for.
		start, expires := m.Time, request.Get("Expires")
		if answer := answerTo(o, request); answer.Success() {
			start, expires = answer.Time, answer.Get("Expires")
		} else if answer != nil {
			continue
		}
		granted, known := sipmsg.Seconds(expires)
		if !known {
			return holds("the time that was granted is not known")
		}
		if end := start.Add(granted); end.After(deadline) {
			deadline = end
		}
	}
	if deadline.IsZero() || !written.Add(left).After(deadline.Add(rounding)) {
		return holds("")
	}
	return reading{value: false, shown: fmt.Sprintf("expires=%s with %.0f s left", text, max(0, deadline.Sub(m.Time).Seconds())), offending: m.Get("Subscription-State")}
}

// cseqIncreases is RFC 3261 12.2.1.1. A NOTIFY may overtake the one before it, so only those that we had answered count.
func cseqIncreases(o *Observation, m *Message) reading {
	number, _ := m.CSeq()
	for _, earlier := range earlierRequests(o, "NOTIFY") {
		before, _ := earlier.CSeq()
		// Over UDP, the first copies of a NOTIFY may be lost while the next one gets through.
		delayed := before == number+1 && overUDP(m) && m.Time.Sub(earlier.Time) < timerF
		if before >= number && !delayed && earlier.FromTag() == m.FromTag() && answerTo(o, earlier) != nil {
			return reading{value: false, shown: fmt.Sprintf("CSeq %d after %d", number, before), offending: m.Get("CSeq")}
		}
	}
	return holds("")
}

// solicited is RFC 6665 4.2.1. A NOTIFY with a wrong Call-ID has no earlier messages, and is inDialog's finding.
func solicited(o *Observation, _ *Message) reading {
	verdict := holds("")
	for _, request := range earlierRequests(o, "SUBSCRIBE") {
		answer := answerTo(o, request)
		if answer == nil || answer.Success() {
			return holds("")
		}
		verdict = broken("a NOTIFY after " + answer.Summary())
	}
	return verdict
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
