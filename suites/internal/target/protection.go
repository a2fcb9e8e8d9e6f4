package target

import (
	"github.com/mcxspec/mcxspec/simulators/kms"
)

// ProtectionKeys say how signalling is protected.
type ProtectionKeys struct {
	Secrets      string     `key:"kms_secrets" doc:"The master secrets of the simulated KMS, as text."`
	SecretsFile  string     `key:"kms_secrets_file" doc:"A file that holds them."`
	InitFile     string     `key:"kms_init_file" doc:"In place of the simulated KMS: a real KMS's init response."`
	KeyProvFiles []string   `key:"kms_keyprov_files" doc:"That KMS's key-provisioning responses, unencrypted, for the MCPTT ID of each user."`
	Servers      KeyHolders `key:"servers,required" doc:"The URI under which each server holds its keys."`
	Layout       string     `key:"mikey_layout" enum:"uids|uris" doc:"How a MIKEY message names its sender and recipient. The default is uids."`
	XMLKeys      string     `key:"xml_keys" enum:"derived|direct" doc:"Whether the keys for XML are derived from the CSK, or are the CSK itself. The default is derived."`
	C14N         string     `key:"c14n" enum:"inclusive|exclusive" doc:"The canonical form of the XML signatures that we make. The default is inclusive."`
	ResourceList string     `key:"resource_list" enum:"content|uris" doc:"What is encrypted in a resource list: the content of <list>, or each uri attribute. The default is content."`

	// Source gives the key material that the keys above name.
	Source kms.Source
}

// KeyHolders are the URIs to which a CSK is encrypted.
type KeyHolders struct {
	CMS   string `key:"cms" doc:"That of the configuration management server."`
	GMS   string `key:"gms" doc:"That of the group management server."`
	MCPTT string `key:"mcptt" doc:"That of the MCPTT server."`
}

// URI returns the URI of a kind of server, or "".
func (h KeyHolders) URI(kind string) string {
	return map[string]string{"cms": h.CMS, "gms": h.GMS, "mcptt": h.MCPTT}[kind]
}

// Other returns the URI of a server that is not the one of this kind.
func (h KeyHolders) Other(kind string) string {
	for _, uri := range []string{h.CMS, h.GMS, h.MCPTT} {
		if uri != "" && uri != h.URI(kind) {
			return uri
		}
	}
	return "sip:another-server@example.net"
}

func (t *Target) loadProtection() error {
	const section = "protection"
	p := t.Protection
	if p == nil {
		return nil
	}
	simulated, provisioned := p.Secrets+p.SecretsFile != "", p.InitFile != "" || len(p.KeyProvFiles) > 0
	switch {
	case p.Servers == KeyHolders{}:
		return t.Where(section, "servers").Errorf("give the URI under which a server holds its keys, such as cms: sip:cms.example.com")
	case simulated == provisioned:
		return t.Where(section).Errorf("give either the simulated KMS (kms_secrets or kms_secrets_file) or a real one (kms_init_file and kms_keyprov_files)")
	case simulated:
		text, pos, err := t.inlineOrFile(section, "kms_secrets", p.Secrets, p.SecretsFile)
		if err != nil {
			return err
		}
		if p.Source, err = kms.Parse(text); err != nil {
			return pos.Errorf("%v", err)
		}
		return nil
	case p.InitFile == "" || len(p.KeyProvFiles) == 0:
		return t.Where(section).Errorf("a real KMS needs both kms_init_file and kms_keyprov_files")
	}
	return t.loadProvisioned(p)
}

func (t *Target) loadProvisioned(p *ProtectionKeys) (err error) {
	var paths []string
	for _, name := range p.KeyProvFiles {
		paths = append(paths, t.beside(name))
	}
	if p.Source, err = kms.LoadProvisioned(t.beside(p.InitFile), paths...); err != nil {
		return t.Where("protection").Errorf("%v", err)
	}
	return nil
}
