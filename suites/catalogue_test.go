package suites_test

import (
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/suites"
)

func TestBuiltInScenariosVerify(t *testing.T) {
	t.Parallel()
	catalogue, err := scenarios.Load()
	if err != nil {
		t.Fatal(err)
	}
	if len(catalogue.Scenarios) == 0 {
		t.Fatal("the catalogue is empty")
	}
	for _, s := range catalogue.Scenarios {
		if err := suites.Verify([]*scenarios.Scenario{s}); err != nil {
			t.Errorf("%s: %v", s.ID, err)
		}
	}
}

func TestBoundStandsOnlyInABindingStep(t *testing.T) {
	t.Parallel()
	for step, want := range map[string]string{
		"{user: publish, expect: {requirement: 24.379/7.3.3/bind, bound: true}}":              "is for a binding step",
		"{user: binding, expect: {requirement: 24.379/7.3.3/bind, status: 200}}":              `"bound" alone`,
		"{user: binding, expect: {requirement: 24.379/7.3.3/bind, bound: true, status: 200}}": `"bound" alone`,
		"{server: publish, expect: {requirement: 24.379/7.3.3/publish, status: 200}}":         "is for user and other-user",
	} {
		g, file := NewWithT(t), filepath.Join(t.TempDir(), "s.yaml")
		g.Expect(os.WriteFile(file, []byte("format: 1\nid: own\ntitle: Own\nlabels: [mcptt]\nsteps:\n  - "+step+"\n"), 0o600)).To(Succeed())
		catalogue, err := scenarios.Load(file)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(suites.Verify([]*scenarios.Scenario{catalogue.Scenario("own")})).To(MatchError(And(ContainSubstring("s.yaml:6"), ContainSubstring(want))))
	}
}
