package judge

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxspec/mcxspec/scenarios"
)

var noCache = regexp.MustCompile(`(?i)no-cache|no-store|max-age="?0+\b`)

// uncached is RFC 4825 9, for the Mission Critical documents: clients write those.
func (l *Ledger) uncached(v verdicts) {
	m := v.seen.Message
	if m.Status != http.StatusOK || !l.Critical || l.Document == nil || constraintsOf(l.Document.Usage) == "" && l.Document.Usage.Server != "gms" {
		return
	}
	directives := strings.Join(slices.Concat(m.Values("Cache-Control"), m.Values("Pragma")), ", ")
	v.settle("rfc4825/9/no-cache", "no-cache, no-store or max-age=0", unless(!noCache.MatchString(directives), "the cache directives "+quote(directives), directives), "")
}

// capabilities holds those that are served to what a run expects of them. A refusal may be due to a wrong root, and is not judged.
func (l *Ledger) capabilities(v verdicts) {
	if v.seen.Message.Status != http.StatusOK || !strings.HasSuffix(v.seen.Request.DecodedURI(), "/xcap-caps/global/index") {
		return
	}
	i := slices.IndexFunc(l.Catalogue.Scenarios, func(s *scenarios.Scenario) bool { return s.ID == "cms/xcap/capabilities" })
	if i < 0 {
		return
	}
	fetch := l.Catalogue.Scenarios[i]
	v.seen.Namespaces = Namespaces(fetch, "")
	for _, e := range fetch.Steps[0].Expect {
		if match, err := Evaluate(cmp.Or(e.When, &scenarios.Conditions{}), v.seen); err == nil && match.Holds {
			v.expect(e.Requirement, e.Conditions, e.Or...)
		}
	}
}
