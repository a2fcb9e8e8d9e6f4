package target

import (
	"net/url"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/internal/usage"
)

// Usage is an application usage as one server offers it.
type Usage struct {
	*usage.Usage
	Writers     []string
	Provisioned bool
	Deletable   bool
	// Change is nil where the operator changes a document by PUT, or cannot at all.
	Change *ChangeHook
	// PathStated and ReadStated are false where the target relies on a default.
	PathStated, ReadStated bool
}

// PathFor returns the path of a user's or an organisation's document.
func (u *Usage) PathFor(owner Identity, organisation Organisation) string {
	return strings.NewReplacer(
		"{user}", url.PathEscape(owner.ID), "{ue}", url.PathEscape(owner.UE), "{organisation}", url.PathEscape(organisation.ID),
	).Replace(u.Path)
}

// Allows reports whether a list of readers or writers holds an actor, for a document of owner.
func Allows(list []string, actor, owner string) bool {
	return slices.ContainsFunc(list, func(who string) bool {
		return who == "anyone" || who == actor || who == "owner" && actor == owner ||
			who == "users" && (actor == "user" || actor == "other-user")
	})
}

// FirstAllowed returns the actor to use for a list of readers or writers, or "".
func FirstAllowed(list []string, owner string) string {
	for _, actor := range []string{owner, "admin", "server"} {
		if Allows(list, actor, owner) {
			return actor
		}
	}
	return ""
}
