package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/mcxspec/mcxspec/internal/version"
	"github.com/mcxspec/mcxspec/scenarios"
)

func TestCompletion(t *testing.T) {
	t.Parallel()
	own := t.TempDir()
	const scenario = "id: own/x\ntitle: t\nlabels: cms\nsteps: {user: get, expect: {requirement: " + scenarios.AbsentDocument + ", status: 200}}\n"
	if err := os.WriteFile(filepath.Join(own, "x.yaml"), []byte(scenario), 0o600); err != nil {
		t.Fatal(err)
	}
	// The last line is cobra's directive: 0 files, 4 no files, 16 folders.
	for _, c := range []struct {
		want  string
		typed []string
	}{
		{"own/x\n:4\n", []string{"run", "--scenarios", own, "own/"}},
		{"accept-long-alias\n:4\n", []string{"run", "--fault", "accept-long-alias"}},
		{"accept-long-alias\n:4\n", []string{"selftest", "accept-long-alias"}},
		{":0\n", []string{"run", "--target", ""}},
		{":16\n", []string{"run", "--out", ""}},
		{":4\n", []string{"run", "--parallel", ""}},
	} {
		var out strings.Builder
		root := &cobra.Command{Use: "mcxspec"}
		root.AddCommand(runCommand(), selftestCommand())
		addCompletions(root)
		root.SetArgs(append([]string{cobra.ShellCompNoDescRequestCmd}, c.typed...))
		root.SetOut(&out)
		root.SetErr(&strings.Builder{})
		if err := root.Execute(); err != nil || out.String() != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.typed, out.String(), err, c.want)
		}
	}
}

func TestVersionNamesTheBuild(t *testing.T) {
	t.Parallel()
	var out strings.Builder
	code := execute(t.Context(), []string{"version"}, &out, &out)
	for _, want := range []string{"mcxspec " + version.String() + "\n", version.Commit(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH} {
		if code != 0 || !strings.Contains(out.String(), want) {
			t.Errorf("exit code %d and %q, want 0 and %q in it", code, out.String(), want)
		}
	}
}
