// Package version says which build of mcxspec this is.
package version

import "runtime/debug"

const module = "github.com/mcxspec/mcxspec"

// release is set only by the linker, in scripts/release.sh.
var release string

// String returns the version of a release, or else the one that the Go toolchain stamped: a tag, or a pseudo-version that names the commit.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}

// Commit returns the commit that the program was built from, or "unknown" for a build outside a git checkout.
func Commit() string {
	commit, changes := "unknown", ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			switch {
			case setting.Key == "vcs.revision":
				commit = setting.Value
			case setting.Key == "vcs.modified" && setting.Value == "true":
				changes = " (modified)"
			}
		}
	}
	return commit + changes
}
