package main

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/simulators/reference"
)

func TestAnotherReadingOfProtectionOnlyWarns(t *testing.T) {
	g := parallel(t)
	servers := must(reference.Start(reference.Options{}))
	defer servers.Close()
	const id = "cms/protection/subscribe"
	for settings, want := range map[string]reports.Verdict{
		"  mikey_layout: uids\n  resource_list: uris\n": reports.Pass,
		"  xml_keys: direct\n":                          reports.Warn,
	} {
		target := writeFile(t, "target.yaml", strings.Replace(string(servers.Target()), "  mikey_layout: uris\n", settings, 1))
		g.Expect(playScenarios(t, "--target", target, id).result(t, id).Verdict).To(Equal(want), settings)
	}
}
