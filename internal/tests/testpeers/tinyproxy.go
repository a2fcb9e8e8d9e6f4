package testpeers

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"
)

// Tinyproxy starts an HTTP proxy that wants a password by Basic. It returns its URL, and the file in which it logs each request.
func Tinyproxy(t testing.TB, username, password string) (url, log string) {
	t.Helper()
	dir, address := t.TempDir(), FreeAddress(t)
	host, port, err := net.SplitHostPort(address)
	check(t, err)
	config := filepath.Join(dir, "tinyproxy.conf")
	check(t, os.WriteFile(config, fmt.Appendf(nil, "Listen %s\nPort %s\nMaxClients 100\nTimeout 30\nLogLevel Info\nBasicAuth %s %s\n", host, port, username, password), 0o600))
	p := start(t, dir, "tinyproxy", "-d", "-c", config)
	check(t, p.await(p.printed("Accepting connections")))
	return "http://" + address, p.log
}
