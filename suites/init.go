package suites

import "github.com/mcxspec/mcxspec/suites/internal/starter"

type (
	// InitOptions fill in a new target.
	InitOptions = starter.Options
	// InitFile says what Init did with one file.
	InitFile = starter.File
)

// The files of Init that a user goes on with.
const (
	InitTarget = starter.TargetFile
	InitList   = starter.ListFile
)

// Init writes a target, a signing key and what to provision into a folder. It overwrites nothing that a user made or edited:
// a key of another algorithm than the one asked for is kept under another name.
func Init(dir string, options InitOptions) ([]InitFile, error) {
	return starter.Write(dir, options)
}
