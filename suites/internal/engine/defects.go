package engine

import (
	"fmt"
	"time"

	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// clockSkew is how long a server may go on accepting a token that has expired (RFC 7519 4.1.4).
const clockSkew = 5 * time.Minute

const noUnsignedToken = "it needs an unsigned token, which cannot be made from an opaque one"

// suppliedWith returns the token that the target supplies for a defect, or nil.
func suppliedWith(source *target.TokenSource, defect idms.Defect) *target.SuppliedToken {
	switch {
	case source == nil:
	case defect == idms.Expired:
		return source.Expired
	case defect == idms.WrongScope:
		return source.WrongScope
	}
	return nil
}

// underivable says why an identity can have no token with a defect, or "". The target's key is no help
// where tokens come from elsewhere: the server might refuse its signature, and so pass for the wrong reason.
func underivable(t *target.Target, identity target.Identity, defect idms.Defect) string {
	source := identity.Token
	if source.Minted() || suppliedWith(source, defect) != nil {
		return ""
	}
	const unsupplied = "it needs %s, which the target does not supply (%s, beside the token at %s)"
	switch defect {
	case idms.Expired:
		return fmt.Sprintf(unsupplied, "an expired token", "expired", source.Pos)
	case idms.WrongScope:
		return fmt.Sprintf(unsupplied, "a token with the wrong scope", "wrong_scope", source.Pos)
	case idms.Unsigned:
		known := bareToken(source.Text())
		if _, isJWT := idms.Unsign(known); t.Tokens.Opaque || known != "" && !isJWT {
			return noUnsignedToken
		}
	}
	return ""
}

// unavailableToken says why a scenario needs a token that the target cannot supply, or "".
// Any cast may play it, so all must have the token.
func (j *Job) unavailableToken(t *target.Target) string {
	for _, step := range j.AllSteps() {
		if step.Token == "" || step.Token == "valid" || step.Token == "none" {
			continue
		}
		actor := step.Actor()
		if d := j.document(step.Document); d != nil {
			actor = d.actor(actor)
		}
		for i := range t.Pool.Users {
			if reason := underivable(t, t.Pool.Cast(i).Identity(actor), idms.Defect(step.Token)); reason != "" {
				return reason
			}
		}
	}
	return ""
}
