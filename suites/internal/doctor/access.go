package doctor

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/httpwire"
	"github.com/mcxspec/mcxspec/internal/xcap/xcapnode"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

type fetchKey struct {
	actor, token, path string
	cast               int
}

// fetched is the answer to a GET, or why there was none.
type fetched struct {
	*transcript.Message
	err error
}

func (f fetched) served() bool { return f.err == nil && f.Success() }

func (f fetched) absent() bool { return f.err == nil && f.Status == http.StatusNotFound }

func (f fetched) denied() bool { return f.err == nil && isDenial(f.Status) }

func isDenial(status int) bool {
	return status == http.StatusUnauthorized || status == http.StatusForbidden || status == http.StatusProxyAuthRequired
}

var challengeScheme = regexp.MustCompile(`(?i)(?:^|,)\s*(Digest|Basic|Bearer)(?:\s|,|$)`)

// passwordScheme returns Digest or Basic if the answer asks for that, and offers no Bearer beside it.
func (f fetched) passwordScheme() string {
	offered := map[string]bool{}
	for _, challenge := range slices.Concat(f.Values("WWW-Authenticate"), f.Values("Proxy-Authenticate")) {
		for _, match := range challengeScheme.FindAllStringSubmatch(challenge, -1) {
			offered[strings.ToLower(match[1])] = true
		}
	}
	for _, scheme := range []string{"Digest", "Basic"} {
		if offered[strings.ToLower(scheme)] && !offered["bearer"] {
			return scheme
		}
	}
	return ""
}

func (f fetched) String() string {
	if f.err != nil {
		return "no answer (" + f.err.Error() + ")"
	}
	return f.Summary()
}

// fetch sends each GET once, however many probes ask for it.
func (d *doctor) fetch(ctx context.Context, key fetchKey) fetched {
	answer, known := d.fetched[key]
	if !known {
		x, err := d.visit(key.cast).Get(ctx, key.actor, key.token, xcapnode.Escape(key.path), "")
		if answer.err = err; err == nil {
			answer.Message = x.Response
		}
		d.fetched[key] = answer
	}
	return answer
}

// read fetches the document of the first user.
func (d *doctor) read(ctx context.Context, actor, token string, u *target.Usage) fetched {
	return d.fetch(ctx, fetchKey{actor: actor, token: token, path: probeName(u, d.target.Pool.Cast(0)).Path})
}

func (d *doctor) examineXCAP(ctx context.Context) {
	d.obtainTokens()
	if !d.reachXCAP(ctx) {
		d.block(need{what: xcapSide}, "XCAP does not answer")
		d.say(NotTried, "identities and documents", "XCAP must answer first, and no token goes to a server that is less trusted than the target says")
		d.usable = d.server.Declared
		return
	}
	located := d.locateAll(ctx)
	if d.nothingFound(ctx, located) {
		if !d.findRoot(ctx) {
			d.examineHTTPAuthorisation(ctx)
			return
		}
		located = d.locateAll(ctx)
	}
	d.examineIdentities(ctx, located)
	d.examineUsages(ctx, located)
	d.examineHTTPAuthorisation(ctx)
}

func (d *doctor) obtainTokens() {
	for _, actor := range []string{"user", "admin"} {
		if _, err := d.visit(0).TokenOf(actor, ""); err != nil {
			d.refused[actor], d.tokenless[actor] = true, true
			d.block(need{what: token, actor: actor}, "there is no token for %s", actor)
			d.advise(Faulty, "token of "+actor, err.Error(), "The source of this token failed.", d.checkToken(actor))
		}
	}
}

// examineIdentities holds an identity for refused only if it gets none of the documents that it may read.
func (d *doctor) examineIdentities(ctx context.Context, located []*target.Usage) {
	answers := map[string][]fetched{}
	for _, u := range located {
		for _, actor := range d.readers(u) {
			answers[actor] = append(answers[actor], d.read(ctx, actor, "", u))
		}
	}
	got := func(actor string, kind func(fetched) bool) bool { return slices.ContainsFunc(answers[actor], kind) }
	keyTrusted := got("user", fetched.served) && d.minted("user") || got("admin", fetched.served) && d.minted("admin")
	for _, actor := range []string{"user", "admin", "server"} {
		subject, id := "identity of "+actor, d.target.Pool.Cast(0).Identity(actor).ID
		switch denial := slices.IndexFunc(answers[actor], fetched.denied); {
		case d.refused[actor] || len(answers[actor]) == 0:
		case got(actor, fetched.served):
			d.say(Healthy, subject, "%s is served", id)
		case denial >= 0:
			d.refused[actor] = true
			d.block(need{what: identity, actor: actor}, "the identity of %s is refused", actor)
			cause, change := d.whyRefused(actor, keyTrusted)
			if scheme := answers[actor][denial].passwordScheme(); scheme != "" || d.login(actor) != nil {
				cause, change = d.whyNoLogin(actor, scheme)
			}
			d.advise(Faulty, subject, fmt.Sprintf("GET by %s got %s", id, answers[actor][denial]), cause, change)
		case got(actor, fetched.absent):
			d.say(Healthy, subject, "%s is not refused, though no document was there to read", id)
		}
	}
}

func (d *doctor) login(actor string) *httpwire.Login {
	return d.target.HTTPLogin(d.target.Pool.Cast(0), actor)
}

