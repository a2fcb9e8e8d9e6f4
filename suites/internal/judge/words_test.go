package judge

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestXPathInWords(t *testing.T) {
	for expression, words := range map[string]string{
		"/d:a/d:b/@c":                    "/a/b/@c",
		"count(//*[local-name()='one'])": "the number of one",
		"normalize-space(//*[local-name()='a' or local-name()='b'])": "the text of a or b",
		"count(//@*) - count(d:a/@b)":                                "the number of attributes less the number of a/@b",
		"count(d:a/preceding-sibling::comment())":                    "the number of comments before a",
		"d:a[1]/following-sibling::*[1]/@key":                        "@key of the element next after a[1]",
		"/caps:auid[normalize-space(.) = 'xcap-caps']":               `/caps:auid with the text "xcap-caps"`,
	} {
		NewWithT(t).Expect(plainXPath(expression)).To(Equal(words))
	}
}

func TestJoinSaysNothingTwice(t *testing.T) {
	g := NewWithT(t)
	g.Expect(join([]string{"200 OK, a NOTIFY with no body", "200 OK, then a NOTIFY with no body"})).To(Equal("200 OK, a NOTIFY with no body"))
	g.Expect(join([]string{"200 OK, no ETag", "200 OK, then no NOTIFY"})).To(Equal("200 OK, no ETag, then no NOTIFY"))
	g.Expect(join([]string{"200 OK", "200 OK with no body"})).To(Equal("200 OK with no body"))
}
