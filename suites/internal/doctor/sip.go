package doctor

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/mcs"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const statusBadEvent = 489

// attempt is one SUBSCRIBE, and what came of it.
type attempt struct {
	to, actor, token, protection string
	usage                        *target.Usage
	keys                         *target.ProtectionKeys

	uri      string
	answer   fetched
	notified bool
	// entries counts what the first NOTIFYs report, and hidden says whether any of it was encrypted.
	entries int
	hidden  bool
}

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
	proper, stranger := d.planAttempts()
	if len(proper) == 0 {
		return
	}
	// Side by side, silence is waited for once.
	var all sync.WaitGroup
	for _, a := range append(slices.Clone(proper), stranger) {
		if a == nil {
			continue
		}
		if all.Go(func() { d.subscribe(ctx, a) }); d.target.Parallel == 1 {
			all.Wait()
		}
	}
	all.Wait()
	if !slices.ContainsFunc(proper, func(a *attempt) bool { return a.answer.err == nil }) {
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
	if stranger != nil && slices.ContainsFunc(accepted, func(a *attempt) bool { return a.to == stranger.to }) {
		d.examineSIPAuthorisation(stranger)
	}
	d.examineProtection(ctx, accepted)
}

// reachSIP reports whether the first hop can be reached. If not, it says that the next probes are not tried.
func (d *doctor) reachSIP(ctx context.Context, next string) bool {
	key := d.key("sip")
	if d.throughCore() {
		key = "core.address"
	}
	probing, cancel := context.WithTimeout(ctx, d.target.Timeouts.Connect)
	defer cancel()
	if err := d.lab.ProbeSIP(probing, d.server); err != nil {
		if !d.explainTLS("SIP", err) {
			d.advise(Faulty, "SIP", err.Error(), unreachableCause(err), d.at(key, "check the transport, host and port in %s", key))
		}
		d.say(NotTried, next, "SIP must be reachable first")
		return false
	}
	return true
}

func (d *doctor) throughCore() bool { return d.target.Core.Proxy() != nil }

func (d *doctor) whyUnanswered() (cause, change string) {
	if d.throughCore() {
		return "The SIP core does not admit the identity, or has no route to the server.",
			d.at("core.address", "check core.address, core.register and the digest credentials")
	}
	return "The port or transport is wrong, a firewall drops the packets, or the answers do not find their way back. " + d.slowHint() + ".",
		d.at(d.key("sip"), "check %s; behind NAT, set core.listen and core.advertise", d.key("sip"))
}

// planAttempts returns a proper SUBSCRIBE for each Request-URI, and the like of one of them by someone who must be refused.
func (d *doctor) planAttempts() (proper []*attempt, stranger *attempt) {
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
		switch i := slices.IndexFunc(d.usable, readable); {
		case !slices.ContainsFunc(d.server.Declared, readable):
			d.say(NotTried, "SUBSCRIBE at "+key, "the target has no usage to which a %s may subscribe there", actor)
		case d.tokenless[actor], d.refused[actor] && d.server.Checks("subscribe"):
			d.say(NotTried, "SUBSCRIBE at "+key, "the identity of %s must be accepted first", actor)
		case i < 0:
			d.say(NotTried, "SUBSCRIBE at "+key, "a document must be found first")
		default:
			proper = append(proper, &attempt{to: to, actor: actor, usage: d.usable[i]})
		}
	}
	for _, a := range proper {
		if a.actor == "user" {
			return proper, &attempt{to: a.to, actor: a.actor, token: "none", usage: a.usage}
		}
		// An external core decides itself which identity it asserts.
		if !d.throughCore() {
			return proper, &attempt{to: a.to, actor: "unlisted-server", usage: a.usage}
		}
	}
	return proper, nil
}

func (d *doctor) subscribe(ctx context.Context, a *attempt) {
	v := d.visit(0)
	call := v.Call(a.actor, "", false)
	s := v.Subscription(call)
	defer v.Unsubscribe(ctx, call, s, func(*sipmsg.Message) {})
	s.URI, _ = v.RequestURI(a.to, a.usage.AUID)
	if a.uri = s.URI; v.NeedsList(a.to) {
		s.Resources = []string{probeName(a.usage, v.Cast).Path}
	}
	if a.answer.Message, a.answer.err = a.send(ctx, v, call, s); !a.answer.served() {
		return
	}
	waiting, cancel := context.WithTimeout(ctx, d.target.Timeouts.Notify)
	defer cancel()
	_, err := call.AwaitNotify(waiting, 0)
	a.notified = err == nil
	s.Read(waiting)
	for _, n := range s.Notifications {
		if n.Diff != nil {
			a.entries += len(n.Diff.Entries)
		}
		a.hidden = a.hidden || n.Protection != nil && n.Protection.Encrypted
	}
}

