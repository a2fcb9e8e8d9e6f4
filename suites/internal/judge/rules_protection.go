package judge

import (
	"bytes"
	"encoding/hex"
	"html"
	"regexp"
	"strings"
)

func protectionRules() map[string]rule {
	return map[string]rule{
		"hides-identities":   {"no MCPTT ID or document URI in clear in a NOTIFY", onProtected(hidesIdentities)},
		"carries-signature":  {"an XML signature in each NOTIFY", onProtected(carriesSignature)},
		"signed-with-csk":    {"each NOTIFY signed under the CSK", onProtected(signedWithCSK)},
		"encrypted-with-csk": {"each NOTIFY encrypted under the CSK", onProtected(encryptedWithCSK)},
	}
}

// onProtected holds a test against each NOTIFY of the step that has a body. Without one, nothing is shown.
func onProtected(test func(*Observation, Notification) reading) func(*Observation, *Message) reading {
	return func(o *Observation, _ *Message) reading {
		result := unknown("no NOTIFY with a body")
		for _, n := range o.Notifies {
			if n.Protection == nil {
				return unknown("the subscription has no CSK")
			}
			if len(bytes.TrimSpace(n.Body)) == 0 {
				continue
			}
			if result = test(o, n); result.value != true {
				break
			}
		}
		return result
	}
}

func hidesIdentities(o *Observation, n Notification) reading {
	_, withoutScheme, _ := strings.Cut(n.Protection.UserID, ":")
	identities := []string{withoutScheme}
	for _, resource := range o.Resources {
		identities = append(identities, o.comparable(resource))
	}
	if n.Diff != nil {
		for _, entry := range n.Diff.Entries {
			identities = append(identities, o.comparable(entry.Sel))
		}
	}
	body := unescaped(string(n.Body))
	for _, identity := range identities {
		// A word without either sign is no URI, and might turn up in ciphertext by chance.
		if strings.ContainsAny(identity, "@/") && strings.Contains(body, unescaped(identity)) {
			return reading{value: false, shown: "a NOTIFY shows " + quote(identity) + " in clear", offending: identity}
		}
	}
	return holds("")
}

var percentEscape = regexp.MustCompile(`%(?:25)*[0-9A-Fa-f]{2}`)

// unescaped undoes character references and any depth of percent-encoding, and folds case. It takes text that is no URI.
func unescaped(text string) string {
	return strings.ToLower(percentEscape.ReplaceAllStringFunc(html.UnescapeString(text), func(escape string) string {
		octet, _ := hex.DecodeString(escape[len(escape)-2:])
		return string(octet)
	}))
}

// carriesSignature takes an XML signature wherever it stands, since the form of the signature part is second-hand.
func carriesSignature(_ *Observation, n Notification) reading {
	if !bytes.Contains(n.Body, []byte("SignatureValue")) {
		return broken("a NOTIFY with no signature")
	}
	return holds("")
}

func signedWithCSK(_ *Observation, n Notification) reading {
	if why := n.Protection.Unverified; why != "" {
		return broken("a NOTIFY whose signature does not hold: " + why)
	}
	return holds("")
}

func encryptedWithCSK(_ *Observation, n Notification) reading {
	switch p := n.Protection; {
	case p.Undecrypted != "":
		return broken("a NOTIFY that does not decrypt: " + p.Undecrypted)
	case len(p.Clear) > 0:
		return broken("a NOTIFY with " + p.Clear[0] + " in clear")
	case !p.Encrypted && (n.Diff == nil || len(n.Diff.Entries) > 0):
		return broken("a NOTIFY with nothing encrypted")
	}
	return holds("")
}
