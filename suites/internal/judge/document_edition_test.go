package judge

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/scenarios"
)

func TestADocumentIsExplainedByTheEditionThatItComesClosestTo(t *testing.T) {
	g := NewWithT(t)
	u, _ := usage.ByName("mcptt-service-config")
	body := strings.Replace(string(u.Sample(usage.Subject{Edition: usage.Edition1810, Domain: "example.com"})), ` domain="example.com"`, "", 1)
	o := fetched(200, body)
	o.Document.Usage, o.Document.Editions = u, []usage.Edition{usage.DefaultEdition, usage.Edition1810}
	shown := func() string { return isValid(o, o.Message, &scenarios.Validity{All: true}).shown }
	g.Expect(shown()).To(HaveSuffix("lacks the attribute domain, by edition 18.1.0, to which the document comes closest"))
	o.Document.Editions = o.Document.Editions[:1]
	g.Expect(shown()).To(HaveSuffix("more), by edition " + string(usage.DefaultEdition)))
}
