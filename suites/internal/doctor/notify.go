package doctor

import (
	"fmt"
	"slices"
)

const immediateNotify = "RFC 6665 4.2.1.2"

func (d *doctor) examineNotify(accepted []*attempt, distrust string) {
	const subject = "NOTIFY"
	var silent, stateless []*attempt
	for _, a := range accepted {
		switch {
		case !a.notified:
			silent = append(silent, a)
			d.block(need{what: notification, actor: a.to}, "no NOTIFY comes")
		case a.entries == 0 && a.stateDue():
			stateless = append(stateless, a)
			d.block(need{what: state, actor: a.to}, "NOTIFYs carry no state")
		default:
			d.notifying = append(d.notifying, a)
		}
	}
	switch {
	case len(accepted) == 0:
		d.say(NotTried, subject, "a SUBSCRIBE must be accepted first")
	case len(silent) == 0:
		d.say(Healthy, subject, "it finds its way back")
	case len(silent) < len(accepted):
		d.blame(subject, "it finds its way back, but none came from "+silent[0].uri, "The server accepts a subscription, and does not notify.", immediateNotify)
	case distrust != "":
		d.advise(Faulty, subject, distrust, "The server connects to us for a NOTIFY, and does not trust our certificate.", d.offerCertificate())
	default:
		d.advise(Faulty, subject, fmt.Sprintf("none came within %s of an accepted SUBSCRIBE", d.target.Timeouts.Notify),
			"NAT, a container or a firewall keeps the server from reaching us. Or it sends none, which breaks "+immediateNotify+", and a run reports that. "+d.slowHint()+".",
			d.at("core.advertise", "set core.listen to a fixed port that is open for UDP and TCP, and core.advertise to the address at which the server reaches it"))
	}
	if len(stateless) > 0 {
		d.blameStateless(stateless[0])
	}
}

func (d *doctor) blameStateless(a *attempt) {
	d.blame("state in NOTIFY", fmt.Sprintf("the NOTIFY from %s tells nothing of %s, which a GET shows", a.uri, a.usage.Name),
		"The first NOTIFYs must report each subscribed document that exists.", "RFC 5875 4.7")
}

func (d *doctor) examineSIPAuthorisation(stranger *attempt) {
	const subject = "SUBSCRIBE authorisation"
	seen, clause := fmt.Sprintf("a SUBSCRIBE by an unlisted server got %s", stranger.answer), "TS 24.484 6.3.13.3.2.3"
	if stranger.token != "" {
		seen, clause = fmt.Sprintf("a SUBSCRIBE with no token got %s", stranger.answer), "TS 24.484 6.3.13.3.2.2"
	}
	switch {
	case slices.Contains(stranger.usage.Readers, "anyone"):
	case stranger.answer.err != nil:
		d.say(Noted, subject, "%s", seen)
	case stranger.answer.served():
		d.blame(subject, seen, "The server does not check who subscribes.", clause, d.turnOn("subscribe")...)
	case !d.server.Checks("subscribe"):
		d.advise(Noted, subject, "declared off, but "+seen, "The server does check, so more scenarios could run.", d.set(d.key("authorization", "subscribe"), "true"))
	default:
		d.say(Healthy, subject, "as declared: %s", seen)
	}
}
