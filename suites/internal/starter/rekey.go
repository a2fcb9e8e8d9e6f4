package starter

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mcxspec/mcxspec/internal/accesstoken"
)

// replaceKey makes a signing key of another algorithm. The old one and its JWKS stay under other names, since a server may still trust them.
func (f *folder) replaceKey(old *accesstoken.Key, algorithm string) (*accesstoken.Key, error) {
	key, err := accesstoken.GenerateKey(algorithm)
	if err != nil {
		return nil, err
	}
	suffix := f.freeSuffix("old-" + strings.ToLower(old.Algorithm()))
	if err := os.Rename(f.path(keyFile), f.path(aside(keyFile, suffix))); err != nil {
		return nil, err
	}
	if err := f.create(keyFile, "the new "+algorithm+" key; have your server trust the new "+jwksFile, key.PEM(), 0o600); err != nil {
		return nil, errors.Join(err, os.Rename(f.path(aside(keyFile, suffix)), f.path(keyFile)))
	}
	f.did("moved", aside(keyFile, suffix), "the old key; keep it secret, or remove it")
	switch err := os.Rename(f.path(jwksFile), f.path(aside(jwksFile, suffix))); {
	case err == nil:
		f.did("moved", aside(jwksFile, suffix), "the old public key")
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	return key, nil
}

// freeSuffix numbers a suffix until neither file is there under it.
func (f *folder) freeSuffix(stem string) string {
	taken := func(name string) bool { _, err := os.Lstat(f.path(name)); return err == nil }
	suffix := stem
	for i := 2; taken(aside(keyFile, suffix)) || taken(aside(jwksFile, suffix)); i++ {
		suffix = fmt.Sprintf("%s-%d", stem, i)
	}
	return suffix
}

func aside(name, suffix string) string {
	return strings.TrimSuffix(name, filepath.Ext(name)) + "." + suffix + filepath.Ext(name)
}
