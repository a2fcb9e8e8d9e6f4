package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/accesstoken/oidc"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
	"github.com/mcxspec/mcxspec/suites/internal/transcript"
)

const (
	// assumedLifetime is that of a token that does not tell its own.
	assumedLifetime = 2 * time.Minute
	// maxFetching spares the identity server, and this machine, hundreds of logins or commands at once.
	maxFetching = 8
	// maxFailures ends the tries at a source that has served nobody, each of which may take a whole time-out.
	maxFailures = 3
)

// tokens gets access tokens from wherever the target says.
type tokens struct {
	minter   *idms.Server
	fetching chan struct{}

	mu      sync.Mutex
	minters map[string]*idms.Server
	held    map[tokenUse]*heldToken
	uses    map[string]tokenUse
	sources map[yamlfile.Pos]sourceRecord
}

type tokenUse struct {
	id     string
	defect idms.Defect
}

// heldToken is the latest token for one use, or why there is none.
type heldToken struct {
	mu            sync.Mutex
	token         string
	stale, expiry time.Time
	failure       error
}

// sourceRecord is how one line of the target has done so far.
type sourceRecord struct {
	served       bool
	failures     int
	firstFailure error
}

func newTokens(t *target.Target) *tokens {
	return &tokens{
		minter: idms.New(t.Minting), fetching: make(chan struct{}, maxFetching), minters: map[string]*idms.Server{},
		held: map[tokenUse]*heldToken{}, uses: map[string]tokenUse{}, sources: map[yamlfile.Pos]sourceRecord{},
	}
}

// Token returns an identity's token, with that defect and no other. If it cannot be had, the error is a halt.
func (l *Lab) Token(identity target.Identity, defect idms.Defect) (token string, err error) {
	defer func() { l.Secrets.Add(token) }()
	source := identity.Token
	if supplied := source.SuppliedWith(defect); supplied != nil {
		return l.heldToken(identity, defect, &target.TokenSource{Pos: supplied.Pos, SuppliedToken: *supplied})
	}
	if source.Minted() {
		return l.tokens.minterFor(l.Target, identity).Token(identity.ID, defect)
	}
	if reason := l.Target.Underivable(identity, defect); reason != "" {
		return "", transcript.Inconclusive(nil, "%s", reason)
	}
	valid, err := l.heldToken(identity, idms.Valid, source)
	switch {
	case err != nil || defect == idms.Valid:
		return valid, err
	case defect == idms.Forged:
		return idms.Forge(valid), nil
	}
	if unsigned, ok := idms.Unsign(valid); ok {
		return unsigned, nil
	}
	return "", transcript.Inconclusive(nil, "%s; set tokens.opaque to skip such scenarios", target.NoUnsignedToken)
}

func (t *tokens) minterFor(described *target.Target, identity target.Identity) *idms.Server {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.minters[identity.ID] == nil {
		t.minters[identity.ID] = t.minter.WithClaims(described.ClaimsOf(identity))
	}
	return t.minters[identity.ID]
}

// heldToken fetches a token when there is none, or half of its life is over.
func (l *Lab) heldToken(identity target.Identity, defect idms.Defect, source *target.TokenSource) (string, error) {
	use := tokenUse{identity.ID, defect}
	held := l.tokens.slot(use)
	held.mu.Lock()
	defer held.mu.Unlock()
	if held.failure != nil || time.Now().Before(held.stale) {
		return held.token, held.failure
	}
	l.tokens.fetching <- struct{}{}
	defer func() { <-l.tokens.fetching }()
	if held.failure = l.tokens.givenUp(source.Pos); held.failure != nil {
		return "", held.failure
	}
	grant, err := l.fetchToken(identity, source)
	if err == nil {
		grant, err = vetToken(grant, use)
	}
	if err == nil {
		err = l.tokens.assign(grant.Token, use, source.Pos)
	}
	now := time.Now()
	switch {
	case err == nil:
		held.token, held.expiry = grant.Token, now.Add(grant.Lifetime)
	case !now.Before(held.expiry):
		failure := l.tokenFailure(source.Pos, identity, err)
		// A source that has served this identity is asked again, since documents may wait to be restored.
		if held.token == "" {
			held.failure = failure
		}
		return "", failure
	}
	held.stale = now.Add(held.expiry.Sub(now) / 2)
	return held.token, nil
}

func (t *tokens) slot(use tokenUse) *heldToken {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.held[use] == nil {
		t.held[use] = &heldToken{}
	}
	return t.held[use]
}

