package accesstoken

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
)

// Claims is what a token says. A field at its zero value is absent from the token.
type Claims struct {
	Issuer, Audience, Subject, ClientID, Scope string
	MCPTTID, MCVideoID, MCDataID               string
	IssuedAt, Expiry                           time.Time
}

// payload is Claims as JSON.
type payload struct {
	jwt.Claims
	ClientID  string    `json:"client_id,omitempty"`
	Scope     scopeList `json:"scope,omitempty"`
	MCPTTID   string    `json:"mcptt_id,omitempty"`
	MCVideoID string    `json:"mcvideo_id,omitempty"`
	MCDataID  string    `json:"mcdata_id,omitempty"`
}

// scopeList is space-separated. Some identity servers write an array instead.
type scopeList string

func (s *scopeList) UnmarshalJSON(data []byte) error {
	var scopes []string
	if json.Unmarshal(data, &scopes) == nil {
		*s = scopeList(strings.Join(scopes, " "))
		return nil
	}
	return json.Unmarshal(data, (*string)(s))
}

// Sign returns a compact JWT. An extra claim replaces one of the same name, and a nil one removes it.
func (k *Key) Sign(c Claims, extra map[string]any) (string, error) {
	body, err := c.marshal(extra)
	if err != nil {
		return "", fmt.Errorf("encoding the token's claims: %w", err)
	}
	options := new(jose.SignerOptions).WithType("JWT").WithHeader("kid", k.id)
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: k.algorithm, Key: k.private}, options)
	if err != nil {
		return "", fmt.Errorf("signing the token: %w", err)
	}
	signed, err := signer.Sign(body)
	if err != nil {
		return "", fmt.Errorf("signing the token: %w", err)
	}
	return signed.CompactSerialize()
}

func (c Claims) marshal(extra map[string]any) ([]byte, error) {
	p := payload{
		Claims: jwt.Claims{
			Issuer: c.Issuer, Subject: c.Subject,
			IssuedAt: jwt.NewNumericDate(c.IssuedAt), Expiry: jwt.NewNumericDate(c.Expiry),
		},
		ClientID: c.ClientID, Scope: scopeList(c.Scope),
		MCPTTID: c.MCPTTID, MCVideoID: c.MCVideoID, MCDataID: c.MCDataID,
	}
	if c.Audience != "" {
		p.Audience = jwt.Audience{c.Audience}
	}
	body, err := json.Marshal(p)
	if err != nil || len(extra) == 0 {
		return body, err
	}
	var all map[string]any
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.UseNumber()
	if err := decoder.Decode(&all); err != nil {
		return nil, err
	}
	maps.Copy(all, extra)
	maps.DeleteFunc(all, func(_ string, value any) bool { return value == nil })
	return json.Marshal(all)
}

// Decode reads a token's claims and verifies nothing. Of several audiences it keeps the first.
func Decode(token string) (Claims, error) {
	parts := strings.SplitN(token, ".", 4)
	if len(parts) != 3 {
		return Claims{}, errors.New("the token is not a JWT: it does not have three parts")
	}
	var header struct {
		Algorithm string `json:"alg"`
	}
	if err := decodePart(parts[0], &header); err != nil {
		return Claims{}, fmt.Errorf("the token's header is unreadable: %w", err)
	}
	if header.Algorithm == "" {
		return Claims{}, errors.New("the token's header names no algorithm")
	}
	var p payload
	if err := decodePart(parts[1], &p); err != nil {
		return Claims{}, fmt.Errorf("the token's claims are unreadable: %w", err)
	}
	c := Claims{
		Issuer: p.Issuer, Subject: p.Subject, ClientID: p.ClientID, Scope: string(p.Scope),
		MCPTTID: p.MCPTTID, MCVideoID: p.MCVideoID, MCDataID: p.MCDataID,
		IssuedAt: p.IssuedAt.Time(), Expiry: p.Expiry.Time(),
	}
	if len(p.Audience) > 0 {
		c.Audience = p.Audience[0]
	}
	return c, nil
}

func decodePart(part string, into any) error {
	data, err := base64.RawURLEncoding.DecodeString(part)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

// Verify checks that k signed the token. Expiry and scope are the caller's to check.
func (k *Key) Verify(token string) error {
	signed, err := jose.ParseSignedCompact(token, []jose.SignatureAlgorithm{k.algorithm})
	if err != nil {
		return fmt.Errorf("the token is not a JWT signed with %s: %w", k.algorithm, err)
	}
	if _, err := signed.Verify(k.private.Public()); err != nil {
		return fmt.Errorf("the token's signature does not verify: %w", err)
	}
	return nil
}
