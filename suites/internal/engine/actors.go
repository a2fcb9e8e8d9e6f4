package engine

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/mcxspec/mcxspec/internal/sip/mcs"
	"github.com/mcxspec/mcxspec/internal/sip/sipua"
	"github.com/mcxspec/mcxspec/internal/xcap/httpwire"
	"github.com/mcxspec/mcxspec/simulators/cmc"
	"github.com/mcxspec/mcxspec/simulators/idms"
	"github.com/mcxspec/mcxspec/simulators/mcsserver"
)

// actor is a simulator that speaks in one identity's name.
type actor interface {
	Credentials() []httpwire.Header
	Request(method, uri string) sipua.Request
	Subscribe(mcs.Subscription) sipua.Request
}

// identifiedActors are the actors that have an identity of their own.
func identifiedActors() []string {
	return []string{"user", "other-user", "admin", "server", "unlisted-server", partnerActor}
}

func isServer(name string) bool {
	return name == "server" || name == "unlisted-server" || name == partnerActor
}

// actor returns the simulator for an actor. token and assertedAs are a step's keys of those names.
func (e *execution) actor(name, token, assertedAs string) (actor, error) {
	identity := e.cast.Identity(cmp.Or(assertedAs, name))
	uri := cmp.Or(identity.SIPURI, identity.ID, "sip:anonymous@anonymous.invalid")
	if isServer(name) {
		return mcsserver.Server{Identity: uri}, nil
	}
	client := cmc.Client{Identity: uri, NoCore: e.stage.target.Core.Mode == "none"}
	if name == "anonymous" || token == "none" {
		return client, nil
	}
	defect := idms.Defect(token)
	if token == "valid" {
		defect = idms.Valid
	}
	var err error
	client.Token, err = e.token(name, defect)
	return client, err
}

func (e *execution) token(name string, defect idms.Defect) (string, error) {
	return e.stage.token(e.cast.Identity(name), defect)
}

// guess names a default of the target that may be why a server turned a proper request down.
// Such a refusal says nothing of the server, so it must not fail it.
func (e *execution) guess(seen *played) string {
	if seen.Message == nil || e.served[seen.actor] && seen.Message.Status != http.StatusNotFound {
		return ""
	}
	switch seen.Message.Status {
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusProxyAuthRequired:
		return cmp.Or(e.credentialGuesses(seen.actor), seen.defaulted)
	case http.StatusNotFound:
		if !e.served[seen.actor] {
			return seen.defaulted
		}
	}
	return ""
}

// credentialGuesses names the defaults of the target that may keep a server from trusting an actor.
func (e *execution) credentialGuesses(actor string) string {
	var guesses []string
	identity := e.cast.Identity(actor)
	if !isServer(actor) && e.stage.target.Minting.Key == nil && identity.Token.Minted() {
		guesses = append(guesses, "the target has no tokens section with a key, so the server cannot trust our tokens")
	}
	if actor != "anonymous" && !identity.Stated() {
		guesses = append(guesses, fmt.Sprintf("the target names no identity for %s, so the server may not know it", actor))
	}
	return strings.Join(guesses, "; ")
}
