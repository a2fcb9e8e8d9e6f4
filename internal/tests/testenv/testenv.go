// Package testenv finds the outside tools and files that some tests need.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Tool returns the path of an installed program.
func Tool(t testing.TB, name string) string {
	t.Helper()
	// Debian puts servers in /usr/sbin, which a user's PATH may lack.
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	missing(t, name+" is not installed")
	return ""
}

// ReferenceData returns the path of a file below MCXSPEC_REFERENCE_DATA, the folder of
// third-party schemas and vectors that the project may not carry.
func ReferenceData(t testing.TB, relative string) string {
	t.Helper()
	root := os.Getenv("MCXSPEC_REFERENCE_DATA")
	if root == "" {
		missing(t, "MCXSPEC_REFERENCE_DATA is not set")
	}
	path := filepath.Join(root, relative)
	if _, err := os.Stat(path); err != nil {
		missing(t, err.Error())
	}
	return path
}

// Installed wants a file of this system that matches a pattern.
func Installed(t testing.TB, pattern string) {
	t.Helper()
	if found, _ := filepath.Glob(pattern); len(found) == 0 {
		missing(t, pattern+" is not installed")
	}
}

// NodeModules returns MCXSPEC_NODE_MODULES, the absolute path of a node_modules folder, which must hold a package.
func NodeModules(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("MCXSPEC_NODE_MODULES")
	if root == "" {
		missing(t, "MCXSPEC_NODE_MODULES is not set")
	}
	Installed(t, filepath.Join(root, name))
	return root
}

// missing skips the test, except in CI, where a skip would hide a broken set-up.
func missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Generated holds a committed file against what the code makes of it. With MCXSPEC_UPDATE set, it rewrites the file.
func Generated(t testing.TB, path string, want []byte) {
	t.Helper()
	if os.Getenv("MCXSPEC_UPDATE") != "" {
		if err := os.WriteFile(path, want, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	// Git may have changed the line ends.
	got, err := os.ReadFile(path)
	if err != nil || !bytes.Equal(bytes.ReplaceAll(got, []byte("\r\n"), []byte("\n")), want) {
		t.Fatalf("%s is out of date (%v); run this test with MCXSPEC_UPDATE=1", path, err)
	}
}
