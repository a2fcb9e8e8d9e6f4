package docs_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestPartsKnowOnlyWhatTheyMay holds the table "Who may import whom" of architecture.md against the source, tests aside.
func TestPartsKnowOnlyWhatTheyMay(t *testing.T) {
	t.Parallel()
	const module, parts = "github.com/mcxspec/mcxspec/", "suites/internal/"
	layers := map[string]string{
		"cmd": "scenarios suites simulators reports fixtures internal", "suites": "scenarios suites simulators reports fixtures internal",
		"scenarios": "fixtures internal", "simulators": "simulators fixtures internal", "reports": "reports internal", "internal": "internal fixtures", "fixtures": "",
	}
	const sockets = "net internal/sipnet internal/sipua " + parts + "lab"
	strangers := map[string]string{
		"plan":     "net " + parts + "lab " + parts + "custody " + parts + "play",
		"schedule": "scenarios internal simulators suites",
		"play":     "net internal/sipnet internal/sipua internal/httpwire simulators " + parts + "steps",
		"steps":    parts + "steps",
		"custody":  "scenarios " + parts + "judge " + parts + "lab " + parts + "plan " + parts + "play",
		"lab":      "scenarios " + parts + "judge " + parts + "plan " + parts + "play",
		"judge":    sockets + " simulators " + parts + "play",
		"doctor":   parts + "play " + parts + "steps",
		"load":     parts + "play " + parts + "steps",
	}
	within := func(path, folders string) bool {
		return slices.ContainsFunc(strings.Fields(folders), func(folder string) bool {
			return path == folder || folder != "net" && strings.HasPrefix(path, folder+"/")
		})
	}
	files := 0
	err := fs.WalkDir(os.DirFS(".."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/playtest/") || within(name, "scripts") {
			return err
		}
		source, err := parser.ParseFile(token.NewFileSet(), filepath.Join("..", name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		layer, _, _ := strings.Cut(name, "/")
		part, _, _ := strings.Cut(strings.TrimPrefix(name, parts), "/")
		for _, spec := range source.Imports {
			path, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			reference := within(path, "simulators/reference") && layer != "cmd" && !within(name, "simulators/reference")
			if ours && !within(path, layers[layer]) || reference || within(path, strangers[part]) {
				t.Errorf("%s may not import %s", name, path)
			}
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}
