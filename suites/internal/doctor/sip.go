package doctor

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const statusBadEvent = 489

func (d *doctor) examineSIP(ctx context.Context) {
	key := d.key("sip")
	if d.server.Address == nil {
		d.advise(Noted, "SIP", "the target gives no address", "The SIP scenarios are skipped.", d.set(key, "an address such as udp:"+d.server.Kind+".example.com:5060"))
		return
	}
	if d.holdsOnlyCreated() {
		d.examineWithoutDocuments(ctx)
		return
	}
	if !d.reachSIP(ctx, "SUBSCRIBE and NOTIFY") {
		return
	}
	started := time.Now()
	proper, strangers := d.planAttempts()
	if len(proper) == 0 {
		return
	}
	// Side by side, silence is waited for once.
	var all sync.WaitGroup
	for _, a := range slices.Concat(proper, strangers) {
		if all.Go(func() { d.subscribe(ctx, a) }); d.target.Parallel == 1 {
			all.Wait()
		}
	}
	all.Wait()
	if !slices.ContainsFunc(proper, func(a *attempt) bool { return a.answer.err == nil }) {
		d.block(need{what: sipSide}, "no SUBSCRIBE is answered")
		cause, change := d.whyUnanswered()
		d.advise(Faulty, "SIP", "SUBSCRIBE got "+proper[0].answer.String(), cause, change)
		d.say(NotTried, "NOTIFY", "a SUBSCRIBE must be answered first")
		return
	}
	for _, a := range proper {
		d.explainAttempt(a)
	}
	accepted := slices.DeleteFunc(proper, func(a *attempt) bool { return !a.answer.served() })
	d.examineNotify(accepted, d.lab.DistrustSince(started))
	for _, stranger := range strangers {
		// A refusal shows nothing where the proper request is refused too.
		if stranger.answer.served() || slices.ContainsFunc(accepted, func(a *attempt) bool { return a.to == stranger.to }) {
			d.examineSIPAuthorisation(stranger)
		}
	}
	d.examineProtection(ctx, accepted)
}

// reachSIP reports whether the first hop can be reached. If not, it says that the next probes are not tried.
func (d *doctor) reachSIP(ctx context.Context, next string) bool {
	key := d.key("sip")
	if d.throughCore() {
		key = "core.address"
	}
	d.findTransport(ctx)
	probing, cancel := context.WithTimeout(ctx, d.target.Timeouts.Connect)
	defer cancel()
	if err := d.lab.ProbeSIP(probing, d.server); err != nil {
		if !d.explainTLS("SIP", err) {
			d.advise(Faulty, "SIP", err.Error(), unreachableCause(err), d.at(key, "check the transport, host and port in %s", key))
		}
		d.block(need{what: sipSide}, "SIP is not reachable")
		d.say(NotTried, next, "SIP must be reachable first")
		return false
	}
	return true
}

func (d *doctor) throughCore() bool { return d.target.Core.Proxy() != nil }

func (d *doctor) whyUnanswered() (cause, change string) {
	if d.throughCore() {
		return "The SIP core does not admit the identity, or has no route to the server.",
			d.at("core.address", "check core.address, core.register, core.servers and the digest or aka credentials")
	}
	return "The port or transport is wrong, a firewall drops the packets, or the answers do not find their way back. " + d.slowHint() + ".",
		d.at(d.key("sip"), "check %s; behind NAT, set core.listen and core.advertise", d.key("sip"))
}