// whyNoLogin explains a refusal where a password is wanted or was sent. asked is the scheme of the challenge, or "".
func (d *doctor) whyNoLogin(actor, asked string) (cause, change string) {
	key := "http.login"
	if target.IsServer(actor) || d.target.Pool.Cast(0).Identity(actor).HTTPLogin != nil {
		key = identityKey(actor) + ".http_login"
	}
	switch login := d.login(actor); {
	case login == nil:
		return fmt.Sprintf("This is an HTTP %s challenge: the server, or a proxy before it, wants a password, and the target gives none. %s has an access token.", asked, d.httpClause()),
			d.set(key, fmt.Sprintf("{scheme: %s, username: NAME, password_env: VARIABLE}", strings.ToLower(asked)))
	case asked != "" && login.Basic != (asked == "Basic"):
		return "The server asks for HTTP " + asked + ", and the target names the other scheme.", d.set(key+".scheme", strings.ToLower(asked))
	default:
		return fmt.Sprintf("The server does not take the password of %q, gives that user no rights, or wants an access token.", login.Username), d.at(key, "check %s", key)
	}
}

func (d *doctor) minted(actor string) bool {
	return d.target.Pool.Cast(0).Identity(actor).Token.Minted()
}

// checkToken names the line that an actor's token comes from, which may serve other actors too.
func (d *doctor) checkToken(actor string) string {
	pos := d.target.Where("tokens")
	if source := d.target.Pool.Cast(0).Identity(actor).Token; source != nil {
		pos = cmp.Or(source.Pos, d.target.Where(strings.Split(identityKey(actor), ".")...))
	}
	return fmt.Sprintf("%s: check this source of tokens", pos)
}

func (d *doctor) whyRefused(actor string, keyTrusted bool) (cause, change string) {
	key := identityKey(actor)
	switch {
	case target.IsServer(actor):
		return "It is not on the server's list of authorised MCS servers.", d.set(key, "one that is on the list")
	case !d.minted(actor):
		return "Its token has expired or is someone else's, or the server does not know this identity.", d.checkToken(actor)
	case keyTrusted:
		return "The signing key is trusted, so the server does not know this identity or gives it no rights.", d.set(key, "what the server knows, or provision it")
	case d.target.Minting.Key == nil:
		return "The target has no signing key, so the server cannot trust our tokens.", d.set("tokens.key_file", `a key that the server trusts; "mcxspec init" makes one`)
	}
	return "The server does not trust the signing key, wants another issuer, audience or algorithm, or knows none of the identities.",
		d.at("tokens", "have the server trust this %s key (jwks.json), and check tokens.issuer, tokens.audience and identities; \"mcxspec init --algorithm\" changes the kind of key", d.target.Minting.Key.Algorithm())
}

// examineHTTPAuthorisation asks without credentials for the documents that not everyone may read.
func (d *doctor) examineHTTPAuthorisation(ctx context.Context) {
	const subject = "HTTP authorisation"
	key, declared := d.key("authorization", "http"), d.server.Checks("http")
	var open, guarded, unclear []*target.Usage
	for _, u := range d.usableOrDeclared() {
		if slices.Contains(u.Readers, "anyone") {
			continue
		}
		switch answer := d.read(ctx, "anonymous", "", u); {
		case answer.served() && answer.holds(u):
			open = append(open, u)
		case answer.denied():
			guarded = append(guarded, u)
		default:
			unclear = append(unclear, u)
		}
	}
	switch {
	case len(open) > 0:
		d.blameOpen(usageNames(open))
	case len(guarded) > 0 && d.login("user") != nil && slices.Contains(d.readers(guarded[0]), "user") && d.read(ctx, "user", "forged", guarded[0]).served():
		d.blame(subject, "a GET with a wrong password is served", "The server wants a password but does not verify it.", d.httpClause(), d.turnOn("http")...)
	case len(guarded) > 0 && d.minted("user") && slices.Contains(d.readers(guarded[0]), "user") && d.read(ctx, "user", "forged", guarded[0]).served():
		d.blame(subject, "a GET with a forged token is served", "The server wants a token but does not verify it.", d.httpClause(), d.turnOn("http")...)
	case !declared && len(guarded) > 0:
		d.advise(Noted, subject, "declared off, but a GET with no token is refused", "The server does check, so more scenarios could run.", d.set(key, "true"))
	case len(guarded) > 0:
		d.say(Healthy, subject, "on, as declared: a GET with no token is refused")
	case len(unclear) > 0:
		d.say(Noted, subject, "a GET with no token got %s, and no refusal; a run shows whether the server checks who is asking", d.read(ctx, "anonymous", "", unclear[0]))
	}
}

func (d *doctor) httpClause() string { return d.clause("6.2.4.1", "6.2.5.1") }

func (d *doctor) blameOpen(usages string) {
	d.blame("HTTP authorisation", "a GET with no token is served: "+usages, "The server does not check who is asking.", d.httpClause(), d.turnOn("http")...)
}

// turnOn is the advice for a check of authorisation that the target has switched off.
func (d *doctor) turnOn(check string) []string {
	if d.server.Checks(check) {
		return nil
	}
	return []string{d.set(d.key("authorization", check), "true")}
}

// usableOrDeclared has every usage, with those first whose document was found.
func (d *doctor) usableOrDeclared() []*target.Usage {
	all := slices.Clone(d.usable)
	for _, u := range d.server.Declared {
		if !slices.ContainsFunc(d.usable, func(found *target.Usage) bool { return found.Name == u.Name }) {
			all = append(all, u)
		}
	}
	return all
}

func usageNames(usages []*target.Usage) string {
	names := make([]string, len(usages))
	for i, u := range usages {
		names[i] = u.Name
	}
	return strings.Join(names, ", ")
}
