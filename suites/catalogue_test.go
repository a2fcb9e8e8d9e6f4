package suites_test

import (
	"testing"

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
