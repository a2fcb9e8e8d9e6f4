package target

import (
	"cmp"
	"encoding/hex"
	"os"
	"strings"

	"github.com/mcxspec/mcxspec/internal/milenage"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// AKA holds what a test SIM card would.
type AKA struct {
	Pos       yamlfile.Pos
	PrivateID string `key:"private_id" doc:"The private user identity; {name} and {n} are filled in. The default is the user@host of the identity's SIP URI."`
	K         string `key:"k" doc:"The subscriber's key, as 32 hexadecimal digits."`
	KEnv      string `key:"k_env" doc:"The environment variable that holds it; {name} and {n} are filled in."`
	OP        string `key:"op" doc:"The operator's key, as 32 hexadecimal digits."`
	OPEnv     string `key:"op_env" doc:"The environment variable that holds it; {name} and {n} are filled in."`
	OPc       string `key:"opc" doc:"The key that is derived from K and OP, in place of op."`
	OPcEnv    string `key:"opc_env" doc:"The environment variable that holds it; {name} and {n} are filled in."`
}

// AKAOf returns an identity's AKA keys with the placeholders filled in, or nil. A digest of its own goes before core.aka.
func (t *Target) AKAOf(i Identity) *AKA {
	ownDigest := i.Digest != nil && (t.Core.Digest == nil || i.Digest.Pos != t.Core.Digest.Pos)
	if i.AKA == nil && (t.Core.AKA == nil || ownDigest) {
		return nil
	}
	a, fill := *cmp.Or(i.AKA, t.Core.AKA), t.Pool.filler(i).Replace
	uri, _ := sipmsg.ParseURI(i.PublicIdentity())
	a.PrivateID = cmp.Or(fill(a.PrivateID), uri.User+"@"+uri.Host)
	a.KEnv, a.OPEnv, a.OPcEnv = fill(a.KEnv), fill(a.OPEnv), fill(a.OPcEnv)
	return &a
}

// akaKey is one key of an AKA, written out or in a variable.
type akaKey struct{ name, text, env string }

// keys returns K, and OP or OPc.
func (a *AKA) keys() (k, operator akaKey) {
	if k = (akaKey{"k", a.K, a.KEnv}); a.OP+a.OPEnv != "" {
		return k, akaKey{"op", a.OP, a.OPEnv}
	}
	return k, akaKey{"opc", a.OPc, a.OPcEnv}
}

// read never quotes the key.
func (k akaKey) read(pos yamlfile.Pos) (milenage.Block, error) {
	digits := strings.ToLower(strings.Join(strings.Fields(cmp.Or(k.text, os.Getenv(k.env))), ""))
	raw, err := hex.DecodeString(strings.TrimPrefix(digits, "0x"))
	switch {
	case err == nil && len(raw) == len(milenage.Block{}):
		return milenage.Block(raw), nil
	case k.env != "":
		return milenage.Block{}, pos.Errorf("the environment variable %s of %s_env must hold 32 hexadecimal digits", k.env, k.name)
	}
	return milenage.Block{}, pos.Errorf("%s takes 32 hexadecimal digits", k.name)
}

// Card reads the keys. An error names the line to change.
func (a *AKA) Card() (milenage.Card, error) {
	subscriber, operator := a.keys()
	k, badK := subscriber.read(a.Pos)
	op, badOP := operator.read(a.Pos)
	if operator.name == "op" {
		return milenage.WithOP(k, op), cmp.Or(badK, badOP)
	}
	return milenage.Card{K: k, OPc: op}, cmp.Or(badK, badOP)
}

// secrets are the keys as written and as bytes. The AKA may be nil.
func (a *AKA) secrets() (all []string) {
	if a == nil {
		return nil
	}
	subscriber, operator := a.keys()
	for _, key := range []akaKey{subscriber, operator} {
		all = append(all, cmp.Or(key.text, os.Getenv(key.env)))
		if raw, err := key.read(a.Pos); err == nil {
			all = append(all, string(raw[:]))
		}
	}
	if card, err := a.Card(); err == nil {
		all = append(all, string(card.OPc[:]))
	}
	return all
}

// checkAKA leaves variables alone, since a run may need only some of the users.
func (t *Target) checkAKA() error {
	all := []*AKA{t.Core.AKA, t.Identities.Admin.AKA, t.Identities.Server.AKA, t.Identities.UnlistedServer.AKA}
	for _, user := range t.Identities.Users {
		all = append(all, user.AKA)
	}
	for _, a := range all {
		switch {
		case a == nil:
			continue
		case countTrue(a.K != "", a.KEnv != "") != 1:
			return a.Pos.Errorf("aka takes either k or k_env")
		case countTrue(a.OP != "", a.OPEnv != "", a.OPc != "", a.OPcEnv != "") != 1:
			return a.Pos.Errorf("aka takes one of op, op_env, opc and opc_env")
		case t.Core.Mode == "external" && !t.Core.Register:
			return a.Pos.Errorf("aka serves to register; set core.register: true")
		}
		subscriber, operator := a.keys()
		for _, key := range []akaKey{subscriber, operator} {
			if _, err := key.read(a.Pos); err != nil && key.env == "" {
				return err
			}
		}
	}
	return nil
}
