package judge

import (
	"testing"
)

func TestXCAPRules(t *testing.T) {
	t.Parallel()
	diff := fetched(200, diffOf(`<document sel="a"/>`))
	checkRules(t, xcapRules(), []conditionCase{
		{"error-report", on(fetched(409, errorOf("<no-parent/>"))), on(fetched(409, errorOf("")), diff), nil},
	})
}
