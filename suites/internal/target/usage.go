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
	// Registered is the usage before the target's path, media type and readers.
	Registered  *usage.Usage
	Writers     []string
	Provisioned bool
	Deletable   bool
	// IDs is the template for the IDs of its documents. It is "" if they have none, or the target gives none.
	IDs string
	// Change is nil where the operator changes a document by PUT, or cannot at all.
	Change *ChangeHook
	// PathStated and ReadStated are false where the target relies on a default.
	PathStated, ReadStated bool
}

const unique = "{unique}"

// Name is what tells one document that a run creates from the others.
type Name struct{ Path, ID, Alias string }

// NameFor returns the names of a document, with a word in place of {unique}.
func (u *Usage) NameFor(owner Identity, organisation Organisation, word string) Name {
	name := Name{Path: strings.ReplaceAll(u.PathFor(owner, organisation), unique, url.PathEscape(word))}
	if u.IDs != "" {
		name.ID = strings.ReplaceAll(u.IDs, unique, word)
		name.Alias = u.AUID + "/" + strings.ReplaceAll(u.Alias, "{id}", url.PathEscape(name.ID))
	}
	return name
}

// PathFor returns the path of a user's or an organisation's document. It leaves {unique} in place.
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
