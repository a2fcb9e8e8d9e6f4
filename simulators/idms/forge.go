package idms

import (
	"encoding/base64"
	"encoding/json"
	"strings"
)

// guessable is the length below which an altered token might be someone else's.
const guessable = 16

// Forge spoils a token from any source so that it cannot be valid.
// A signed JWT keeps its header and claims; an opaque token keeps its alphabet.
func Forge(token string) string {
	if parts := strings.Split(token, "."); len(parts) == 3 {
		// Alter the decoded bytes: the last base64 character has spare bits that decoders ignore.
		if signature, err := base64.RawURLEncoding.DecodeString(parts[2]); err == nil && len(signature) >= guessable {
			signature[len(signature)/2] ^= 0xff
			return parts[0] + "." + parts[1] + "." + base64.RawURLEncoding.EncodeToString(signature)
		}
	}
	// The start is often a fixed prefix, so the second half changes.
	half := len(token) / 2
	forged := token[:half] + strings.Map(nextOfKind, token[half:])
	if len(token) < guessable || forged == token {
		return "forged" + forged
	}
	return forged
}

// Unsign gives a JWT the algorithm none and drops its signature. The rest stays, so that nothing else is wrong with it.
func Unsign(token string) (unsigned string, isJWT bool) {
	parts := strings.Split(token, ".")
	raw, err := base64.RawURLEncoding.DecodeString(parts[0])
	var header map[string]json.RawMessage
	if len(parts) != 3 || err != nil || json.Unmarshal(raw, &header) != nil || header["alg"] == nil {
		return "", false
	}
	header["alg"] = json.RawMessage(`"none"`)
	raw, err = json.Marshal(header)
	return base64.RawURLEncoding.EncodeToString(raw) + "." + parts[1] + ".", err == nil
}

// nextOfKind steps a character so that digits, hexadecimal and letter case all stay what they were.
func nextOfKind(r rune) rune {
	for _, kind := range [][2]rune{{'0', '9'}, {'a', 'f'}, {'g', 'z'}, {'A', 'F'}, {'G', 'Z'}} {
		if first, last := kind[0], kind[1]; first <= r && r <= last {
			return first + (r-first+1)%(last-first+1)
		}
	}
	return r
}
