package target

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/simulators/idms"
)

// TLSKeys say how certificates are checked, and which one the harness presents.
type TLSKeys struct {
	CA              string `key:"ca" doc:"Trusted certificates in PEM, in place of the system's."`
	CAFile          string `key:"ca_file" doc:"A file of the same."`
	ServerName      string `key:"server_name" doc:"The name that certificates must hold, if that is not the host connected to."`
	Certificate     string `key:"certificate" doc:"A client certificate in PEM, followed by any intermediate ones."`
	CertificateFile string `key:"certificate_file" doc:"A file of the same."`
	Key             string `key:"key" doc:"Its private key in PEM. The default is the one that stands with the certificate."`
	KeyFile         string `key:"key_file" doc:"A file of the same."`
}

// TokenKeys say where access tokens come from, and how they are minted.
type TokenKeys struct {
	Key      string                         `key:"key" doc:"The signing key in PEM: RSA for RS256, P-256 for ES256. The default is a new key that no server trusts."`
	KeyFile  string                         `key:"key_file" doc:"A file of the same."`
	Issuer   string                         `key:"issuer" doc:"The iss claim."`
	Audience string                         `key:"audience" doc:"The aud claim."`
	ClientID string                         `key:"client_id" doc:"The client_id claim."`
	Scope    string                         `key:"scope" doc:"The scope claim. The default is every Mission Critical scope."`
	Claims   yamlfile.Pairs[*yamlfile.Node] `key:"claims" doc:"More claims. An empty value removes one."`
	Default  *TokenSource                   `key:"default" doc:"The source for each user or administrator that names none. The default is to mint."`
	OIDC     *OIDCKeys                      `key:"oidc" doc:"The identity server at which identities log in."`
	Opaque   bool                           `key:"opaque" doc:"The tokens from commands and logins are no JWTs, so scenarios with an unsigned token are skipped."`
}

func (t *Target) loadTLS() error {
	t.TLSConfig = &tls.Config{ServerName: t.TLS.ServerName, MinVersion: tls.VersionTLS12}
	return errors.Join(t.loadCA(), t.loadClientCertificate())
}

func (t *Target) loadClientCertificate() error {
	pair, err := t.loadKeyPair("tls", "client", t.TLS)
	if pair != nil {
		t.TLSConfig.Certificates = []tls.Certificate{*pair}
	}
	return err
}

// loadKeyPair returns nil for a section that gives no certificate.
func (t *Target) loadKeyPair(section, whose string, keys TLSKeys) (*tls.Certificate, error) {
	certificate, pos, err := t.pemOf(section, "certificate", keys.Certificate, keys.CertificateFile)
	if err != nil {
		return nil, err
	}
	key, keyPos, err := t.pemOf(section, "key", keys.Key, keys.KeyFile)
	switch hasCertificate, hasKey := keys.Certificate+keys.CertificateFile != "", keys.Key+keys.KeyFile != ""; {
	case err != nil || !hasCertificate && !hasKey:
		return nil, err
	case !hasCertificate:
		return nil, keyPos.Errorf("this key needs its certificate or certificate_file")
	case !hasKey:
		key = certificate
	}
	if bytes.Contains(key, []byte(userfile.EncryptedKey)) {
		return nil, pos.Errorf("the key of the %s certificate is encrypted: remove its passphrase", whose)
	}
	pair, err := tls.X509KeyPair(certificate, key)
	if err != nil {
		return nil, pos.Errorf("the %s certificate and its key cannot be used: %s", whose, strings.TrimPrefix(err.Error(), "tls: "))
	}
	return &pair, nil
}

// pemOf is inlineOrFile for keys and certificates, which it brings into strict PEM.
func (t *Target) pemOf(section, key, inline, file string) ([]byte, yamlfile.Pos, error) {
	raw, pos, err := t.inlineOrFile(section, key, inline, file)
	if err != nil {
		return nil, pos, err
	}
	if raw, err = userfile.PEM(raw); err != nil {
		return nil, pos, pos.Errorf("%s: %v", cmp.Or(file, key), err)
	}
	return raw, pos, nil
}

func (t *Target) loadCA() error {
	pem, pos, err := t.pemOf("tls", "ca", t.TLS.CA, t.TLS.CAFile)
	if err != nil || t.TLS.CA+t.TLS.CAFile == "" {
		return err
	}
	t.TLSConfig.RootCAs = x509.NewCertPool()
	if !t.TLSConfig.RootCAs.AppendCertsFromPEM(pem) {
		return pos.Errorf("this holds no certificate in PEM or DER")
	}
	return nil
}

func (t *Target) loadTokens() error {
	keys := t.Tokens
	t.Minting = idms.Config{Issuer: keys.Issuer, Audience: keys.Audience, ClientID: keys.ClientID, Scope: keys.Scope}
	pem, pos, err := t.pemOf("tokens", "key", keys.Key, keys.KeyFile)
	if err != nil || keys.Key+keys.KeyFile == "" {
		return err
	}
	if t.Minting.Key, err = accesstoken.ParseKey(pem); err != nil {
		return pos.Errorf("%v", err)
	}
	return nil
}
