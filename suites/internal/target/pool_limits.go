package target

import (
	"cmp"
	"strings"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// These bound the pool with each count written out.
const (
	maxCount     = 1_000_000 // users, and organisations
	maxPoolBytes = 320 << 20
)

// What each thing takes beside its text.
const (
	userBytes         = 256
	organisationBytes = 128
	tokenBytes        = 256
	digestBytes       = 96
)

// measurePool counts the users and organisations before any is made.
func (t *Target) measurePool(users []Identity, organisations []Organisation) (userCount, organisationCount int, err error) {
	var bytes int64
	add := func(pos yamlfile.Pos, total *int, count int, each int64) error {
		if count = max(count, 1); count > maxCount-*total {
			return pos.Errorf("count can be at most %d, in all entries together", maxCount)
		}
		*total += count
		if bytes += int64(count) * each; bytes > maxPoolBytes {
			return pos.Errorf("the users and organisations expand to more than %d MiB, which is the limit", maxPoolBytes>>20)
		}
		return nil
	}
	for _, u := range users {
		id := filledSize(0, u.ID)
		each := userBytes + filledSize(0, u.ID, u.SIPURI, u.UE, u.Organisation) + u.Token.filledSize(id) + t.Tokens.Default.filledSize(id)
		if d := cmp.Or(u.Digest, t.Core.Digest); d != nil {
			each += digestBytes + filledSize(0, d.Username, d.Password, d.PasswordEnv)
		}
		if err := add(u.Pos, &userCount, u.Count, each); err != nil {
			return 0, 0, err
		}
	}
	for _, o := range organisations {
		if err := add(o.Pos, &organisationCount, o.Count, organisationBytes+filledSize(0, o.ID, o.Domain)); err != nil {
			return 0, 0, err
		}
	}
	return userCount, organisationCount, nil
}

// filledSize is what one user's copy of the source takes. The source may be nil.
func (s *TokenSource) filledSize(id int64) int64 {
	if s == nil {
		return 0
	}
	var size int64
	for _, supplied := range []*SuppliedToken{&s.SuppliedToken, s.Expired, s.WrongScope} {
		if supplied != nil {
			size += tokenBytes + filledSize(id, supplied.Static, supplied.Env)
		}
	}
	if s.OIDC != nil {
		size += filledSize(id, cmp.Or(s.OIDC.Username, "{id}"), s.OIDC.PasswordEnv)
	}
	return size
}

// filledSize bounds the copies of texts whose placeholders are filled in with a number, or an ID of a given size.
// A text that has none is shared.
func filledSize(id int64, texts ...string) (size int64) {
	const digits = 7
	for _, text := range texts {
		if placeholders := int64(strings.Count(text, "{")); placeholders > 0 {
			size += int64(len(text)) + placeholders*max(id, digits)
		}
	}
	return size
}
