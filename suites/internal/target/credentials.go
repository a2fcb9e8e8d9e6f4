package target

import (
	"crypto/tls"
	"crypto/x509"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/simulators/idms"
)

func (t *Target) loadTLS() error {
	t.TLSConfig = &tls.Config{ServerName: t.TLS.ServerName, MinVersion: tls.VersionTLS12}
	pem, pos, err := t.inlineOrFile("tls", "ca", t.TLS.CA, t.TLS.CAFile)
	if err != nil || t.TLS.CA+t.TLS.CAFile == "" {
		return err
	}
	t.TLSConfig.RootCAs = x509.NewCertPool()
	if !t.TLSConfig.RootCAs.AppendCertsFromPEM(pem) {
		return pos.Errorf("this holds no certificate in PEM form")
	}
	return nil
}

func (t *Target) loadTokens() error {
	keys := t.Tokens
	t.Minting = idms.Config{Issuer: keys.Issuer, Audience: keys.Audience, ClientID: keys.ClientID, Scope: keys.Scope, Claims: map[string]any{}}
	for _, claim := range keys.Claims {
		t.Minting.Claims[claim.Key] = claim.Value.Plain()
	}
	pem, pos, err := t.inlineOrFile("tokens", "key", keys.Key, keys.KeyFile)
	if err != nil || keys.Key+keys.KeyFile == "" {
		return err
	}
	if t.Minting.Key, err = accesstoken.ParseKey(pem); err != nil {
		return pos.Errorf("%v", err)
	}
	return nil
}