func (a *attempt) send(ctx context.Context, v *lab.Visit, call *lab.Call, s *cmc.Subscription) (*transcript.Message, error) {
	as, err := v.Actor(a.actor, a.token, "")
	if err != nil {
		return nil, err
	}
	request := as.Subscribe(mcs.Subscription{URI: s.URI, Resources: s.Resources, Initial: true})
	request.Parts, err = v.Protect(s, a.keys, a.actor, a.protection, request.Parts)
	if err := cmp.Or(err, v.Register(ctx, a.actor)); err != nil {
		return nil, err
	}
	x, err := v.Transact(ctx, call, func(ctx context.Context) (_, _ *sipmsg.Message, _ error) { return call.Send(ctx, s.Within(request)) }, request.Method)
	if err != nil {
		return nil, err
	}
	return x.Response, nil
}

func (d *doctor) explainAttempt(a *attempt) {
	_, name, stated := d.server.RequestURI(a.to)
	subject, key := "SUBSCRIBE at "+name, d.key(name)
	seen := fmt.Sprintf("%s by %s got %s", a.uri, a.actor, a.answer)
	cause, change := "The server does not serve this Request-URI.", d.set(key, "the URI at which the server takes this subscription")
	if !stated {
		cause = fmt.Sprintf("The target sets no %s, so this Request-URI is a guess.", name)
	}
	switch {
	case a.answer.served():
		d.say(Healthy, subject, "%s", seen)
		return
	case a.answer.err != nil && d.throughCore():
		cause, change = d.whyUnanswered()
	case a.answer.err != nil:
		cause = "The server answers other requests, and drops this one. " + cause
	case a.answer.absent() && !a.usage.Provisioned:
		d.advise(Noted, subject, seen, "The document is not there before a run, which may be why. Otherwise: "+cause, change)
		return
	case a.answer.Status == statusBadEvent:
		cause, change = "What answers there does not know the xcap-diff event package.", d.at(d.key("sip"), "turn xcap-diff on in the server, or point %s at its notifier, or remove that key", d.key("sip"))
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

func (d *doctor) examineNotify(accepted []*attempt, distrust string) {
	const subject = "NOTIFY"
	switch silent := slices.IndexFunc(accepted, func(a *attempt) bool { return !a.notified }); {
	case len(accepted) == 0:
		d.say(NotTried, subject, "a SUBSCRIBE must be accepted first")
	case silent < 0:
		d.say(Healthy, subject, "it finds its way back")
	case slices.ContainsFunc(accepted, func(a *attempt) bool { return a.notified }):
		d.say(Noted, subject, "it finds its way back, but none came from %s, which a run reports", accepted[silent].uri)
	case distrust != "":
		d.advise(Faulty, subject, distrust, "The server connects to us for a NOTIFY, and does not trust our certificate.", d.offerCertificate())
	default:
		d.advise(Faulty, subject, fmt.Sprintf("none came within %s of an accepted SUBSCRIBE", d.target.Timeouts.Notify),
			"NAT, a container or a firewall keeps the server from reaching us, or it sends none. "+d.slowHint()+".",
			d.at("core.advertise", "set core.listen to a fixed port that is open for UDP and TCP, and core.advertise to the address at which the server reaches it"))
	}
}

func (d *doctor) examineSIPAuthorisation(stranger *attempt) {
	const subject = "SUBSCRIBE authorisation"
	key, declared := d.key("authorization", "subscribe"), d.server.Checks("subscribe")
	seen := fmt.Sprintf("a SUBSCRIBE by an unlisted server got %s", stranger.answer)
	if stranger.token != "" {
		seen = fmt.Sprintf("a SUBSCRIBE with no token got %s", stranger.answer)
	}
	switch served := stranger.answer.served(); {
	case slices.Contains(stranger.usage.Readers, "anyone"):
	case stranger.answer.err != nil:
		d.say(Noted, subject, "%s", seen)
	case declared && served:
		d.advise(Faulty, subject, seen, "The server does not check who subscribes."+orFault, d.set(key, "false"))
	case !declared && !served:
		d.advise(Noted, subject, "declared off, but "+seen, "The server does check, so more scenarios could run.", d.set(key, "true"))
	default:
		d.say(Healthy, subject, "as declared: %s", seen)
	}
}
