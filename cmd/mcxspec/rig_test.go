package main

import (
	"bytes"
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/onsi/ginkgo/v2/reporters"
	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
)

const (
	aliasLength      = "cms/service-config/alias-length"
	aliasRequirement = "24.484/8.4.2.6/alias-length"
	aliasFault       = "accept-long-alias"
	annexFlow        = "cms/annex-a/service-config/udp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parallel(t *testing.T) *WithT {
	t.Parallel()
	return NewWithT(t)
}

// writeFile puts a file into a folder of its own and returns its path.
func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// console is what a user sees of a command.
type console struct {
	code           int
	stdout, stderr string
}

// inProcess runs a command where the race detector sees it. Tests use it for concurrent code that the adapter's full run does not reach.
func inProcess(t *testing.T, args ...string) console {
	var stdout, stderr bytes.Buffer
	code := execute(t.Context(), args, &stdout, &stderr)
	return console{code, stdout.String(), stderr.String()}
}

func (c console) wantExit(t *testing.T, code int) console {
	t.Helper()
	if c.code != code {
		t.Fatalf("exit code %d, want %d\n%s%s", c.code, code, c.stdout, c.stderr)
	}
	return c
}

// finishedRun is what "mcxspec run" left behind.
type finishedRun struct {
	console
	*reports.Report
	dir string
}

func playScenarios(t *testing.T, args ...string) finishedRun {
	t.Helper()
	return playWith(t, mcxspec, args...)
}

func playWith(t *testing.T, command func(*testing.T, ...string) console, args ...string) finishedRun {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	c := command(t, append([]string{"run", "--out", dir}, args...)...)
	raw, err := os.ReadFile(filepath.Join(dir, "report.json"))
	if err != nil {
		t.Fatalf("%v\n%s%s", err, c.stdout, c.stderr)
	}
	return finishedRun{c, must(reports.ReadJSON(bytes.NewReader(raw))), dir}
}

func (r finishedRun) result(t *testing.T, id string) reports.Result {
	t.Helper()
	i := slices.IndexFunc(r.Results, func(result reports.Result) bool { return result.ID == id })
	if i < 0 {
		t.Fatalf("%s has no result\n%s", id, r.stdout)
	}
	return r.Results[i]
}

func (r finishedRun) junit(t *testing.T) (all reporters.JUnitTestSuites, byName map[string]reporters.JUnitTestCase) {
	t.Helper()
	if err := xml.Unmarshal(must(os.ReadFile(filepath.Join(r.dir, "junit.xml"))), &all); err != nil {
		t.Fatal(err)
	}
	byName = map[string]reporters.JUnitTestCase{}
	for _, suite := range all.TestSuites {
		for _, c := range suite.TestCases {
			byName[c.Name] = c
		}
	}
	return all, byName
}