// planAttempts returns a proper SUBSCRIBE for each Request-URI, and the like of them by a client and a server who must be refused.
func (d *doctor) planAttempts() (proper, strangers []*attempt) {
	for _, to := range []string{"psi", "proxy", "xcap-root", "direct"} {
		uri, key, _ := d.server.RequestURI(to)
		if uri == "" {
			continue
		}
		actor := "user"
		if to == "psi" || to == "xcap-root" {
			actor = "server"
		}
		// The public service identity names an organisation, and so no user's document.
		readable := func(u *target.Usage) bool {
			return target.Allows(u.Readers, actor, "user") && (to != "psi" || !strings.Contains(u.Path, "/users/"))
		}
		usages := d.usableOrDeclared()
		// A document that is there shows more than one that a run creates.
		i := slices.IndexFunc(d.usable, func(u *target.Usage) bool { return readable(u) && u.Provisioned })
		if i < 0 {
			i = slices.IndexFunc(usages, readable)
		}
		if i < 0 {
			d.say(NotTried, "SUBSCRIBE at "+key, "the target has no usage to which a %s may subscribe there", actor)
			continue
		}
		a := &attempt{to: to, actor: actor, usage: usages[i]}
		switch {
		case d.tokenless[actor]:
			a.token, a.doubt = "none", "there must be a token for "+actor+" first"
		case d.refused[actor]:
			a.doubt = "the identity of " + actor + " must be accepted first"
		case i >= len(d.usable):
			a.doubt = "a document must be found first"
		}
		proper = append(proper, a)
	}
	if i := slices.IndexFunc(proper, func(a *attempt) bool { return a.actor == "user" }); i >= 0 {
		strangers = append(strangers, &attempt{to: proper[i].to, actor: "user", token: "none", usage: proper[i].usage})
	}
	// An external core decides itself which identity it asserts.
	if i := slices.IndexFunc(proper, func(a *attempt) bool { return a.actor == "server" }); i >= 0 && !d.throughCore() {
		strangers = append(strangers, &attempt{to: proper[i].to, actor: "unlisted-server", usage: proper[i].usage})
	}
	return proper, strangers
}

func (d *doctor) explainAttempt(a *attempt) {
	_, name, stated := d.server.RequestURI(a.to)
	subject, key := "SUBSCRIBE at "+name, d.key(name)
	seen := fmt.Sprintf("%s by %s got %s", a.uri, a.actor, a.answer)
	cause, change := "The server does not serve this Request-URI.", d.set(key, "the URI at which the server takes this subscription")
	if !stated {
		cause = fmt.Sprintf("The target sets no %s, so this Request-URI is a guess.", name)
	}
	if !a.answer.served() && (a.usage.Provisioned || !a.answer.absent()) {
		d.block(need{what: subscription, actor: a.to}, "a SUBSCRIBE at %s is not accepted", name)
	}
	switch {
	case a.answer.served():
		d.say(Healthy, subject, "%s", seen)
		return
	case a.doubt != "" && (a.answer.absent() || a.answer.denied() && a.answer.passwordScheme() == ""):
		d.say(NotTried, subject, "%s; %s", seen, a.doubt)
		return
	case a.answer.err != nil && d.throughCore():
		cause, change = d.whyUnanswered()
	case a.answer.err != nil:
		cause = "The server answers other requests, and drops this one. " + cause
	case a.answer.absent() && !a.usage.Provisioned:
		d.advise(Noted, subject, seen, "The document is not there before a run, which may be why. Otherwise: "+cause, change)
		return
	case a.answer.Status == statusBadEvent:
		cause, change = "What answers there does not know the xcap-diff event package.", d.at(d.key("sip"), "turn xcap-diff on in the server, or point %s at its notifier", d.key("sip"))
	case a.answer.Status == http.StatusForbidden:
		var identity string
		cause, identity = d.whyRefused(a.actor, d.tokenAccepted())
		cause, change = cause+" Some servers also answer so to a wrong Request-URI.", fmt.Sprintf("%s; or check %s", identity, key)
	case a.answer.denied():
		cause, change = "A SIP core or the server asks for Digest credentials.", d.at("core", "set core.mode to external, with core.address and core.digest")
	case a.answer.Status >= http.StatusInternalServerError:
		cause, change = "The server failed on a proper SUBSCRIBE.", d.at(key, "look into the server's log, and check %s", key)
	}
	d.advise(Faulty, subject, seen, cause, change)
}

// tokenAccepted reports whether a GET with a user's token was served.
func (d *doctor) tokenAccepted() bool {
	for key, answer := range d.fetched {
		if key.actor == "user" && answer.served() {
			return true
		}
	}
	return false
}
