package judge

import (
	"testing"
)

func TestXCAPRules(t *testing.T) {
	t.Parallel()
	diff := fetched(200, diffOf(`<document sel="a"/>`))
	exists := func(field string) *Observation {
		return fetched(409, errorOf(`<uniqueness-failure><exists field="`+field+`"/></uniqueness-failure>`))
	}
	checkRules(t, xcapRules(), []conditionCase{
		{"error-report", on(fetched(409, errorOf("<no-parent/>"))), on(fetched(409, errorOf("")), diff), nil},
		{"field-prefixes", on(exists("a/@b"), exists("p:a/@b?xmlns(p=urn:p)")), on(exists("p:a/@b"), exists("p:a?xmlns(q=urn:p)")), nil},
		{"att-value", on(fetched(200, `"a"`), fetched(200, `'"'`)), on(fetched(200, "a"), fetched(200, `"<"`)), nil},
	})
}
