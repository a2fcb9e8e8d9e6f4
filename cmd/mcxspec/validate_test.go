package main

import (
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/mcxspec/mcxspec/internal/usage"
)

func TestValidateAcceptsTheSamples(t *testing.T) {
	g := parallel(t)
	for _, edition := range usage.Editions() {
		args, want := []string{"validate", "--edition", string(edition)}, ""
		for _, u := range usage.All() {
			file := writeFile(t, "sample.xml", string(u.Sample(usage.Subject{Edition: edition})))
			args, want = append(args, file), want+file+": a valid "+u.Name+"\n"
		}
		g.Expect(mcxspec(t, args...).wantExit(t, 0).stdout).To(Equal(want))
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

func TestValidateReadsFilesAsPeopleSaveThem(t *testing.T) {
	g := parallel(t)
	u, _ := usage.ByName("mcptt-service-config")
	document := string(u.Sample(usage.Subject{}))
	utf16 := func(text string) string {
		return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
	}
	windows := func(text string) string { return "\uFEFF" + strings.ReplaceAll(text, "\n", " \t\r\n") }
	target := minimalTarget("http://127.0.0.1:1/xcap", "127.0.0.1:1")
	scenario := "id: cms/mine/get\ntitle: A GET\nlabels: [cms]\ndocument: mcptt-service-config\nsteps:\n" +
		"  - admin: get\n    expect:\n      requirement: 24.484/6.3.3.3/retrieve\n      status: 200\n"
	edited := func(old, new string) string { return strings.Replace(document, old, new, 1) }
	const refused = ".*a CMS refuses a document that is not UTF-8"
	for _, c := range []struct {
		name, content string
		code          int
		said          string
	}{
		{"t.yaml", windows(target), 0, "a valid target"},
		{"t.yaml", utf16(target), 0, "a valid target"},
		{"t.yaml", target + "# caf\xe9\n", exitBadInput, ":5: this line is not UTF-8"},
		{"t.yaml", strings.Replace(target, "1", `"1"`, 1), exitBadInput, ":1: format takes a whole number, without quotes"},
		{"s.yaml", utf16(windows(scenario)), 0, "valid scenarios"},
		{"d.xml", windows(document), 0, "a valid " + u.Name},
		{"d", utf16(document), exitFailure, "is in UTF-16" + refused},
		{"d", must(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(document)), exitFailure, "is in UTF-32" + refused},
		{"d.xml", edited("UTF-8", "windows-1252"), exitFailure, `declares the encoding "windows-1252"` + refused},
		{"d.xml", document + "<!-- caf\xe9 -->", exitFailure, "byte 0xE9" + refused},
		{"d.xml", "\n" + document, exitFailure, ":2: the XML declaration is not at the very start"},
		{"d.xml", "\uFEFF\uFEFF" + document, exitFailure, `:1: .*invisible character \(U\+FEFF\)`},
		{"d.xml", edited(`domain="`, "domain=“"), exitFailure, "curly quote"},
		{"d.xml", edited(" domain=", "\u00a0domain="), exitFailure, "no-break"},
	} {
		said := mcxspec(t, "validate", writeFile(t, c.name, c.content)).wantExit(t, c.code)
		g.Expect(said.stdout + said.stderr).To(MatchRegexp(c.said))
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
