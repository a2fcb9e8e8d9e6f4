package target

import (
	"fmt"
	"strings"

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/simulators/idms"
)

// NoUnsignedToken is why a scenario is skipped.
const NoUnsignedToken = "it needs an unsigned token, which cannot be made from an opaque one"

// SuppliedWith returns the token that the target supplies for a defect, or nil.
func (source *TokenSource) SuppliedWith(defect idms.Defect) *SuppliedToken {
	switch {
	case source == nil:
	case defect == idms.Expired:
		return source.Expired
	case defect == idms.WrongScope:
		return source.WrongScope
	}
	return nil
}

// Underivable says why an identity can have no token with a defect, or "". The target's key is no help
// where tokens come from elsewhere: the server might refuse its signature, and so pass for the wrong reason.
func (t *Target) Underivable(identity Identity, defect idms.Defect) string {
	source := identity.Token
	if source.Minted() || source.SuppliedWith(defect) != nil {
		return ""
	}
	const unsupplied = "it needs %s, which the target does not supply (%s, beside the token at %s)"
	switch defect {
	case idms.Expired:
		return fmt.Sprintf(unsupplied, "an expired token", "expired", source.Pos)
	case idms.WrongScope:
		return fmt.Sprintf(unsupplied, "a token with the wrong scope", "wrong_scope", source.Pos)
	case idms.Unsigned:
		known := BareToken(source.Text())
		if _, isJWT := idms.Unsign(known); t.Tokens.Opaque || known != "" && !isJWT {
			return NoUnsignedToken
		}
	}
	return ""
}

// BareToken drops what a copied or printed token comes with.
func BareToken(text string) string {
	return strings.TrimPrefix(strings.TrimSpace(string(userfile.Text([]byte(text)))), "Bearer ")
}
