package judge

import (
	"strings"
	"testing"
)

func TestDiffRules(t *testing.T) {
	t.Parallel()
	tags := func(attributes ...string) *Observation {
		var notifies []string
		for _, a := range attributes {
			notifies = append(notifies, `<document sel="a" `+a+"/>")
		}
		return subscribed(200, notifies...)
	}
	diff := fetched(200, diffOf(`<document sel="a"/>`))
	checkRules(t, diffRules(), []conditionCase{
		{"diff-document", on(diff), on(fetched(200, diffOf("<document/>")), fetched(200, "<xcap-diff/>")), nil},
		{"target-root", on(diff), on(fetched(200, strings.Replace(diffOf(""), "443", "444", 1)), fetched(200, strings.Replace(diffOf(""), "/xcap/", "/xcap/a", 1))), nil},
		{"initial-etags", on(tags(`new-etag="1"`), tags(`previous-etag="1" new-etag="1"`)), on(tags(`previous-etag="0" new-etag="1"`)), nil},
		{"etag-chain", on(tags(`new-etag="1"`, `previous-etag="1" new-etag="2"`)), on(tags(`new-etag="1"`, `previous-etag="2" new-etag="3"`)), nil},
	})
}
