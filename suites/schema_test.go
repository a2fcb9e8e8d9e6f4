package suites

import (
	"testing"

	"github.com/mcxspec/mcxspec/internal/testenv"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func TestTargetSchemaIsCurrent(t *testing.T) {
	testenv.Generated(t, "target.schema.json", yamlfile.GenerateSchema[target.File]("mcxspec target file", false))
}
