package scenarios

import (
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

func TestSchemaIsCurrent(t *testing.T) {
	testenv.Generated(t, "scenario.schema.json", yamlfile.GenerateSchema[file]("mcxspec scenario file", true))
}

func TestBuiltInFilesFitTheSchema(t *testing.T) {
	documents, err := readTree(builtIn, "scenarios", yamlfile.Parse)
	if err != nil {
		t.Fatal(err)
	}
	if err := validate(documents); err != nil {
		t.Fatal(err)
	}
}
