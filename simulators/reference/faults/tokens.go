package faults

import (
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/mcs/mcpttinfo"
	"github.com/mcxspec/mcxspec/internal/sipmsg"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/cms"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/tamper"
	"github.com/mcxspec/mcxspec/simulators/reference/internal/xcap"
)

// A leniency mends one defect of a token before the server sees it, and leaves any other token as it is.
type leniency func(key *accesstoken.Key, token string) string

func overlookExpiry(key *accesstoken.Key, token string) string {
	claims, err := accesstoken.Decode(token)
	if err != nil || key.Verify(token) != nil {
		return token
	}
	claims.Expiry = time.Now().Add(time.Hour)
	return sign(key, claims)
}

func overlookSignature(key *accesstoken.Key, token string) string {
	return signAgainIf(!isUnsigned(token), key, token)
}

func overlookAlgNone(key *accesstoken.Key, token string) string {
	return signAgainIf(isUnsigned(token), key, token)
}

func isUnsigned(token string) bool { return strings.HasSuffix(token, ".") }

func signAgainIf(wanted bool, key *accesstoken.Key, token string) string {
	if claims, err := accesstoken.Decode(token); wanted && err == nil {
		return sign(key, claims)
	}
	return token
}

func tokenFor(key *accesstoken.Key, identity string) string {
	return sign(key, accesstoken.Claims{MCPTTID: identity, Scope: accesstoken.AllScopes, Expiry: time.Now().Add(time.Hour)})
}

// sign returns an empty token if signing fails, which the server then refuses.
func sign(key *accesstoken.Key, claims accesstoken.Claims) string {
	token, _ := key.Sign(claims, nil)
	return token
}

func lenientHTTP(mend leniency) tamper.Effect {
	return onRequest(func(s tamper.Server, req *xcap.Request) {
		if token := cms.BearerToken(req.Header); token != "" {
			req.Header.Set("Authorization", "Bearer "+mend(s.Key, token))
		}
	})
}

func lenientProxy(mend leniency) tamper.Effect {
	return onSubscribe(cms.Proxy, func(s tamper.Server, req *sipmsg.Message) {
		replaceToken(req, func(token string) string { return mend(s.Key, token) })
	})
}

// replaceToken rewrites the token of a SUBSCRIBE that has an mcptt-info body.
func replaceToken(req *sipmsg.Message, replace func(token string) string) {
	parts, _ := req.Parts()
	for i, part := range parts {
		if info, err := mcpttinfo.Parse(part.Body); err == nil {
			info.AccessToken = replace(info.AccessToken)
			parts[i].Body = info.Bytes()
			req.SetParts(parts...)
		}
	}
}
