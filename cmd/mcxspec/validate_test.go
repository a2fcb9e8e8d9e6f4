package main

import (
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/usage"
)

func TestValidateAcceptsTheSamples(t *testing.T) {
	g := parallel(t)
	for _, edition := range usage.Editions() {
		for _, u := range usage.All() {
			file := writeFile(t, "sample.xml", string(u.Sample(usage.Subject{Edition: edition})))
			g.Expect(mcxspec(t, "validate", "--edition", string(edition), file).wantExit(t, 0).stdout).To(Equal(file + ": a valid " + u.Name + "\n"))
		}
	}
}

func TestValidateNamesTheDefect(t *testing.T) {
	t.Parallel()
	u, _ := usage.ByName("mcptt-service-config")
	sample := string(u.Sample(usage.Subject{}))
	alias := regexp.MustCompile(`<min-length-alias>.*</min-length-alias>`).FindStringIndex(sample)
	line := 1 + strings.Count(sample[:alias[0]], "\n")
	for element, words := range map[string][]string{
		"<min-length-alias>256</min-length-alias>": {"min-length-alias", "8.4.2.6", "<constraint-failure>", `"element value out of range"`},
		"<min-length-alias>1</min-length>":         {"RFC 4825", "<not-well-formed>"},
	} {
		t.Run(words[0], func(t *testing.T) {
			g := parallel(t)
			valid, invalid := writeFile(t, "valid.xml", sample), writeFile(t, "invalid.xml", sample[:alias[0]]+element+sample[alias[1]:])
			finding, rest, _ := strings.Cut(mcxspec(t, "validate", invalid, valid).wantExit(t, exitFailure).stdout, "\n")
			g.Expect(finding).To(MatchRegexp(`^%s:%d: `, regexp.QuoteMeta(invalid), line))
			for _, word := range words {
				g.Expect(finding).To(ContainSubstring(word))
			}
			g.Expect(rest).To(HavePrefix(valid + ": a valid "))
		})
	}
}

func TestValidateOnlyWarnsOfProvisionalBreaches(t *testing.T) {
	g := parallel(t)
	for _, c := range []struct{ usage, old, new, clause string }{
		{"mcptt-user-profile", "<Priority>20", "<Priority>256", "8.3.2.6"},
		{"mcvideo-service-config", "<common>", "<common><novelty/>", "9.4.2.6"},
		{"mcdata-service-config", `domain="`, `domain="..`, "10.4.2.6"},
	} {
		u, _ := usage.ByName(c.usage)
		file := writeFile(t, "edited.xml", strings.Replace(string(u.Sample(usage.Subject{})), c.old, c.new, 1))
		g.Expect(mcxspec(t, "validate", file).wantExit(t, 0).stdout).To(And(
			ContainSubstring("warning, provisional: "), ContainSubstring(c.clause), HaveSuffix(c.usage+" with warnings only\n"),
		))
	}
}

func TestValidateNamesTheNamespacesOfASharedRoot(t *testing.T) {
	file := writeFile(t, "bare.xml", "<service-configuration-info/>")
	parallel(t).Expect(mcxspec(t, "validate", file).wantExit(t, exitFailure).stdout).To(
		MatchRegexp(`expected \S+mcpttServiceConfig\S+ or \S+mcvideoServiceConfig\S+ or \S+mcdataServiceConfig`))
}
