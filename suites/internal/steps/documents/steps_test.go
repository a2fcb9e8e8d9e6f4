package documents

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/mcxspec/mcxspec/scenarios"
)

func TestSentKeepsTheQuery(t *testing.T) {
	for uri, sent := range map[string]string{
		"auid/index?x=a/b":                 "GET …/index?x=a/b by user",
		"auid/index/~~/p:a?xmlns(p=urn:x)": "GET …/index/~~/p:a?xmlns(p=urn:x) by user",
	} {
		NewWithT(t).Expect(describeHTTP(&scenarios.Step{}, "GET", uri, "user")).To(Equal(sent))
	}
}
