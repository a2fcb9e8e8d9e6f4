package target

import (
	"crypto/tls"
	"crypto/x509"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/simulators/idms"
)

// TLSKeys say how certificates are checked.
type TLSKeys struct {
	CA         string `key:"ca" doc:"Trusted certificates in PEM, in place of the system's."`
	CAFile     string `key:"ca_file" doc:"A file of the same."`
	ServerName string `key:"server_name" doc:"The name that certificates must hold, if that is not the host connected to."`
}

// TokenKeys say how access tokens are minted.
type TokenKeys struct {
	Key      string                         `key:"key" doc:"The signing key in PEM: RSA for RS256, P-256 for ES256. The default is a new key that no server trusts."`
	KeyFile  string                         `key:"key_file" doc:"A file of the same."`
	Issuer   string                         `key:"issuer" doc:"The iss claim."`
	Audience string                         `key:"audience" doc:"The aud claim."`
	ClientID string                         `key:"client_id" doc:"The client_id claim."`
	Scope    string                         `key:"scope" doc:"The scope claim. The default is every Mission Critical scope."`
	Claims   yamlfile.Pairs[*yamlfile.Node] `key:"claims" doc:"More claims. An empty value removes one."`
}

// TokenSource says where the access token of one identity comes from.
type TokenSource struct {
	Static string `key:"static,short" doc:"The token itself."`
}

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
