package adapter_test

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference"
	"github.com/mcxspec/mcxspec/suites"
	"github.com/mcxspec/mcxspec/suites/adapter"
)

// faultsVariable breaks the servers of a child process.
const faultsVariable = "MCXSPEC_TEST_FAULTS"

// waiversVariable names the waiver file of a child process.
const waiversVariable = "MCXSPEC_TEST_WAIVERS"

const aliasLength, schemaCases = "cms/service-config/alias-length", "cms/service-config/schema/"

// TestCatalogue is a suite as a vendor would write it: every scenario, against the reference servers.
// It is not parallel, since the other tests would starve the scenarios that watch timers.
func TestCatalogue(t *testing.T) {
	servers, err := reference.Start(reference.Options{Faults: strings.Fields(os.Getenv(faultsVariable))})
	if err != nil {
		t.Fatal(err)
	}
	defer servers.Close()

	var played []string
	// Under the race detector, the hundreds at once that the target allows would starve each other.
	options := suites.Options{Strict: true, Parallel: 64, OnResult: func(result reports.Result) {
		if result.Standing == nil {
			played = append(played, result.ID)
		}
	}}
	if file := os.Getenv(waiversVariable); file != "" {
		if options.Waivers, err = suites.LoadWaivers(file); err != nil {
			t.Fatal(err)
		}
	}
	ginkgo.Describe("product", ginkgo.Label("conformance"), func() {
		adapter.Describe("CMS", func() (*suites.Target, error) { return suites.ParseTarget(servers.Target()) }, options)
	})
	ginkgo.AfterSuite(func() {
		ginkgo.AddReportEntry("played", strings.Join(played, " "), ginkgo.ReportEntryVisibilityNever)
	})
	ginkgo.RunSpecs(t, "Vendor suite", ginkgo.Label("nightly"))
}

// outcome is what a run of TestCatalogue in a child process did. Ginkgo allows a process only one suite.
type outcome struct {
	exit   int
	specs  map[string]types.SpecReport
	played []string
}

func runSuite(t *testing.T, env []string, flags ...string) outcome {
	t.Helper()
	g := NewWithT(t)
	file := filepath.Join(t.TempDir(), "ginkgo.json")
	cmd := exec.CommandContext(t.Context(), os.Args[0], append(flags, "-test.run=^TestCatalogue$", "-ginkgo.json-report="+file)...)
	cmd.Env = append(os.Environ(), env...)
	printed, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	raw, err := os.ReadFile(file)
	g.Expect(err).NotTo(HaveOccurred(), "%s", printed)
	var written []types.Report
	g.Expect(json.Unmarshal(raw, &written)).To(Succeed())

	o := outcome{exit: cmd.ProcessState.ExitCode(), specs: map[string]types.SpecReport{}}
	for _, spec := range written[0].SpecReports {
		switch spec.LeafNodeType {
		case types.NodeTypeIt:
			o.specs[spec.LeafNodeText] = spec
		case types.NodeTypeAfterSuite:
			o.played = strings.Fields(spec.ReportEntries[0].StringRepresentation())
		}
	}
	return o
}

func TestAFaultFailsItsSpecAlone(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	o := runSuite(t, []string{faultsVariable + "=accept-long-alias"}, "-ginkgo.focus="+aliasLength+"$", "-ginkgo.focus="+schemaCases)
	g.Expect(o.exit).To(Equal(1))
	g.Expect(o.specs[aliasLength].State).To(Equal(types.SpecStateFailed))
	g.Expect(o.specs[aliasLength].Failure.Message).To(And(ContainSubstring("TS 24.484 8.4.2.6"), ContainSubstring("409")))
	g.Expect(len(o.played)).To(BeNumerically(">", 1))
	for _, id := range o.played {
		g.Expect(o.specs[id].State == types.SpecStatePassed).To(Equal(id != aliasLength), id)
	}
}

func TestAWaiverSkipsItsSpecUntilItIsStale(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	file := filepath.Join(t.TempDir(), "waivers.yaml")
	g.Expect(os.WriteFile(file, []byte("{format: 1, waivers: [{scenario: "+aliasLength+", reason: ticket 7}]}"), 0o600)).To(Succeed())
	waivers, focus := waiversVariable+"="+file, "-ginkgo.focus="+aliasLength+"$"
	o := runSuite(t, []string{waivers, faultsVariable + "=accept-long-alias"}, focus)
	g.Expect(o.exit).To(BeZero())
	g.Expect(o.specs[aliasLength].State).To(Equal(types.SpecStateSkipped))
	g.Expect(o.specs[aliasLength].Failure.Message).To(And(ContainSubstring("ticket 7"), ContainSubstring("409")))
	o = runSuite(t, []string{waivers}, focus)
	g.Expect(o.exit).To(Equal(1))
	g.Expect(o.specs[aliasLength].Failure.Message).To(ContainSubstring("no longer needed"))
}

func TestGinkgoNarrowsWhatIsSent(t *testing.T) {
	t.Parallel()
	catalogue, err := scenarios.Load()
	if err != nil {
		t.Fatal(err)
	}
	alias := func(s *scenarios.Scenario) bool { return s.ID == aliasLength }
	readOnlyFlows := func(s *scenarios.Scenario) bool { return s.Has("annex-a") && !s.Has("writes") }
	for name, c := range map[string]struct {
		flags  []string
		wanted func(*scenarios.Scenario) bool
	}{
		"focus on an outer container": {[]string{"-ginkgo.focus=product CMS " + aliasLength + "$"}, alias},
		"focus on the suite":          {[]string{"-ginkgo.focus=Vendor suite .*" + aliasLength + "$"}, alias},
		"label of an outer container": {[]string{"-ginkgo.label-filter=conformance && annex-a && !writes"}, readOnlyFlows},
		"label of the suite":          {[]string{"-ginkgo.label-filter=nightly && annex-a && !writes"}, readOnlyFlows},
		"skip of what exercises a standing check": {
			[]string{"-ginkgo.focus=" + aliasLength + "$|standing/notify-event$", "-ginkgo.skip=annex-a|event-id"}, alias,
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			o := runSuite(t, nil, c.flags...)
			g.Expect(o.exit).To(BeZero())
			var wanted []string
			for _, s := range catalogue.Scenarios {
				g.Expect(o.specs[s.ID].LeafNodeLabels).To(ConsistOf(s.Labels), "every scenario is an It with its labels")
				if c.wanted(s) {
					wanted = append(wanted, s.ID)
				}
			}
			g.Expect(o.played).To(ConsistOf(wanted))
			g.Expect(slices.ContainsFunc(wanted, func(id string) bool { return o.specs[id].State == types.SpecStatePassed })).To(BeTrue())
		})
	}
}
