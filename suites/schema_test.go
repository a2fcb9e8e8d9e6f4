package suites

import (
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func TestTargetSchemaIsCurrent(t *testing.T) {
	testenv.Generated(t, "target.schema.json", yamlfile.GenerateSchema[target.File]("mcxspec target file", false))
}

func TestWaiversSchemaIsCurrent(t *testing.T) {
	testenv.Generated(t, "waivers.schema.json", yamlfile.GenerateSchema[waiverFile]("mcxspec waiver file", false))
}