func (t *tokens) givenUp(pos yamlfile.Pos) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if record := t.sources[pos]; !record.served && record.failures >= maxFailures {
		return record.firstFailure
	}
	return nil
}

// assign refuses a token that serves another use, since the server would be blamed for not telling the two apart.
func (t *tokens) assign(token string, use tokenUse, pos yamlfile.Pos) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch other, known := t.uses[token]; {
	case known && other.id != use.id:
		return fmt.Errorf("it is also the token of %s, and each identity needs its own", other.id)
	case known && other != use:
		return errors.New("the same token is given as a sound and as a defective one, or for two defects")
	}
	t.uses[token], t.sources[pos] = use, sourceRecord{served: true, firstFailure: t.sources[pos].firstFailure}
	return nil
}

// tokenFailure makes the first failure of each line a problem of the run.
func (l *Lab) tokenFailure(pos yamlfile.Pos, identity target.Identity, cause error) error {
	failure := transcript.Inconclusive(nil, "no access token for %s: %v (token, %s)", identity.ID, cause, pos)
	l.tokens.mu.Lock()
	record := l.tokens.sources[pos]
	first := record.firstFailure == nil
	if record.failures++; first {
		record.firstFailure = failure
	}
	l.tokens.sources[pos] = record
	l.tokens.mu.Unlock()
	if first {
		l.Problem(failure.Reason)
	}
	return failure
}

// fetchToken is bounded by its time-out alone, since the clean-up after an interruption needs tokens too.
func (l *Lab) fetchToken(identity target.Identity, source *target.TokenSource) (grant oidc.Grant, err error) {
	switch {
	case source.OIDC != nil:
		server, password := l.Target.IdentityServer(), os.Getenv(source.OIDC.PasswordEnv)
		if password == "" {
			return grant, fmt.Errorf("the environment variable %s holds no password", source.OIDC.PasswordEnv)
		}
		grant, err = oidc.Login(context.Background(), server, source.OIDC.Username, password)
	case len(source.Command) > 0:
		var printed []byte
		printed, err = l.program(source.Command).Run(context.Background(), l.Target.Pool.Placeholders(identity)...)
		grant.Token = string(printed)
	default:
		grant.Token = source.Text()
	}
	grant.Token = target.BareToken(grant.Token)
	l.Secrets.Add(grant.Token)
	return grant, err
}

// vetToken refuses a token that can be seen not to be what its use needs, and settles its lifetime.
func vetToken(grant oidc.Grant, use tokenUse) (oidc.Grant, error) {
	if grant.Token == "" {
		return grant, errors.New("it is empty")
	}
	if strings.ContainsFunc(grant.Token, func(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`"<>&`, r) }) {
		return grant, errors.New("it holds spaces, line ends, quotes or markup, where the token alone is due")
	}
	claims, _ := accesstoken.Decode(grant.Token) // an opaque token has no claims
	left, dated := time.Until(claims.Expiry), !claims.Expiry.IsZero()
	switch expiry := claims.Expiry.UTC().Format(time.RFC3339); {
	case claims.MCPTTID != "" && claims.MCPTTID != use.id:
		return grant, fmt.Errorf("its mcptt_id is %.200q", claims.MCPTTID)
	case dated && use.defect != idms.Expired && left <= 0:
		return grant, fmt.Errorf("it expired at %s", expiry)
	case dated && use.defect == idms.Expired && left > -clockSkew:
		return grant, fmt.Errorf("it is given as expired, but its expiry, %s, is not yet %s past", expiry, clockSkew)
	case use.defect == idms.WrongScope && claims.HasScope(accesstoken.ScopePTTConfig):
		return grant, fmt.Errorf("it is given as wrong_scope, but has the scope %s", accesstoken.ScopePTTConfig)
	case use.defect == idms.WrongScope && claims.HasScope(accesstoken.ScopePTTService):
		return grant, fmt.Errorf("it is given as wrong_scope, but has the scope %s", accesstoken.ScopePTTService)
	case left > 0 && (grant.Lifetime == 0 || left < grant.Lifetime):
		grant.Lifetime = left
	case grant.Lifetime == 0:
		grant.Lifetime = assumedLifetime
	}
	return grant, nil
}

// clockSkew is how long a server may go on accepting a token that has expired (RFC 7519 4.1.4).
const clockSkew = 5 * time.Minute
