package usage

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcxspec/mcxspec/internal/tests/testenv"
	"github.com/mcxspec/mcxspec/internal/xml/xmldoc"
)

var (
	mutantCount = flag.Int("mutants", 400, "random documents to generate for each schema")
	mutantSeed  = flag.Uint64("mutant-seed", 1, "seed of the generated documents")
)

// Other seeds can meet a fault of xmllint 2.9: in a choice that may not repeat, such as the user profile's
// <MCPTTGroupInitiation>, it lets a second branch follow the wildcard. We refuse that, as XML Schema does.
func TestContentModelAgreesWithXmllint(t *testing.T) {
	for _, c := range []struct {
		usage, schema string
		edition       Edition
	}{
		{"mcptt-service-config", "service-config-18.1.0.xsd", Edition1810},
		{"mcptt-service-config", "service-config-18.1.0+cr0252.xsd", EditionCR0252},
		{"mcptt-user-profile", "mcptt-user-profile-rel13.xsd", DefaultEdition},
		{"mcptt-ue-config", "ue-config-rel13.xsd", DefaultEdition},
		{"mcptt-ue-init-config", "ue-init-config-rel13.xsd", DefaultEdition},
	} {
		t.Run(c.schema, func(t *testing.T) {
			schema := testenv.ReferenceData(t, "spec/xsd/"+c.schema)
			u, _ := ByName(c.usage)
			documents := generate(u, c.edition, *mutantSeed, *mutantCount)
			valid := 0
			for i, verdict := range xmllint(t, schema, documents) {
				doc := must(xmldoc.Parse(documents[i]))
				accepted := strings.HasSuffix(verdict, " validates\n")
				if accepted {
					valid++
				} else if i < 2 || u.Validate(doc, Context{Edition: c.edition}) == nil {
					t.Errorf("document %d passes for valid, but xmllint says:\n%s", i, verdict)
				}
				if defects := u.checkStructure(doc, c.edition).defects; accepted != (defects == nil) {
					t.Errorf("document %d: we find %v, and xmllint says:\n%s", i, defects, verdict)
				}
			}
			if t.Logf("%d of %d are valid", valid, len(documents)); valid < len(documents)/10 || valid > len(documents)*9/10 {
				t.Error("the generated documents are one-sided")
			}
		})
	}
}

// xmllint returns what one run of it says of each document.
func xmllint(t *testing.T, schema string, documents [][]byte) []string {
	// --nonet: the user profile's schema imports another by URL.
	cmd := exec.Command(testenv.Tool(t, "xmllint"), "--nonet", "--noout", "--schema", must(filepath.Abs(schema)))
	cmd.Dir = t.TempDir()
	for i, document := range documents {
		name := fmt.Sprintf("%d.xml", i)
		if err := os.WriteFile(filepath.Join(cmd.Dir, name), document, 0o600); err != nil {
			t.Fatal(err)
		}
		cmd.Args = append(cmd.Args, name)
	}
	output, err := cmd.CombinedOutput()
	var verdicts []string
	pending := ""
	for line := range strings.Lines(string(output)) {
		if pending += line; strings.HasSuffix(line, ".xml validates\n") || strings.HasSuffix(line, ".xml fails to validate\n") {
			verdicts, pending = append(verdicts, pending), ""
		}
	}
	if len(verdicts) != len(documents) {
		t.Fatalf("xmllint judged %d of %d documents (%v):\n%.2000s", len(verdicts), len(documents), err, output)
	}
	return verdicts
}
