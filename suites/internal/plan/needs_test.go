package plan

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/kms"
	"github.com/mcxspec/mcxspec/suites/internal/target"
)

func TestNeedsOfTheRootAndOfADocument(t *testing.T) {
	g := NewWithT(t)
	unmet := func(need, scheme, usageName string, deletable bool) string {
		u, _ := usage.ByName(usageName)
		j := &Job{
			Scenario: &scenarios.Scenario{Needs: []string{need}},
			Server:   &target.Server{Root: &url.URL{Scheme: scheme}},
			Planned:  []Document{{Name: "document", Usage: &target.Usage{Usage: u, Deletable: deletable}}},
		}
		return j.unmetNeed(&target.Target{})
	}
	for need, reason := range map[string]string{
		"https":                 "plain HTTP",
		"document is deletable": "usages.mcptt-service-config.deletable",
		"document is per-user":  "outside the users tree",
	} {
		g.Expect(unmet(need, "https", "resource-lists", true)).To(BeEmpty())
		g.Expect(unmet(need, "http", "mcptt-service-config", false)).To(ContainSubstring(reason))
	}
	g.Expect(VerifyNeed(&scenarios.Scenario{}, "other is deletable")).To(MatchError(ContainSubstring(`unknown document "other"`)))
}

func TestScenariosWithoutTheirKeysAreSkipped(t *testing.T) {
	t.Parallel()
	g, dir, issuer := NewWithT(t), t.TempDir(), kms.Generate("kms.example.com")
	g.Expect(os.WriteFile(filepath.Join(dir, "init"), issuer.InitResponse("sip:user1@example.com", time.Now()), 0o600)).To(Succeed())
	for _, user := range []string{"user1", "user2"} {
		response, err := issuer.KeyProvResponse("sip:"+user+"@example.com", time.Now())
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(os.WriteFile(filepath.Join(dir, user), response, 0o600)).To(Succeed())
	}
	catalogue, err := scenarios.Load()
	g.Expect(err).NotTo(HaveOccurred())
	const section = "protection: {kms_init_file: init, kms_keyprov_files: [%s], servers: {%s: 'sip:h'}}"
	for protection, want := range map[string]string{
		"": "no protection section",
		fmt.Sprintf(section, "user1, user2", "gms"): `protection\.servers\.cms`,
		fmt.Sprintf(section, "user1", "cms"):        "user cannot sign.*sip:user2@example.com",
		fmt.Sprintf(section, "user1, user2", "cms"): "^$",
	} {
		described, err := target.Parse(filepath.Join(dir, "t.yaml"), []byte("format: 1\ncms: {xcap_root: 'https://h/', sip: 'udp:h:1'}\n"+protection))
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(Plan(catalogue.Scenario("cms/protection/refused/other-server"), described, false).Skipped).To(MatchRegexp(want))
	}
}
