package engine

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/mcxspec/mcxspec/internal/keys/mikey"
	"github.com/mcxspec/mcxspec/internal/sip/sipmsg"
	"github.com/mcxspec/mcxspec/internal/xml/xmlprotect"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// The defects that a step's "protection" can name.
const (
	noCSK        = "no-csk"
	wrongKey     = "wrong-key"
	otherServer  = "other-server"
	badSignature = "bad-eccsi-signature"
	alteredBody  = "altered-body"
)

// protector holds the key material of a run.
type protector struct {
	// keys is nil for a target without them.
	keys *target.ProtectionKeys
	// dialogs holds each protected dialog's *csk by Call-ID, for the standing checks.
	dialogs sync.Map
}

func newProtector(t *target.Target) *protector { return &protector{keys: t.Protection} }

// csk is the key of one client towards one server.
type csk struct {
	// carried is the key of the MIKEY part, and used that of the XML. Only the defect wrong-key makes them differ.
	carried, used xmlprotect.Key
}

// unavailableProtection says why a scenario needs keys that the target cannot supply, or "".
func (j *Job) unavailableProtection(t *target.Target) string {
	for _, step := range j.AllSteps() {
		switch {
		case step.Protection == "":
			continue
		case t.Protection == nil:
			return "the target has no protection section"
		case t.Protection.Servers.URI(j.server.Kind) == "":
			return fmt.Sprintf("the target does not say under which URI the server holds its keys (protection.servers.%s)", j.server.Kind)
		}
		actor := step.Actor()
		if d := j.document(step.Document); d != nil {
			actor = d.actor(actor)
		}
		// The simulated KMS issues any keys; a real one's files hold only some. Each defect needs the sender's alone.
		for i := 0; i < len(t.Pool.Users) && t.Protection.InitFile != ""; i++ {
			if _, err := t.Protection.Source.KeySet(t.Pool.Cast(i).Identity(actor).ID, time.Now()); err != nil {
				return fmt.Sprintf("%s cannot sign a MIKEY message: %v (protection.kms_keyprov_files)", actor, err)
			}
		}
	}
	return ""
}

// protect protects the parts of an actor's request to the scenario's server. With a step's protection ("valid" or a defect)
// it makes a new CSK and adds its MIKEY part. Without, it uses the CSK held from before, if there is one.
func (e *execution) protect(actor, protection string, held *csk, parts []sipmsg.Part) ([]sipmsg.Part, *csk, error) {
	p := e.stage.protector
	switch {
	case protection == "" && held == nil:
		return parts, nil, nil
	case protection == "":
		parts, err := p.hide(held.used, parts)
		return held.used.Sign(parts), held, err
	}
	parts, key, err := p.begin(e.cast.Identity(actor).ID, e.server.Kind, protection, parts)
	if err != nil {
		return nil, nil, err
	}
	for _, k := range []xmlprotect.Key{key.carried, key.used} {
		for _, secret := range [][]byte{k.CSK[:], k.ConfidentialityKey(), k.IntegrityKey()} {
			e.stage.secrets.Add(string(secret))
		}
	}
	return parts, key, nil
}

// begin protects parts under a new CSK, from a user to a kind of server.
func (p *protector) begin(userID, server, defect string, clear []sipmsg.Part) ([]sipmsg.Part, *csk, error) {
	fresh := mikey.NewCSK()
	carried := xmlprotect.Key{CSK: fresh.Value, ID: fresh.ID, UserID: userID, Direct: p.keys.XMLKeys == "direct"}
	key := &csk{carried: carried, used: carried}
	if defect == wrongKey {
		key.used.CSK = mikey.NewCSK().Value
	}
	parts, err := p.hide(key.used, clear)
	if err != nil {
		return nil, nil, err
	}
	parts = key.used.Sign(parts)
	if defect == alteredBody {
		if err := p.alter(key.used, clear, parts); err != nil {
			return nil, nil, err
		}
	}
	if defect == noCSK {
		return parts, key, nil
	}
	message, err := p.seal(fresh, userID, server, defect)
	return append(parts, sipmsg.Part{ContentType: mikey.MediaType, Body: message}), key, err
}

func (p *protector) hide(key xmlprotect.Key, parts []sipmsg.Part) (_ []sipmsg.Part, err error) {
	if p.keys.ResourceList != "uris" {
		if parts, err = key.EncryptLists(parts); err != nil {
			return nil, err
		}
	}
	return key.Encrypt(parts)
}

// alter encrypts the last encrypted part of signed anew. It then says the same in other bytes,
// which no schema, canonical form or decryption can tell from the original: only the signature can.
func (p *protector) alter(key xmlprotect.Key, clear, signed []sipmsg.Part) error {
	again, err := p.hide(key, clear)
	for i := range slices.Backward(again) {
		if xmlprotect.IsEncrypted(again[i : i+1]) {
			signed[i].Body = again[i].Body
			return nil
		}
	}
	return cmp.Or(err, fmt.Errorf("the request has no encrypted part for the defect %s", alteredBody))
}

func (p *protector) seal(key mikey.Key, userID, server, defect string) ([]byte, error) {
	now, recipient, layout := time.Now(), p.keys.Servers.URI(server), mikey.LayoutUIDs
	if defect == otherServer {
		recipient = p.keys.Servers.Other(server)
	}
	if p.keys.Layout == "uris" {
		layout = mikey.LayoutURIs
	}
	sender, err := p.keys.Source.KeySet(userID, now)
	if err != nil {
		return nil, inconclusive(nil, "there are no keys to sign a MIKEY message: %v", err)
	}
	message, err := mikey.Seal(key, sender, recipient, layout, now)
	if err == nil && defect == badSignature {
		message = mikey.SpoilSignature(message)
	}
	return message, err
}
