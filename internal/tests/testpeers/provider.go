package testpeers

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
)

// OIDCProvider starts npm's oidc-provider, and returns its issuer URL. It signs JWT access tokens for the scopes with
// an RSA key in PEM. Its client is mcxspec, a user's name is the MCPTT ID, and any password will do.
func OIDCProvider(t testing.TB, key []byte, scopes string) string {
	t.Helper()
	dir, address := t.TempDir(), FreeAddress(t)
	check(t, os.Symlink(testenv.NodeModules(t, "oidc-provider"), filepath.Join(dir, "node_modules")))
	check(t, os.WriteFile(filepath.Join(dir, "key.pem"), key, 0o600))
	p := start(t, dir, "node", unpack(t, dir, "provider.mjs"), address, scopes)
	check(t, p.await(p.printed("the port is bound")))
	return "http://" + address
}
