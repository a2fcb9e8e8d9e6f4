// Package suites runs scenarios against a target and judges the answers.
package suites

import (
	_ "embed" // for the schema

	"github.com/mcxspec/mcxspec/internal/files/userfile"
	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

//go:embed target.schema.json
var targetSchema string

// TargetSchema returns the JSON Schema of target files.
func TargetSchema() []byte { return []byte(targetSchema) }

// Target describes the servers under test.
type Target struct {
	loaded *target.Target
}

// LoadTarget reads a target file. An error names the file, the line and the cause.
func LoadTarget(path string) (*Target, error) {
	raw, err := userfile.Read(path, userfile.YAML)
	if err != nil {
		return nil, err
	}
	return parseTarget(path, raw)
}

// ParseTarget reads a target that is in no file. Unless it sets backup_dir, documents are saved in memory only.
func ParseTarget(raw []byte) (*Target, error) { return parseTarget("", raw) }

func parseTarget(path string, raw []byte) (*Target, error) {
	loaded, err := target.Parse(path, raw)
	if err != nil {
		return nil, err
	}
	return &Target{loaded}, nil
}

func (t *Target) describe() reports.Target {
	l := t.loaded
	described := reports.Target{
		Vendor: l.Product.Vendor, Product: l.Product.Name, Version: l.Product.Version, File: l.Path, Digest: l.Digest, Edition: l.Edition,
	}
	if l.Reference != nil {
		described.Reference, described.Faults, described.Variations = true, l.Reference.Faults, l.Reference.Variations
	}
	for _, server := range l.Servers {
		for _, u := range server.Declared {
			described.Usages = append(described.Usages, u.Name)
		}
	}
	return described
}

// OwnUsages returns the application usages that the target declares itself, for scenarios.LoadWith.
func (t *Target) OwnUsages() []*usage.Usage { return t.loaded.OwnUsages() }
