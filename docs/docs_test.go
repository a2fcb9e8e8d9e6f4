package docs_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestManualNamesEverything(t *testing.T) {
	t.Parallel()
	const ruleFiles = "../suites/internal/judge/rules*.go"
	// Rules and commands lie in packages that cannot be imported from here, so their names are read from the source.
	for _, c := range []struct {
		kind, page, prefix string
		names              []string
	}{
		{"target key", "*.md", "", schemaKeys(t, "../suites/target.schema.json")},
		{"scenario key", "scenarios.md", "", schemaKeys(t, "../scenarios/scenario.schema.json")},
		{"named rule", "scenarios.md", "", inSource(t, ruleFiles, `"([a-z0-9-]+)": +\{`)},
		{"rule of clients", "scenarios.md", "", inSource(t, "../suites/internal/judge/client_rules.go", `"([a-z0-9-]+)": +"`)},
		{"exported rule", "scenarios.md", "", inSource(t, ruleFiles, `const [A-Z]\w* = "([a-z0-9-]+)"`)},
		{"command", "commands.md", "", inSource(t, "../cmd/mcxspec/*.go", `Use: +"([a-z-]+)`)},
		{"flag", "commands.md", "--", inSource(t, "../cmd/mcxspec/*.go", `\.\w+VarP?\([^,]+, "([a-z-]+)"`)},
	} {
		if len(c.names) == 0 {
			t.Errorf("found no %s to look for", c.kind)
		}
		words := codeWords(read(t, c.page))
		for _, name := range slices.Compact(slices.Sorted(slices.Values(c.names))) {
			if !slices.Contains(words, c.prefix+name) {
				t.Errorf("%s does not name the %s `%s%s`", c.page, c.kind, c.prefix, name)
			}
		}
	}
}

// codeWords returns the words that stand between backticks, since prose would name "for" or "key" by chance.
func codeWords(page string) []string {
	spans := regexp.MustCompile("`[^`\n]+`").FindAllString(page, -1)
	return regexp.MustCompile(`[\w-]+`).FindAllString(strings.Join(spans, " "), -1)
}

func schemaKeys(t *testing.T, file string) []string {
	t.Helper()
	var schema any
	if err := json.Unmarshal([]byte(read(t, file)), &schema); err != nil {
		t.Fatalf("%s: %v", file, err)
	}
	return propertyNames(schema)
}

func propertyNames(node any) (names []string) {
	switch node := node.(type) {
	case []any:
		for _, child := range node {
			names = append(names, propertyNames(child)...)
		}
	case map[string]any:
		properties, _ := node["properties"].(map[string]any)
		for name := range properties {
			names = append(names, name)
		}
		for _, child := range node {
			names = append(names, propertyNames(child)...)
		}
	}
	return names
}

// inSource returns the pattern's first group, wherever it matches outside tests.
func inSource(t *testing.T, glob, pattern string) (names []string) {
	t.Helper()
	files, err := filepath.Glob(glob)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(read(t, file), -1) {
			names = append(names, match[1])
		}
	}
	return names
}

// read returns the text of all the files that a pattern matches.
func read(t *testing.T, pattern string) string {
	t.Helper()
	files, _ := filepath.Glob(pattern)
	var text strings.Builder
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		text.Write(content)
	}
	return text.String()
}
