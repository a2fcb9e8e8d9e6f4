// Package version says which build of mcxspec this is.
package version

import "runtime/debug"

const module = "github.com/mcxspec/mcxspec"

// String returns the module's version as the Go toolchain stamped it: a tag, or a pseudo-version that names the commit.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
