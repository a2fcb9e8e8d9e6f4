//go:build unix

package main

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"
)

// withFileLimit runs mcxspec as a process whose files may not grow past some blocks, as on a full disk.
func withFileLimit(t *testing.T, blocks string, args ...string) (code int, output string) {
	shell := append([]string{"-c", `ulimit -f "$0" && exec "$@"`, blocks, must(os.Executable())}, args...)
	child := exec.CommandContext(t.Context(), "sh", shell...)
	printed, _ := child.CombinedOutput() // the exit code tells
	return child.ProcessState.ExitCode(), string(printed)
}

func TestAnUnusableOutIsToldBeforeAnyTest(t *testing.T) {
	g := parallel(t)
	root := xcapStub(t, func(http.ResponseWriter, *http.Request) { t.Error("a request was sent") })
	run := []string{"run", servedDocument, "--target", impatientTarget(t, root, sipStub(t, 200), ""), "--out"}

	full := t.TempDir()
	code, output := withFileLimit(t, "0", append(run, full)...)
	g.Expect(code).To(Equal(exitBadInput))
	g.Expect(output).To(ContainSubstring("cannot write reports to " + full + ": file too large"))

	belowAFile := filepath.Join(writeFile(t, "file", ""), "out")
	g.Expect(mcxspec(t, append(run, belowAFile)...).wantExit(t, exitBadInput).stderr).To(ContainSubstring(belowAFile + ": not a directory"))
}

func TestADiskThatFillsUpLeavesNoHalfReport(t *testing.T) {
	g := parallel(t)
	out := t.TempDir()
	code, output := withFileLimit(t, "1", "run", servedDocument, "--out", out)
	g.Expect(code).To(Equal(exitBadInput))
	g.Expect(output).To(ContainSubstring("PASS " + servedDocument))
	g.Expect(output).To(ContainSubstring("cannot write " + filepath.Join(out, "report.json") + ": file too large"))
	// The summary is small enough to fit.
	g.Expect(os.ReadDir(out)).To(HaveExactElements(HaveField("Name()", "summary.md")))
}
