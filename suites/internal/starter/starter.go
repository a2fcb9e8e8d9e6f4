// Package starter writes the files with which a user starts: a target, keys, and what to provision.
package starter

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

// The files that a user is sent to.
const (
	TargetFile = "target.yaml"
	ListFile   = "provisioning.md"
)

const (
	keyFile    = "signing-key.pem"
	jwksFile   = "jwks.json"
	samplesDir = "samples"
)

// Options fill in a new target. Each has a default.
type Options struct {
	XCAPRoot, SIP string
	// GMSXCAPRoot and GMSSIP are the addresses of a group management server.
	GMSXCAPRoot, GMSSIP string
	// MCPTTSIP is the address of an MCPTT server.
	MCPTTSIP string
	Usages   []string
	// Write lets the harness write the usages' documents.
	Write bool
	// Algorithm is rs256 or es256.
	Algorithm string
}

// File says what became of one file or folder.
type File struct{ Path, Action, Purpose string }

type folder struct {
	dir   string
	files []File
}

// Write fills a folder, and returns what it did even with an error.
// Beside a target that is there, it refreshes what follows from that target.
func Write(dir string, options Options) ([]File, error) {
	f := &folder{dir: dir}
	err := f.fill(options)
	return f.files, err
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *folder) did(action, name, purpose string) {
	f.files = append(f.files, File{f.path(name), action, purpose})
}

func (f *folder) fill(options Options) error {
	raw, err := userfile.Read(f.path(TargetFile), userfile.YAML)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		raw, err = f.start(options)
	case err != nil:
	case options.XCAPRoot+options.SIP+options.GMSXCAPRoot+options.GMSSIP+options.MCPTTSIP != "" || options.Write || len(options.Usages) > 0:
		err = fmt.Errorf("%s exists and is never overwritten; edit it and run init with no flag but --algorithm, or name another folder", f.path(TargetFile))
	default:
		f.did("kept", TargetFile, "your target")
	}
	if err != nil {
		return err
	}
	t, err := target.Parse(f.path(TargetFile), raw)
	if err != nil {
		return err
	}
	if algorithm := strings.ToUpper(options.Algorithm); algorithm != "" && (t.Minting.Key == nil || t.Minting.Key.Algorithm() != algorithm) {
		if filepath.Clean(t.Tokens.KeyFile) != keyFile {
			return t.Where("tokens", "key_file").Errorf("init changes only its own key, and tokens.key_file is not %s", keyFile)
		}
		if t.Minting.Key, err = f.replaceKey(t.Minting.Key, algorithm); err != nil {
			return err
		}
	}
	if err := f.publishKey(t.Minting.Key); err != nil {
		return err
	}
	return f.provision(t)
}

// start writes the key and the target, once it knows that the options make a valid one.
func (f *folder) start(options Options) ([]byte, error) {
	trial, err := render(options, "")
	if err != nil {
		return nil, err
	}
	if _, err := target.Parse("", trial); err != nil {
		if mistake, ok := errors.AsType[*yamlfile.Error](err); ok {
			err = errors.New(mistake.Message) // its line is in no file
		}
		return nil, err
	}
	if err := f.provideKey(strings.ToUpper(options.Algorithm)); err != nil {
		return nil, err
	}
	raw, err := render(options, keyFile)
	if err != nil {
		return nil, err
	}
	return raw, f.create(TargetFile, "the one file to edit", raw, 0o644)
}

func (f *folder) provideKey(algorithm string) error {
	pem, err := userfile.Read(f.path(keyFile), userfile.Key)
	if errors.Is(err, fs.ErrNotExist) {
		key, err := accesstoken.GenerateKey(cmp.Or(algorithm, accesstoken.RS256))
		if err != nil {
			return err
		}
		return f.create(keyFile, "signs the access tokens; keep it secret", key.PEM(), 0o600)
	} else if err != nil {
		return err
	}
	key, err := accesstoken.ParseKey(pem)
	if err != nil {
		return fmt.Errorf("%s: %w", f.path(keyFile), err)
	}
	if algorithm != "" && algorithm != key.Algorithm() {
		_, err := f.replaceKey(key, algorithm)
		return err
	}
	f.did("kept", keyFile, "signs the access tokens")
	return nil
}

func (f *folder) publishKey(key *accesstoken.Key) error {
	if key == nil {
		return nil
	}
	switch published, err := userfile.ReadText(f.path(jwksFile), userfile.Key); {
	case errors.Is(err, fs.ErrNotExist):
		return f.create(jwksFile, "the public key, for your server to trust", key.JWKS(), 0o644)
	case err != nil:
		return err
	case !bytes.Equal(published, key.JWKS()):
		f.did("kept", jwksFile, "it differs from the JWKS of the target's key; remove it and run init again to get that")
	}
	return nil
}

// create writes a file that must not exist.
func (f *folder) create(name, purpose string, content []byte, mode fs.FileMode) error {
	if err := os.MkdirAll(f.dir, 0o755); err != nil {
		return err
	}
	file, err := os.OpenFile(f.path(name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(f.path(name)))
	}
	f.did("wrote", name, purpose)
	return nil
}
