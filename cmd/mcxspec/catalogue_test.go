package main

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/suites"
)

func TestCoverageHasNoGap(t *testing.T) {
	g := parallel(t)
	var matrix struct{ Requirements []covered }
	g.Expect(json.Unmarshal([]byte(mcxspec(t, "coverage", "--json").wantExit(t, 0).stdout), &matrix)).To(Succeed())
	g.Expect(matrix.Requirements).To(HaveLen(len(must(scenarios.Load()).Requirements)))
	for _, row := range matrix.Requirements {
		if gap := row.gap(); gap != "" {
			t.Errorf("%s: %s", row.ID, gap)
		}
	}
	g.Expect(matrix.Requirements).To(ContainElement(And(
		HaveField("ID", aliasRequirement), HaveField("Scenarios", ContainElement(aliasLength)), HaveField("Faults", ContainElement(aliasFault)),
	)))
}

func TestCoverageShowsTheGapsOfOwnRequirements(t *testing.T) {
	g := parallel(t)
	printed := mcxspec(t, "coverage", "--scenarios", "testdata/gaps").wantExit(t, 0).stdout
	g.Expect(printed).To(And(MatchRegexp(`/unchecked .*GAP: neither`), MatchRegexp(`/unproven .*GAP: no fault`), ContainSubstring(" 2 with a gap")))
}

// It runs alone, since it takes all the processors and would starve the tests with short time-outs.
func TestSelftestCatchesEveryFault(t *testing.T) {
	printed := mcxspec(t, "selftest", "--verbose").wantExit(t, 0).stdout
	NewWithT(t).Expect(printed).To(ContainSubstring("%d of %[1]d faults caught", len(allFaults())))
	NewWithT(t).Expect(printed).To(ContainSubstring("the simulated clients pass"))
	NewWithT(t).Expect(strings.Count(printed, "\n        expected ")).To(Equal(len(allFaults())))
	wantPlainWords(t, "selftest", strings.Split(printed, "\n"))
}

// jargon is what means nothing to a vendor: Go's and our own placeholders, patterns, XPath functions, and a status said twice.
var jargon = regexp.MustCompile(`<nil>|%!|</?fragment>|never-reported|without \.(,|$)|(nothing of|that reports) [a-z-]+( in any|,|$)|` +
	`\bmatching \S*[\\^*(.]|count\(|string-length\(|local-name\(|-sibling::|200 OK, [^;]*\b200 OK, `)

func wantPlainWords(t *testing.T, source string, lines []string) {
	t.Helper()
	for _, line := range lines {
		if found := jargon.FindString(line); found != "" {
			t.Errorf("%s shows %q: %s", source, found, line)
		}
	}
}

func TestScenariosAreExplainedInPlainWords(t *testing.T) {
	t.Parallel()
	catalogue := must(scenarios.Load())
	for _, s := range slices.Concat(catalogue.Scenarios, catalogue.ClientChecks) {
		wantPlainWords(t, s.ID, suites.Outline(s))
	}
}

func TestList(t *testing.T) {
	g := parallel(t)
	lines := func(args ...string) []string {
		return strings.Split(strings.TrimSpace(mcxspec(t, append([]string{"list"}, args...)...).wantExit(t, 0).stdout), "\n")
	}
	g.Expect(lines()).To(HaveLen(len(must(scenarios.Load()).Scenarios)))
	g.Expect(lines(aliasLength)).To(ConsistOf(MatchRegexp(`^%s +\S*constraints\S* +A `, aliasLength)))
	g.Expect(lines("cms/*/udp")).To(And(ContainElement(HavePrefix(annexFlow)), HaveEach(MatchRegexp(`^\S+/udp `))))
	g.Expect(lines("--filter", "sip && !writes")).To(HaveEach(And(MatchRegexp(`^\S+ +\S*sip`), Not(MatchRegexp(`^\S+ +\S*writes`)))))
	g.Expect(lines("--clients")).To(And(HaveLen(len(must(scenarios.Load()).ClientChecks)), Equal(lines("client/*"))))
	g.Expect(lines("--clients", "--faults")).To(HaveEach(HavePrefix("client-")))
	g.Expect(lines("--faults")).To(And(HaveLen(len(faults.All())), ContainElement(MatchRegexp(`^%s +%s `, aliasFault, aliasRequirement))))
}

func TestClientsAreExplainedAndNotRun(t *testing.T) {
	g := parallel(t)
	g.Expect(mcxspec(t, "explain", "client-no-token").wantExit(t, 0).stdout).To(MatchRegexp(`(?s)simulated clients.*24.484/6.3.13.2.2/access-token.*binds +client`))
	g.Expect(mcxspec(t, "explain", "client/cmc/icsi").wantExit(t, 0).stdout).To(ContainSubstring("24.484/6.3.13.2.2/icsi"))
	g.Expect(mcxspec(t, "run", "client/cmc/icsi").wantExit(t, 2).stderr).To(ContainSubstring("checks clients"))
}

func TestExplain(t *testing.T) {
	t.Parallel()
	for id, words := range map[string][]string{
		aliasLength:      {"256", "409", aliasRequirement},
		aliasRequirement: {aliasLength, aliasFault},
		aliasFault:       {"mcxspec run --fault " + aliasFault, aliasRequirement},
	} {
		t.Run(id, func(t *testing.T) {
			g := parallel(t)
			printed := mcxspec(t, "explain", id).wantExit(t, 0).stdout
			g.Expect(printed).To(MatchRegexp(`^%s\s`, regexp.QuoteMeta(id)))
			for _, word := range append(words, "TS 24.484 8.4.2.6") {
				g.Expect(printed).To(ContainSubstring(word))
			}
		})
	}
}
