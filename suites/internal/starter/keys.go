package starter

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/mcxspec/mcxspec/simulators/kms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

const (
	secretsFile = "kms-secrets.yaml"
	exportDir   = "kms"
	kmsURI      = "kms.example.com"
)

// exampleHolders are the URIs in the template's protection section.
func exampleHolders() target.KeyHolders {
	return target.KeyHolders{CMS: "sip:cms.example.com", GMS: "sip:gms.example.com", MCPTT: "sip:mcptt.example.com"}
}

// keyMaterial returns the target's protection section. For a target without one it is the template's, ready to be turned on.
func (f *folder) keyMaterial(t *target.Target) (*target.ProtectionKeys, error) {
	if t.Protection != nil {
		return t.Protection, nil
	}
	issuer, err := kms.Load(f.path(secretsFile))
	if errors.Is(err, fs.ErrNotExist) {
		issuer = kms.Generate(kmsURI)
		err = f.create(secretsFile, "the simulated KMS, for protected signalling; keep it secret", issuer.Secrets(), 0o600)
	}
	return &target.ProtectionKeys{Servers: exampleHolders(), Source: issuer}, err
}

// exportKeys writes what a KMS would hand each server, and lists it.
func (f *folder) exportKeys(list *bytes.Buffer, t *target.Target) error {
	keys, err := f.keyMaterial(t)
	if err != nil {
		return err
	}
	for _, kind := range []string{"cms", "gms", "mcptt"} {
		if err := errors.Join(f.removeSealed(initFile(kind)), f.removeSealed(keyProvFile(kind))); err != nil {
			return err
		}
	}
	list.WriteString("\n## Keys for protected signalling\n\n")
	issuer, simulated := keys.Source.(*kms.KMS)
	if !simulated {
		fmt.Fprintf(list, "Your servers get their keys from the KMS `%s`, under the URIs in `protection.servers`.\n", keys.Source.Domain().URI)
		return nil
	}
	if t.Protection == nil {
		list.WriteString("These are needed only once you turn on the `protection` section of " + TargetFile + ".\n")
	}
	now, exported := time.Now(), false
	fmt.Fprintf(list, "Load them into a test instance, as the responses of the KMS `%s`. They are not encrypted, and hold until %s.\n"+
		"After that, run `mcxspec init` again and load the new ones.\n\n| Server | Its URI | Init response | Key-provisioning response |\n|---|---|---|---|\n",
		issuer.Domain().URI, issuer.Domain().PeriodEnd(now).Format(time.RFC3339))
	for _, server := range t.Servers {
		uri := keys.Servers.URI(server.Kind)
		if uri == "" {
			continue
		}
		keyProv, err := issuer.KeyProvResponse(uri, now)
		if err != nil {
			return err
		}
		_, initErr := f.refresh(initFile(server.Kind), issuer.InitResponse(uri, now), 0o644)
		written, err := f.refresh(keyProvFile(server.Kind), keyProv, 0o600)
		if err := errors.Join(initErr, err); err != nil {
			return err
		}
		exported = exported || written
		fmt.Fprintf(list, "| %s | `%s` | [%[3]s](%[3]s) | [%[4]s](%[4]s) |\n", strings.ToUpper(server.Kind), uri, initFile(server.Kind), keyProvFile(server.Kind))
	}
	if exported {
		f.did("wrote", exportDir, "the keys that your servers load for protected signalling; keep them secret")
	}
	return nil
}

func initFile(kind string) string    { return exportDir + "/" + kind + "-init.xml" }
func keyProvFile(kind string) string { return exportDir + "/" + kind + "-keyprov.xml" }
