package suites

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/suites/internal/lab"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// Token returns the access token of one of the target's users, or of its administrator, from wherever the target gets it.
func (t *Target) Token(id string) (string, error) {
	const shown = 10
	var known []string
	for _, identity := range append([]target.Identity{t.loaded.Pool.Cast(0).Identity("admin")}, t.loaded.Pool.Users...) {
		if identity.ID == id {
			return t.tokenOf(identity)
		}
		known = append(known, identity.ID)
	}
	list := strings.Join(known[:min(len(known), shown)], ", ")
	if len(known) > shown {
		list += fmt.Sprintf(" and %d more", len(known)-shown)
	}
	return "", fmt.Errorf("the target has no identity %q; it has %s", id, list)
}

func (t *Target) tokenOf(identity target.Identity) (string, error) {
	l, err := lab.Open(t.loaded, lab.Operator{}, lab.NoSIP)
	if err != nil {
		return "", err
	}
	defer l.Close()
	token, err := l.Token(identity, idms.Valid)
	if err != nil {
		return "", errors.New(l.Secrets.String(err.Error()))
	}
	return token, nil
}
